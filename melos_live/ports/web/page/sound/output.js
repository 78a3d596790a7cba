// Web Audio. While it is on, the engine sends each syllable early, and it is scheduled for its exact time.

import { byId, setPressed } from "../dom.js";
import { engineTime } from "../engine/clock.js";
import { post } from "../engine/connection.js";
import { announce, complain, on } from "../engine/news.js";
import { gainOf, state, valueOf } from "../engine/state.js";
import { tabMemory } from "../memory.js";
import { Singer } from "./singer.js";

// Of the engine's lead, this much may go to the sound card. A slower one (Bluetooth) is evenly late.
const MOST_LATENCY = 0.06;
const DRIFT = 0.03;
const STARTING = 500;

let output = null;

const mixOf = (voice) => ({ gain: gainOf(voice), pan: valueOf("pan", voice) ?? 0 });

class Output {
  context = new AudioContext({ latencyHint: "interactive" });
  #limiter = new DynamicsCompressorNode(this.context, { threshold: -12, knee: 12, ratio: 12 });
  #singers = new Map();
  #offset = Infinity;

  constructor() {
    this.#limiter.connect(this.context.destination);
    this.context.onstatechange = tell;
  }

  sing(voice, syllable) {
    const { currentTime, state: running } = this.context;
    const start = this.#timeOf(syllable.start);
    const duration = syllable.duration - Math.max(0, currentTime - start);
    if (running !== "running" || duration < 0.02) return;
    if (!this.#singers.has(voice))
      this.#singers.set(voice, new Singer(this.context, this.#limiter, mixOf(voice)));
    this.#singers.get(voice).sing({ ...syllable, duration }, Math.max(start, currentTime));
  }

  cut(voice, time) {
    this.#singers.get(voice)?.cut(Math.max(this.#timeOf(time), this.context.currentTime));
  }

  silence() {
    for (const singer of this.#singers.values()) singer.cut(this.context.currentTime);
  }

  mix() {
    for (const [voice, singer] of this.#singers) singer.mix(mixOf(voice));
  }

  dismissTheRemoved() {
    for (const [voice, singer] of this.#singers) {
      if (state.voices.has(voice)) continue;
      singer.close();
      this.#singers.delete(voice);
    }
  }

  /** `currentTime` moves in blocks, so its distance to the engine's clock is averaged, or notes would jitter. */
  #timeOf(time) {
    const { currentTime, baseLatency, outputLatency = 0 } = this.context;
    const offset = currentTime - engineTime() - Math.min(baseLatency + outputLatency, MOST_LATENCY);
    this.#offset =
      Math.abs(offset - this.#offset) > DRIFT ? offset : this.#offset + (offset - this.#offset) * 0.05;
    return time + this.#offset;
  }
}

export function startSound() {
  let wasHeld = false;
  byId("sound").addEventListener("click", () => setSound(!output || wasHeld));
  on("ready", () => output && post({ sound: true }));
  on("syllable", ({ voice, syllable }) => output?.sing(voice, syllable));
  on("cut", ({ voice, time }) => output?.cut(voice, time));
  on("panic lost", () => output?.silence());
  on("voices", () => output?.dismissTheRemoved());
  on("voices", () => output?.mix());
  on("control", ({ name }) => ["level", "pan", "mute", "solo"].includes(name) && output?.mix());
  // Panic must work on this browser's own sound even when the engine cannot be reached.
  byId("panic").addEventListener("click", () => output?.silence());
  // After a reload, or a phone call, a browser gives the sound back only on a touch or a key.
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => (wasHeld = isHeld()), true);
  for (const type of ["pointerup", "keyup"]) addEventListener(type, () => output?.context.resume());
  if (tabMemory.recall("sound", false)) setSound(true);
}

const isHeld = () => Boolean(output) && output.context.state !== "running";

const tell = () => announce({ type: "sound", held: isHeld() });

function setSound(wanted) {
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
  post({ sound: Boolean(output) });
  // A sound that is allowed takes a moment to start.
  setTimeout(tell, STARTING);
}
