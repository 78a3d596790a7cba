// The widgets for `morph` and `mood`.

import { element } from "../dom.js";
import { tabMemory } from "../memory.js";
import { blendOf } from "../pad/blend.js";
import { brief, field, menu, slider } from "./fields.js";
import { faderGlide } from "./glide.js";

const FIRST_PAIRS = [
  ["sadness", "anger"],
  ["sermon", "sport"],
];

export function morph(control, set, catalogue) {
  const [{ name }, styles] = [control, Object.keys(catalogue.styles)];
  let position = 0;
  function change(moved = position) {
    position = moved;
    value.show(brief(moved));
    set(
      ...pair.map(({ node }) => node.value),
      moved,
      glide.value.trim().replace(",", ".") || faderGlide()[0] || 0,
    );
  }
  const pair = ["from", "to"].map((side) =>
    menu(
      `${name} ${side}`,
      () => styles,
      () => change(),
    ),
  );
  const fader = slider(control, name, change);
  const value = field(`${name} value`, (text) => change(text.replace(",", ".") || 0), {
    className: "value",
    placeholder: "off",
  });
  const glide = element("input", {
    className: "value",
    placeholder: "0 s",
    inputMode: "decimal",
    title: "Seconds to glide",
    value: tabMemory.recall("morph seconds", ""),
    oninput: () => tabMemory.keep("morph seconds", glide.value),
    "aria-label": `${name} seconds`,
  });
  const showPair = (names) => pair.forEach((list, side) => list.show(names[side]));
  showPair(
    FIRST_PAIRS.find((names) => names.every((it) => styles.includes(it))) ?? [styles[0], styles.at(-1)],
  );
  function show(atoms) {
    // The pair stays when a style has taken over, but then there is no position.
    const placed = typeof atoms[2] === "number";
    position = placed ? atoms[2] : 0;
    if (atoms.length > 2) showPair(atoms);
    fader.show(atoms[2]);
    value.show(placed ? brief(position) : "");
  }
  const nodes = [
    element("div", { className: "pair" }, ...pair.map(({ node }) => node), glide),
    element("div", { className: "fader" }, fader.node, value.node),
  ];
  return { nodes, show };
}

/** A bar for each mood, since several can be laid on at once. */
export function mood({ name, choices, unset }, set) {
  let amounts = new Map();
  function change(wanted) {
    const atoms = [...wanted].filter(([, amount]) => amount).flat();
    show(atoms);
    set(...(atoms.length ? atoms : [unset]), ...faderGlide());
  }
  const bars = choices
    .filter((choice) => choice !== unset)
    .map((choice) => ({
      choice,
      ...slider({ low: 0, high: 1 }, `${name} ${choice}`, (amount) => change(amounts.set(choice, amount))),
    }));
  function show(atoms) {
    amounts = blendOf(atoms[0] === unset ? [] : atoms);
    for (const bar of bars) bar.show(amounts.get(bar.choice) ?? 0);
  }
  const off = { className: "quiet off", "aria-label": `${name} off`, onclick: () => change([]) };
  const labelled = bars.map(({ choice, node }) => element("div", {}, node, element("span", {}, choice)));
  return {
    nodes: [element("div", { className: "moods" }, ...labelled), element("button", off, unset)],
    show,
  };
}
