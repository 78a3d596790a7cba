// A strip for each voice. Its name chooses it as the voice that the page plays.

import { bind } from "../controls/binding.js";
import { marksAt, slider } from "../controls/fields.js";
import { switchOf } from "../controls/widgets.js";
import { byId, element, setPressed } from "../dom.js";
import { whenDue } from "../engine/clock.js";
import { sendTo } from "../engine/connection.js";
import { on } from "../engine/news.js";
import {
  atomsOf,
  colourOf,
  EVERY_VOICE,
  gainOf,
  MAIN,
  select,
  shownVoice,
  state,
  told,
  valueOf,
} from "../engine/state.js";

const strips = new Map();

export function startMixer() {
  const form = byId("new-voice");
  let awaited = null;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    awaited = form.elements[0].value.trim();
    if (state.voices.has(awaited)) select(awaited);
    // A voice is made on first use, and any control will do.
    else if (awaited) sendTo(awaited, "alternatives", ...atomsOf("alternatives"));
    form.reset();
  });
  byId("all-voices").addEventListener("click", () => select(EVERY_VOICE));
  on("voices", ({ controls }) => {
    if (awaited && Object.hasOwn(controls, awaited)) select(awaited);
  });
  on("selected", () => {
    showStrips([...new Set([...state.voices.keys(), shownVoice()])]);
    showSelection();
  });
  on("moves", ({ voice }) => strips.get(voice)?.controls.forEach((control) => control.refresh()));
  on("control", ({ voice, name }) => {
    strips.get(voice)?.controls.get(name)?.refresh();
    if (["level", "mute", "solo", "freeze", "mode", "sound", "part"].includes(name)) showStates();
  });
  on("paused", showStates);
  on("syllable heard", whenDue(flash));
  on("speaker", ({ voice, key, rate }) => {
    if (strips.has(voice)) strips.get(voice).manner = `key ${key.toFixed(0)} · ${rate.toFixed(1)} syl/s`;
    showStates();
  });
  on("open", () => {
    awaited = null;
    showStrips([]);
  });
}

/** Strips that stay are left alone, so that a finger or the keyboard keeps its place. */
function showStrips(names) {
  for (const [name, { node }] of strips) {
    if (names.includes(name)) continue;
    node.remove();
    strips.delete(name);
  }
  for (const name of names.filter((name) => !strips.has(name))) {
    strips.set(name, stripOf(name));
    byId("voices").append(strips.get(name).node);
  }
  byId("all-voices").hidden = names.length < 2 && state.selected !== EVERY_VOICE;
  showStates();
}

function stripOf(voice) {
  const [light, status, role] = [element("i"), element("small"), element("em")];
  const label = element("span", {}, element("b", {}, voice), element("span", {}, status, role));
  const tab = element(
    "button",
    { className: "voice", value: voice, "aria-label": voice, onclick: () => select(voice) },
    light,
    label,
  );
  const controls = new Map(
    ["mute", "solo", "level", "pan"].map((name) => {
      const control = state.table.get(name);
      return [name, bind(control, (set) => widgetOf(control, voice, set), voice)];
    }),
  );
  const node = element(
    "div",
    { className: "strip" },
    tab,
    ...[...controls.values()].flatMap(({ nodes }) => nodes),
  );
  node.style.setProperty("--voice", colourOf(voice));
  controls.forEach((control) => control.refresh());
  return { node, tab, light, status, role, controls, manner: "" };
}

function widgetOf(control, voice, set) {
  const { name, kind } = control;
  const label = `${name} of ${voice}`;
  if (kind === "switch") {
    const properties = { className: name, title: name, "aria-label": label };
    return switchOf(element("button", properties, name[0].toUpperCase()), set);
  }
  const { node, show } = slider(control, label, set);
  Object.assign(node, { className: name, title: name, ondblclick: () => set(control.default) });
  return { nodes: [node], show: ([atom], moves) => show(atom, marksAt(0, moves)) };
}

function showStates() {
  for (const [voice, { node, status, role, manner }] of strips) {
    const states = [
      !state.voices.has(voice) && "not made yet",
      told("paused", voice).paused && "paused",
      valueOf("freeze", voice) && "frozen",
      valueOf("mode", voice) === "tap" && "taps",
    ];
    status.textContent = states.filter(Boolean).join(" · ");
    const [part, leader] = atomsOf("part", voice);
    const sound = valueOf("sound", voice) === "off" ? "no sound" : valueOf("sound", voice);
    const plays = leader && (leader === MAIN ? part : `${part} with ${leader}`);
    role.textContent = [sound, plays, manner].filter(Boolean).join(" · ");
    role.parentNode.title = [status, role].map((it) => it.textContent).join(" ");
    node.classList.toggle("silent", !gainOf(voice));
  }
}

function flash({ voice, syllable: { duration, spoken, velocity } }) {
  const fading = { opacity: [0.4 + 0.6 * velocity, 0] };
  strips
    .get(voice)
    ?.light.animate(fading, { duration: ((spoken ?? duration) + 0.1) * 1000, easing: "ease-in" });
}

function showSelection() {
  const all = state.selected === EVERY_VOICE;
  for (const [name, { node, tab }] of strips) {
    setPressed(tab, name === state.selected);
    node.classList.toggle("selected", all || name === state.selected);
  }
  strips.get(state.selected)?.node.scrollIntoView({ block: "nearest", inline: "nearest" });
  setPressed(byId("all-voices"), all);
  document.body.style.setProperty("--voice", colourOf(state.selected));
  byId("whose").textContent = all ? "all voices" : shownVoice();
}
