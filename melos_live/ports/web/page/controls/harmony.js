// The widgets for `scale` and `chord`.

import { element, isPressed, setPressed } from "../dom.js";
import { menu, menuWithField } from "./fields.js";

const ROOTS = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
const MIDDLE_C = 60;

export function scale({ name, choices, unset }, set) {
  let mode = unset;
  const change = (wanted) => set((mode = wanted) === unset ? unset : `${roots.node.value} ${mode}`);
  const roots = menu(
    `${name} root`,
    () => ROOTS,
    () => mode === unset || change(mode),
  );
  const modes = menuWithField(name, choices, change, { other: "degrees", placeholder: "0 3 5 7 10" });
  roots.node.className = "root";
  function show(atoms) {
    // A Scala tuning is its name, and then its numbers.
    const words = atoms[0] === "tuning" ? [atoms[1]] : atoms.join(" ").split(" ");
    const root = words.find((word) => /^[a-g][#♯b♭]?\d?$/i.test(word));
    mode = words.filter((word) => word !== root).join(" ");
    roots.show(root ?? ((mode === unset && roots.node.value) || ROOTS[0]));
    modes.show(mode);
  }
  return { nodes: [roots.node, ...modes.nodes], show };
}

/** An octave of keys that stay down. */
export function chord({ name, unset }, set) {
  const keys = ROOTS.map((note) =>
    element(
      "button",
      { className: note.length > 1 ? "black" : "white", "aria-label": `${name} ${note}`, onclick: press },
      note.length > 1 ? "" : note,
    ),
  );
  keys.forEach((key, step) => key.style.setProperty("--column", step + (step > 4 ? 2 : 1)));
  function press({ currentTarget: key }) {
    setPressed(key, !isPressed(key));
    const notes = keys.flatMap((other, step) => (isPressed(other) ? MIDDLE_C + step : []));
    set(...(notes.length ? notes : [unset]));
  }
  function show(atoms) {
    const held = atoms.map((note) => Math.round(note) % 12);
    keys.forEach((key, step) => setPressed(key, held.includes(step)));
  }
  function clear() {
    show([]);
    set(unset);
  }
  const off = element(
    "button",
    { className: "quiet off", "aria-label": `${name} off`, onclick: clear },
    unset,
  );
  return { nodes: [element("div", { className: "keyboard" }, ...keys), off], show };
}
