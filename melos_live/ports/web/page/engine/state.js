// The voices and their controls as the engine last told them, and the voice that this page plays.

import { tabMemory } from "../memory.js";
import { sendTo } from "./connection.js";
import { announce, on } from "./news.js";

export const MAIN = "main";
export const EVERY_VOICE = "*";
const COLOURS = ["#f2b866", "#6fd0c8", "#ee8f9f", "#a79df2", "#a5d47f", "#7db7f5", "#e9a0dc", "#d9d3c0"];

/** `table` is the engine's table of controls, by name. `clips` has the loaded ones, and then visitors' turns. */
export const state = {
  table: new Map(),
  voices: new Map(),
  clips: [],
  selected: tabMemory.recall("voice", MAIN),
};
const colours = new Map(Object.entries(tabMemory.recall("colours", {})));
const latest = new Map(); // By type and voice.
let present = []; // The voices that this connection has told of.
let defaults = {};

/** With every voice selected, the main one stands for them. */
export const shownVoice = () => (state.selected === EVERY_VOICE ? MAIN : state.selected);

/** The selected voice may not exist, as after a restart. It is made again when it is played. */
export const playedVoices = () =>
  state.selected === EVERY_VOICE ? [...state.voices.keys()] : [state.selected];

export const atomsOf = (name, voice = shownVoice()) => (state.voices.get(voice) ?? defaults)[name] ?? [];

/** The engine's last message of a type for a voice: `paused`, `moves`, `cued` or `readings`. */
export const told = (type, voice = shownVoice()) => latest.get(`${type} ${voice}`) ?? {};

/** Whether `test` holds for the voices that the page plays: true, false or "mixed". */
export function holdsFor(test) {
  const results = playedVoices().map((voice) => Boolean(test(voice)));
  return results.includes(true) && results.includes(false) ? "mixed" : results.includes(true);
}

export const valueOf = (name, voice) => atomsOf(name, voice)[0];

export const send = (name, ...atoms) => sendTo(state.selected, name, ...atoms);

export const colourOf = (voice) => colours.get(voice) ?? COLOURS.at(-1);

export const soloists = () => [...state.voices.keys()].filter((voice) => valueOf("solo", voice));

/** What the mixer leaves of a voice, from 0 to 1. */
export function gainOf(voice) {
  const silenced = valueOf("mute", voice) || (!valueOf("solo", voice) && soloists().length);
  return silenced ? 0 : (valueOf("level", voice) ?? 1);
}

/** Leaves out the parts whose leader is among these voices, since their words are the same. */
export const withOwnWords = (voices) => voices.filter((voice) => !voices.includes(atomsOf("part", voice)[1]));

export function select(voice) {
  state.selected = voice;
  tabMemory.keep("voice", voice);
  announce({ type: "selected" });
}

/** Calls `show` whenever a played voice's value of this control may have changed. */
export function watch(name, show) {
  on("selected", () => show(atomsOf(name)));
  on("control", (it) => it.name === name && playedVoices().includes(it.voice) && show(atomsOf(name)));
}

on("open", () => {
  latest.clear();
  [present, state.clips] = [[], []];
});

on("catalogue", (catalogue) => {
  state.table = new Map(catalogue.controls.map((control) => [control.name, control]));
  defaults = catalogue.defaults;
});

on("voices", ({ names, controls }) => {
  const known = new Map([...state.voices, ...Object.entries(controls)]);
  const removed = present.filter((name) => !names.includes(name));
  state.voices = new Map(names.map((name) => [name, known.get(name)]));
  present = names;
  // A server that has just started has not heard from the engine yet.
  if (!names.length) return;
  for (const [key, { voice }] of latest) if (removed.includes(voice)) latest.delete(key);
  for (const voice of removed) announce({ type: "removed", voice });
  const alone = state.selected === EVERY_VOICE && removed.length && names.length < 2;
  const selected = alone || removed.includes(state.selected) ? MAIN : state.selected;
  for (const name of colours.keys()) if (!names.includes(name) && name !== selected) colours.delete(name);
  for (const name of names) if (!colours.has(name)) colours.set(name, rarestColour());
  tabMemory.keep("colours", Object.fromEntries(colours));
  select(selected);
});

on("control", ({ voice, name, atoms }) => {
  if (state.voices.has(voice)) state.voices.get(voice)[name] = atoms;
});

on("paused moves cued readings", (message) => latest.set(`${message.type} ${message.voice}`, message));

on("clips", ({ clips, turns }) => (state.clips = [...clips, ...turns]));

function rarestColour() {
  const uses = (colour) => [...colours.values()].filter((other) => other === colour).length;
  return COLOURS.reduce((best, colour) => (uses(colour) < uses(best) ? colour : best));
}
