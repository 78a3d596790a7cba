// A widget for each kind in the engine's table of controls: its `nodes`, and `show` for a value's atoms.

import { element, isPressed, setPressed } from "../dom.js";
import { state } from "../engine/state.js";
import { blendOf } from "../pad/blend.js";
import { brief, field, marksAt, menu, menuWithField, slider, typedAtoms } from "./fields.js";
import { chord, part, scale } from "./harmony.js";
import { mood, morph } from "./manner.js";

const LONGEST_SLIDER = 1000;
const METERS = ["2", "3", "4", "5", "7", "3/4", "6/8", "9/8", "12/8"];

const KINDS = {
  ...{ number, integer: number, switch: toggle, choice, grid: choice, voice },
  ...{ style, morph, mood, scale, chord, language, part, clip },
  name: menuOrTyped("a name"),
  progression: menuOrTyped("Am F C G7"),
  compass: menuOrTyped("C4 A5"),
};

/** A kind that the page does not know is typed as text, as on the command line. */
export function widgetFor(control, set, catalogue) {
  if (control.name === "meter") return menuOrTyped("7/8")({ ...control, choices: METERS }, set);
  return (KINDS[control.kind] ?? typed)(control, set, catalogue);
}

function typed({ name }, set, _catalogue, spell = (atoms) => atoms.join(" ")) {
  const text = field(name, set, { className: "wide" });
  return { nodes: [text.node], show: (atoms) => text.show(spell(atoms)) };
}

function style(control, set, catalogue) {
  const spell = (atoms) =>
    [...blendOf(atoms)].map(([name, weight]) => `${name}=${weight.toFixed(2)}`).join(", ");
  return typed(control, set, catalogue, (atoms) => (atoms.length > 1 ? spell(atoms) : atoms.join()));
}

function number(control, set) {
  const { name, unset, low, high, fader_high, pitch } = control;
  const usual = unset ?? control.default;
  const enter = (text) => set(...(text ? typedAtoms(text) : [usual]));
  const value = field(`${name} value`, enter, {
    className: "value",
    placeholder: usual,
    inputMode: low < 0 || pitch ? "text" : "decimal",
  });
  const fader = slider(control, name, (moved) => {
    show([moved]);
    set(moved);
  });
  // The engine may choose the tempo, and a number pad has no letters to ask for that.
  const auto =
    name === "bpm" && element("button", { className: "quiet", onclick: () => set("auto") }, "auto");
  function show([atom], moves = {}) {
    fader.show(atom, marksAt(0, moves));
    value.show(atom === unset ? "" : moves.goal ? brief(atom) : atom);
    if (auto) setPressed(auto, atom === "auto");
  }
  fader.node.addEventListener("dblclick", () => set(usual));
  if ((fader_high ?? high) - low <= LONGEST_SLIDER)
    return { nodes: [fader.node, auto || [], value.node].flat(), show };
  value.node.className = "wide";
  return { nodes: [value.node], show };
}

function toggle({ name }, set) {
  return switchOf(element("button", { className: "switch", "aria-label": name }), set);
}

/** Makes a button the widget of a control that is 0 or 1. */
export function switchOf(node, set) {
  node.addEventListener("click", () => {
    setPressed(node, !isPressed(node));
    set(Number(isPressed(node)));
  });
  return { nodes: [node], show: ([atom]) => setPressed(node, atom) };
}

function choice({ name, choices }, set) {
  const list = menu(name, () => choices, set);
  return { nodes: [list.node], show: ([atom]) => list.show(atom) };
}

function menuOrTyped(placeholder) {
  return ({ name, choices }, set) => {
    const list = menuWithField(name, () => choices, set, { other: "other", placeholder });
    return { nodes: list.nodes, show: (atoms) => list.show(atoms.join(" ")) };
  };
}

function clip({ name, unset }, set) {
  const list = menu(name, () => [unset, ...state.clips.map((it) => it.name)], set);
  return { nodes: [list.node], show: ([atom]) => list.show(atom) };
}

function voice({ name, unset }, set) {
  const list = menu(name, () => [unset, ...state.voices.keys()], set);
  return { nodes: [list.node], show: ([atom]) => list.show(atom) };
}

function language({ name }, set, { languages }) {
  const list = menu(
    name,
    () => ["auto", ...Object.keys(languages)],
    set,
    (code) => languages[code] ?? code,
  );
  return { nodes: [list.node], show: ([atom]) => list.show(atom) };
}
