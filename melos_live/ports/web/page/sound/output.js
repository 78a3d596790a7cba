// The Sound button. While it is on, the engine's mix comes in on a socket of its own, so it delays no control.

import { byId, setPressed } from "../dom.js";
import { announce, complain, on } from "../engine/news.js";
import { tabMemory } from "../memory.js";
import { Stream } from "./stream.js";

const STARTING = 500;
const RETRY = 1000;
const FOLLOW_EVERY = 50;

let output = null;
let connected = false;

class Output {
  context = new AudioContext({ latencyHint: "interactive" });
  #socket = null;
  #retrying = null;
  #following = null;

  constructor() {
    this.context.onstatechange = tell;
    if (connected) this.listen();
  }

  listen() {
    this.hangUp();
    const stream = new Stream(this.context);
    this.#following = setInterval(() => stream.followClocks(), FOLLOW_EVERY);
    this.#socket = new WebSocket(`ws://${location.host}/sound${location.search}`);
    this.#socket.binaryType = "arraybuffer";
    this.#socket.onmessage = ({ data }) => stream.play(data);
    this.#socket.onclose = () => (this.#retrying = setTimeout(() => this.listen(), RETRY));
  }

  hangUp() {
    clearTimeout(this.#retrying);
    clearInterval(this.#following);
    if (!this.#socket) return;
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
  }
}

export function startSound() {
  let wasHeld = false;
  byId("sound").addEventListener("click", () => setSound(!output || wasHeld));
  on("ready lost", ({ type }) => (connected = type === "ready"));
  on("ready", () => output?.listen());
  // A page that cannot send Panic must not go on sounding.
  on("lost", () => output?.hangUp());
  // After a reload, or a phone call, a browser gives the sound back only on a touch or a key.
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => (wasHeld = isHeld()), true);
  for (const type of ["pointerup", "keyup"]) addEventListener(type, () => output?.context.resume());
  if (tabMemory.recall("sound", false)) setSound(true);
}

const isHeld = () => Boolean(output) && output.context.state !== "running";

const tell = () => announce({ type: "sound", held: isHeld() });

function setSound(wanted) {
  output?.hangUp();
  output?.context.close();
  output = null;
  try {
    // Otherwise the silent switch of an iPhone or an iPad mutes it.
    if (wanted && navigator.audioSession) navigator.audioSession.type = "playback";
    if (wanted) output = new Output();
    output?.context.resume();
  } catch {
    complain("This browser cannot make sound. Use another, or start melos serve with --audio.");
  }
  setPressed(byId("sound"), output);
  tabMemory.keep("sound", Boolean(output));
  // A sound that is allowed takes a moment to start.
  setTimeout(tell, STARTING);
}
