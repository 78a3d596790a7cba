// Every control, made from the engine's own table. The main ones are in view, and the rest fold away.

import { byId, element, pressOnly } from "../dom.js";
import { on } from "../engine/news.js";
import { MAIN, shownVoice } from "../engine/state.js";
import { tabMemory } from "../memory.js";
import { bind } from "./binding.js";
import { widgetFor } from "./widgets.js";

// A control that is named nowhere goes under More.
const GROUPS = {
  Main: ["morph", "mood", "tempo", "key", "range", "variation", "song"],
  Harmony: ["scale", "scale_strength", "chord", "chords", "part", "transpose", "compass", "keys"],
  Rhythm: ["bpm", "grid", "grid_strength", "swing", "meter", "launch", "mode"],
  More: ["lang", "timbre", "phrasing", "style", "verse", "lag", "patience"],
};
// As in layout.css: here Main has a column to itself.
const WIDE = matchMedia("(min-width: 1360px) and (min-height: 560px)");

let rows = new Map();
let chosen = tabMemory.recall("group", "Main");

export function startDesk() {
  byId("groups").append(
    ...Object.keys(GROUPS).map((value) => element("button", { value, onclick: () => choose(value) }, value)),
  );
  on("catalogue", (catalogue) => {
    rows = new Map(catalogue.controls.map((control) => [control.name, rowOf(control, catalogue)]));
    byId("controls").replaceChildren(...Object.keys(GROUPS).map(groupOf));
  });
  on("selected", () => {
    rows.forEach((row) => row.refresh());
    showGroup();
  });
  on("control", ({ voice, name }) => voice === shownVoice() && rows.get(name)?.refresh());
  WIDE.addEventListener("change", showGroup);
}

function choose(group) {
  chosen = group;
  tabMemory.keep("group", group);
  showGroup();
}

function showGroup() {
  const open = WIDE.matches && chosen === "Main" ? "Harmony" : chosen;
  pressOnly(byId("groups"), open);
  for (const node of byId("controls").children)
    node.hidden = node.dataset.group !== open && !(WIDE.matches && node.dataset.group === "Main");
  byId("remove").hidden = open !== "More" || shownVoice() === MAIN;
}

function groupOf(group) {
  const named = Object.values(GROUPS).flat();
  const others = group === "More" ? [...rows.keys()].filter((name) => !named.includes(name)) : [];
  const nodes = [...GROUPS[group], ...others].flatMap((name) => rows.get(name)?.node ?? []);
  return element("div", { className: "group", hidden: true, "data-group": group }, ...nodes);
}

function rowOf(control, catalogue) {
  const { name, kind, help } = control;
  const { nodes, refresh } = bind(control, (set) => widgetFor(control, set, catalogue));
  const node = element(
    "div",
    { className: "control", title: help, "data-name": name, "data-kind": kind },
    element("span", { className: "name" }, name.replaceAll("_", " ")),
    element("div", { className: "inputs" }, ...nodes),
  );
  return { node, refresh };
}
