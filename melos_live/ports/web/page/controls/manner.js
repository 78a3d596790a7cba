// The widgets for `morph` and `mood`.

import { element } from "../dom.js";
import { engineTime } from "../engine/clock.js";
import { send } from "../engine/state.js";
import { tabMemory } from "../memory.js";
import { blendOf } from "../pad/blend.js";
import { brief, field, marksAt, menu, slider, typedAtoms } from "./fields.js";
import { faderGlide } from "./glide.js";

const FIRST_PAIRS = [
  ["sadness", "anger"],
  ["sermon", "sport"],
];

export function morph(control, set, catalogue) {
  const [{ name, unset }, styles] = [control, Object.keys(catalogue.styles)];
  let [position, moves] = [0, {}];
  const names = () => pair.map(({ node }) => node.value);
  function move(to, seconds = typedAtoms(glide.value).join(" ") || faderGlide()[0] || 0) {
    value.show(to);
    // Until the engine has answered.
    moves = seconds > 0 ? { goal: [...names(), Number(to)], arrival: engineTime() + Number(seconds) } : {};
    if (!moves.goal) position = to;
    set(...names(), to, seconds);
  }
  /** A glide goes on between the new styles, and arrives when it would have. */
  function changePair() {
    const left = moves.arrival - engineTime();
    const goal = left > 0 && typeof moves.goal[2] === "number" ? moves.goal[2] : null;
    if (goal === null) return move(position);
    // A glide starts from its first style unless the blend lies on its fader already.
    send(name, ...names(), position);
    move(goal, left);
  }
  function enter(text) {
    const [to = unset, ...seconds] = typedAtoms(text);
    if (to.toLowerCase() === unset) set(...names(), unset);
    else move(to, seconds.join(" ") || undefined);
  }
  const pair = ["from", "to"].map((side) => menu(`${name} ${side}`, () => styles, changePair));
  const fader = slider(control, name, move);
  fader.node.addEventListener("dblclick", () => enter(""));
  const value = field(`${name} value`, enter, { className: "value", placeholder: unset });
  const glide = element("input", {
    className: "value",
    placeholder: "0 s",
    inputMode: "decimal",
    title: "Seconds to glide",
    value: tabMemory.recall("morph seconds", ""),
    oninput: () => tabMemory.keep("morph seconds", glide.value),
    "aria-label": `${name} seconds`,
  });
  const showPair = (both) => pair.forEach((list, side) => list.show(both[side]));
  showPair(FIRST_PAIRS.find((both) => both.every((it) => styles.includes(it))) ?? [styles[0], styles.at(-1)]);
  function show(atoms, told) {
    moves = told;
    // The pair stays when a style has taken over, but then there is no position.
    const placed = typeof atoms[2] === "number";
    position = placed ? atoms[2] : 0;
    if (atoms.length > 2) showPair(atoms);
    fader.show(atoms[2], marksAt(2, moves));
    value.show(!placed ? "" : moves.goal ? brief(position) : position);
  }
  const nodes = [
    element("div", { className: "pair" }, ...pair.map(({ node }) => node), glide),
    element("div", { className: "fader" }, fader.node, value.node),
  ];
  return { nodes, show };
}

/** A bar for each mood, since several can be laid on at once. */
export function mood({ name, choices, unset }, set) {
  let goals = new Map(); // Where each mood is, or is gliding to.
  const amountsOf = (atoms) => blendOf(atoms[0] === unset ? [] : atoms);
  function change(wanted) {
    const atoms = [...wanted].filter(([, amount]) => amount).flat();
    show(atoms);
    set(...(atoms.length ? atoms : [unset]), ...faderGlide());
  }
  const bars = choices
    .filter((choice) => choice !== unset)
    .map((choice) => ({
      choice,
      figure: element("small"),
      ...slider({ low: 0, high: 1 }, `${name} ${choice}`, (amount) => change(goals.set(choice, amount))),
    }));
  function show(atoms, { goal, mapped } = {}) {
    const amounts = amountsOf(atoms);
    goals = amountsOf(goal ?? atoms);
    for (const { choice, figure, show } of bars) {
      const amount = amounts.get(choice) ?? 0;
      show(amount, { goal: goal && goals.get(choice), mapped: mapped && amountsOf(mapped).get(choice) });
      figure.textContent = amount ? ` ${goal ? Number(amount.toFixed(2)) : amount}` : "";
    }
  }
  const off = { className: "quiet off", "aria-label": `${name} off`, onclick: () => change([]) };
  const labelled = bars.map(({ choice, node, figure }) =>
    element("div", {}, node, element("span", {}, choice, figure)),
  );
  return {
    nodes: [element("div", { className: "moods" }, ...labelled), element("button", off, unset)],
    show,
  };
}
