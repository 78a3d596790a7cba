// A widget for each kind in the engine's table of controls: its `nodes`, and `show` for a value's atoms.

import { element, isPressed, setPressed } from "../dom.js";
import { state } from "../engine/state.js";
import { blendOf } from "../pad/blend.js";
import { brief, field, menu, menuWithField, slider } from "./fields.js";
import { chord, scale } from "./harmony.js";
import { mood, morph } from "./manner.js";

const LONGEST_SLIDER = 1000;

const KINDS = {
  ...{ number, integer: number, switch: toggle, choice, grid: choice, voice },
  ...{ style, morph, mood, scale, chord, language, name: anyName },
};

/** A kind that the page does not know is typed as text, as on the command line. */
export const widgetFor = (control, set, catalogue) => (KINDS[control.kind] ?? typed)(control, set, catalogue);

function typed({ name }, set, _catalogue, spell = (atoms) => atoms.map(brief).join(" ")) {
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
  // A French keyboard's number pad has a comma. A second number is the seconds to glide.
  const enter = (text) => set(...(text ? text.replaceAll(",", ".").split(/\s+/) : [usual]));
  const value = field(`${name} value`, enter, {
    className: "value",
    placeholder: usual,
    inputMode: low < 0 || pitch || name === "meter" ? "text" : "decimal",
  });
  const fader = slider(control, name, (moved) => {
    show([moved]);
    set(moved);
  });
  function show([atom]) {
    fader.show(name === "meter" ? parseInt(atom) : atom);
    value.show(atom === unset ? "" : brief(atom));
  }
  fader.node.addEventListener("dblclick", () => set(usual));
  if ((fader_high ?? high) - low <= LONGEST_SLIDER) return { nodes: [fader.node, value.node], show };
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

function anyName({ name, choices }, set) {
  const list = menuWithField(name, choices, set, { other: "other", placeholder: "a name" });
  return { nodes: list.nodes, show: ([atom]) => list.show(atom) };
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
