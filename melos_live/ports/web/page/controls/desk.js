// Every control, made from the engine's own table. The main ones are in view, and the rest fold away.

import { byId, element, pressOnly } from "../dom.js";
import { on } from "../engine/news.js";
import { atomsOf, holdsFor, MAIN, playedVoices, shownVoice, told } from "../engine/state.js";
import { tabMemory } from "../memory.js";
import { offerMore } from "../panels/more.js";
import { bind } from "./binding.js";
import { brief } from "./fields.js";
import { widgetFor } from "./widgets.js";

// A control that is named nowhere goes under More.
const GROUPS = {
  Main: ["morph", "mood", "tempo", "key", "range", "variation", "song"],
  Harmony: ["scale", "chords", "chord", "scale_strength", "transpose", "compass", "keys"],
  Rhythm: ["bpm", "meter", "grid", "grid_strength", "swing", "launch", "mode"],
  Voice: ["sound", "part", "melody", "restyle", "answer", "room", "place", "timbre", "follow"],
  More: ["lang", "phrasing", "style", "verse", "lag", "patience"],
};
// As in layout.css: here Main has a column to itself.
const WIDE = matchMedia("(min-width: 1360px) and (min-height: 560px)");

let rows = new Map();
let moving = []; // The controls that glide or are mapped.
let chosen = tabMemory.recall("group", "Main");

/** The tab under which a control is found. */
export const tabOf = (name) => Object.keys(GROUPS).find((group) => GROUPS[group].includes(name)) ?? "More";

export function startDesk() {
  byId("groups").append(
    ...Object.keys(GROUPS).map((value) => element("button", { value, onclick: () => choose(value) }, value)),
  );
  on("catalogue", (catalogue) => {
    rows = new Map(catalogue.controls.map((control) => [control.name, rowOf(control, catalogue)]));
    byId("controls").replaceChildren(...Object.keys(GROUPS).map(groupOf));
    groups().forEach(offerMore);
  });
  on("selected", () => {
    const { goals, mapped } = told("moves");
    moving = Object.keys({ ...goals, ...mapped });
    rows.forEach((row) => row.refresh());
    showGroup();
  });
  on("control", ({ voice, name }) => playedVoices().includes(voice) && rows.get(name)?.refresh());
  on("moves", ({ voice, goals, mapped }) => {
    if (voice !== shownVoice()) return;
    const before = moving;
    moving = Object.keys({ ...goals, ...mapped });
    for (const name of new Set([...before, ...moving])) rows.get(name)?.refresh();
  });
  on("clips", () => rows.get("melody")?.refresh());
  WIDE.addEventListener("change", showGroup);
}

const groups = () => byId("controls").querySelectorAll(".group");

function choose(group) {
  chosen = group;
  tabMemory.keep("group", group);
  showGroup();
}

function showGroup() {
  const open = WIDE.matches && chosen === "Main" ? "Harmony" : chosen;
  pressOnly(byId("groups"), open);
  for (const node of groups())
    node.hidden = node.dataset.group !== open && !(WIDE.matches && node.dataset.group === "Main");
  byId("remove").hidden = open !== "More" || shownVoice() === MAIN;
}

function groupOf(group) {
  const others = [...rows.keys()].filter((name) => tabOf(name) === group && !GROUPS[group].includes(name));
  const nodes = [...GROUPS[group], ...others].flatMap((name) => rows.get(name)?.node ?? []);
  return element("div", { className: "group", hidden: true, "data-group": group }, ...nodes);
}

function rowOf(control, catalogue) {
  const { name, kind, help } = control;
  const binding = bind(control, (set) => widgetFor(control, set, catalogue));
  const remark = element("small");
  const node = element(
    "div",
    { className: "control", title: help, "data-name": name, "data-kind": kind },
    element("span", { className: "name" }, name.replaceAll("_", " "), remark),
    element("div", { className: "inputs" }, ...binding.nodes),
  );
  function refresh() {
    const mapped = told("moves").mapped?.[name];
    const mixed = holdsFor((voice) => atomsOf(name, voice).join() === atomsOf(name).join()) === "mixed";
    node.classList.toggle("mapped", Boolean(mapped));
    remark.textContent = mapped ? `◆ ${brief(mapped.at(-1))}` : mixed ? "mixed" : "";
    remark.title = mapped ? "A mapping holds it at this value" : "The voices differ";
    binding.refresh();
  }
  return { node, refresh };
}
