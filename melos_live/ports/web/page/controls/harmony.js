// The widgets for `scale`, `chord` and `part`.

import { element, isPressed, setPressed } from "../dom.js";
import { MAIN, state } from "../engine/state.js";
import { menu, menuWithField } from "./fields.js";

const ROOTS = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
const MIDDLE_C = 60;
const ROOTLESS = ["off", "auto"];

const isNote = (word) => /^[a-g][#♯b♭]?(-1|\d)?$/i.test(word);

const isNumber = (word) => Number.isFinite(Number(word));

const rootName = (word) => (Number.isInteger(Number(word)) ? ROOTS.at(word % 12) : String(word));

/** Beside a scale's name, a number is its root. With no name, numbers are degrees. */
function rootAndMode(atoms) {
  // A Scala tuning is its name, its root, and then its numbers.
  if (atoms[0] === "tuning") return [rootName(atoms[2]), atoms[1]];
  const words = atoms.join(" ").split(" ");
  const named = words.some((word) => !isNote(word) && !isNumber(word));
  const place = words.findIndex((word) => isNote(word) || (named && isNumber(word)));
  return [place < 0 ? null : rootName(words[place]), words.filter((_, at) => at !== place).join(" ")];
}

export function scale({ name, choices }, set) {
  let [mode, tuning] = [ROOTLESS[0], null];
  function change(wanted) {
    mode = wanted;
    const root = roots.node.value;
    if (mode === tuning?.[1])
      set(...tuning.slice(0, 2), isNumber(root) ? root : MIDDLE_C + ROOTS.indexOf(root), ...tuning.slice(3));
    else set(ROOTLESS.includes(mode) ? mode : `${root} ${mode}`);
  }
  const roots = menu(
    `${name} root`,
    () => ROOTS,
    () => ROOTLESS.includes(mode) || change(mode),
  );
  const modes = menuWithField(name, () => choices, change, { other: "degrees", placeholder: "0 3 5 7 10" });
  roots.node.className = "root";
  function show(atoms) {
    const [root, shown] = rootAndMode(atoms);
    [mode, tuning] = [shown, atoms[0] === "tuning" ? atoms : null];
    roots.show(root ?? ((ROOTLESS.includes(mode) && roots.node.value) || ROOTS[0]));
    roots.node.classList.toggle("unset", ROOTLESS.includes(mode));
    modes.show(mode);
  }
  return { nodes: [roots.node, ...modes.nodes], show };
}

export function part({ name, choices, unset }, set) {
  const others = () => [...state.voices.keys()].filter((voice) => voice !== state.selected);
  const roles = menu(name, () => choices, change);
  const leaders = menu(
    `${name} with`,
    others,
    () => roles.node.value === unset || change(),
    (voice) => `with ${voice}`,
  );
  function change() {
    set(roles.node.value, ...(roles.node.value === unset ? [] : [leaders.node.value]));
  }
  function show([role, leader]) {
    roles.show(role);
    leaders.show(leader ?? others().find((voice) => voice === leaders.node.value) ?? others()[0] ?? MAIN);
    leaders.node.classList.toggle("unset", !leader);
  }
  return { nodes: [roles.node, leaders.node], show };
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
