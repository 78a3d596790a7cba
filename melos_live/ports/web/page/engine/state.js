// The voices and their controls as the engine last told them, and the voice that this page plays.

import { tabMemory } from "../memory.js";
import { sendTo } from "./connection.js";
import { announce, on } from "./news.js";

export const MAIN = "main";
export const EVERY_VOICE = "*";
const COLOURS = ["#f2b866", "#6fd0c8", "#ee8f9f", "#a79df2", "#a5d47f", "#7db7f5", "#e9a0dc", "#d9d3c0"];

/** `table` is the engine's table of controls, by name. `paused` holds voices' names. */
export const state = {
  table: new Map(),
  voices: new Map(),
  paused: new Set(),
  selected: tabMemory.recall("voice", MAIN),
};
const colours = new Map(Object.entries(tabMemory.recall("colours", {})));

/** With every voice selected, the main one stands for them. */
export const shownVoice = () => (state.voices.has(state.selected) ? state.selected : MAIN);

export const atomsOf = (name, voice = shownVoice()) => state.voices.get(voice)?.[name] ?? [];

export const valueOf = (name, voice) => atomsOf(name, voice)[0];

export const send = (name, ...atoms) => sendTo(state.selected, name, ...atoms);

export const colourOf = (voice) => colours.get(voice) ?? COLOURS.at(-1);

export const soloists = () => [...state.voices.keys()].filter((voice) => valueOf("solo", voice));

/** What the mixer leaves of a voice, from 0 to 1. */
export function gainOf(voice) {
  const silenced = valueOf("mute", voice) || (!valueOf("solo", voice) && soloists().length);
  return silenced ? 0 : (valueOf("level", voice) ?? 1);
}

export function select(voice) {
  state.selected = voice;
  tabMemory.keep("voice", voice);
  announce({ type: "selected" });
}

/** Calls `show` whenever the selected voice's value of this control may have changed. */
export function watch(name, show) {
  on("selected", () => show(atomsOf(name)));
  on("control", (message) => message.name === name && message.voice === shownVoice() && show(message.atoms));
}

on("open", () => state.paused.clear());

on(
  "catalogue",
  ({ controls }) => (state.table = new Map(controls.map((control) => [control.name, control]))),
);

on("voices", ({ names, controls }) => {
  const known = new Map([...state.voices, ...Object.entries(controls)]);
  state.voices = new Map(names.map((name) => [name, known.get(name)]));
  // A server that has just started has not heard from the engine yet.
  if (!names.length) return;
  for (const kept of [colours, state.paused])
    for (const name of kept.keys()) if (!state.voices.has(name)) kept.delete(name);
  for (const name of names) if (!colours.has(name)) colours.set(name, rarestColour());
  tabMemory.keep("colours", Object.fromEntries(colours));
  select(state.selected === EVERY_VOICE && names.length > 1 ? EVERY_VOICE : shownVoice());
});

on("control", ({ voice, name, atoms }) => {
  if (state.voices.has(voice)) state.voices.get(voice)[name] = atoms;
});

on("paused", ({ voice, paused }) => (paused ? state.paused.add(voice) : state.paused.delete(voice)));

function rarestColour() {
  const uses = (colour) => [...colours.values()].filter((other) => other === colour).length;
  return COLOURS.reduce((best, colour) => (uses(colour) < uses(best) ? colour : best));
}
