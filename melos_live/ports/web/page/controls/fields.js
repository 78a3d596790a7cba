// The inputs that controls are made of. Each calls `set` with a value, and has `show` for the engine's.

import { clamp, element } from "../dom.js";
import { onSlide } from "./gestures.js";

/** Three figures or whole numbers, for a value that is passing by. */
export const brief = (atom) =>
  typeof atom === "number"
    ? String(Math.abs(atom) < 100 ? Number(atom.toPrecision(3)) : Math.round(atom))
    : atom;

/** What was typed for a fader: a value, and any seconds to glide. A French number pad has a comma. */
export const typedAtoms = (text) =>
  text
    .replaceAll(",", ".")
    .replace(/([\d.])\s*s(ec(onds?)?)?$/i, "$1")
    .split(/\s+/)
    .filter(Boolean);

export function slider({ low, high: highest, fader_high, logarithmic, kind }, label, set) {
  const high = fader_high ?? highest;
  const whole = kind === "integer";
  const node = element("input", {
    type: "range",
    min: 0,
    max: 1,
    step: whole ? 1 / (high - low) : "any",
    "aria-label": label,
  });
  // A control that goes both ways is filled from its zero.
  const zero = clamp(low / (low - high), 0, 1);
  function fill() {
    node.style.setProperty("--from", `${Math.min(zero, node.value) * 100}%`);
    node.style.setProperty("--to", `${Math.max(zero, node.value) * 100}%`);
  }
  function move() {
    const value = logarithmic ? low * (high / low) ** node.value : low + (high - low) * node.value;
    fill();
    // Round enough to read, yet fine enough for each arrow key to move it.
    set(Number(logarithmic ? value.toPrecision(3) : value.toFixed(whole || high - low > 50 ? 0 : 2)));
  }
  node.addEventListener("input", move);
  onSlide(node, (share) => {
    node.value = share;
    move();
  });
  const shareOf = (value) =>
    logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  /** `marks` are the `goal` of a glide, and the value that is `mapped` over this one. */
  function show(value, marks = {}) {
    const unset = typeof value !== "number";
    node.value = unset ? 0.5 : shareOf(value);
    node.classList.toggle("unset", unset);
    node.setAttribute("aria-valuetext", value ?? "not set");
    for (const mark of ["goal", "mapped"]) {
      const isSet = node.classList.toggle(mark, typeof marks[mark] === "number");
      if (isSet) node.style.setProperty(`--${mark}`, clamp(shareOf(marks[mark]), 0, 1));
    }
    fill();
  }
  return { node, show };
}

/** The marks of a slider that shows the atom at `place`. */
export const marksAt = (place, { goal, mapped } = {}) => ({ goal: goal?.[place], mapped: mapped?.[place] });

/** What is being typed is never written over. */
export function field(label, set, properties = {}) {
  const node = element("input", {
    "aria-label": label,
    autocomplete: "off",
    autocapitalize: "off",
    ...properties,
  });
  let editing = false;
  let shown = "";
  node.spellcheck = false;
  node.addEventListener("input", () => (editing = true));
  node.addEventListener("change", () => {
    editing = false;
    set(node.value.trim());
  });
  node.addEventListener("blur", () => {
    if (editing) node.value = shown;
    editing = false;
  });
  function show(value) {
    shown = value;
    if (!editing) node.value = value;
  }
  return { node, show };
}

/** A value that is not among the choices is added to them. */
export function menu(label, choices, set, textOf = String) {
  const node = element("select", { "aria-label": label, onchange: () => set(node.value) });
  function show(value) {
    const wanted = [...new Set([...choices(), String(value)])];
    if (wanted.join("\n") !== [...node.options].map((option) => option.value).join("\n")) {
      node.replaceChildren(...wanted.map((choice) => new Option(textOf(choice), choice)));
    }
    node.value = value;
  }
  return { node, show };
}

/** A menu whose last item, `other`, gives way to a field for any value. */
export function menuWithField(label, choices, set, { other, placeholder }) {
  const last = `${other}…`;
  const list = menu(
    label,
    () => [...choices(), last],
    (choice) => (choice === last ? ask(true) : set(choice)),
  );
  const text = field(`${label} ${other}`, (typed) => typed && set(typed), { placeholder });
  let shown = choices()[0];
  function ask(asking) {
    [list.node.hidden, text.node.hidden] = [asking, !asking];
    if (asking) text.node.focus();
  }
  text.node.addEventListener("blur", () => {
    list.show(shown);
    ask(false);
  });
  text.node.addEventListener("change", () => text.node.blur());
  ask(false);
  return { nodes: [list.node, text.node], show: (value) => list.show((shown = value)) };
}
