// The pad: the nearer its light is to a style, the more of that style there is in the blend.

import { Hand, onArrows, onDrag } from "../controls/gestures.js";
import { byId, element, isPressed, pressOnly, setPressed } from "../dom.js";
import { on } from "../engine/news.js";
import { atomsOf, send, watch } from "../engine/state.js";
import { tabMemory } from "../memory.js";
import { blendAt, blendOf, emptiestPlace, placeOf } from "./blend.js";
import { BANKS, loadLayout, saveLayout } from "./layouts.js";

const MOST_GUESTS = 3;
const CROWD = 12;

const [pad, puck, shelf, arrange, banks] = ["pad", "puck", "shelf", "arrange", "banks"].map(byId);
const hand = new Hand(showEngineBlend);
let styles = new Map(); // By name: its `node` on the pad and its `chip` on the shelf.
let bank = null;
let layout = new Map();
// Styles that are on the pad only while they are played.
const guests = new Set();
let point = [0.5, 0.5];

export function startPad() {
  on("catalogue", (catalogue) => {
    styles = new Map(Object.entries(catalogue.styles).map(([name, about]) => [name, partsOf(name, about)]));
    pad.replaceChildren(...[...styles.values()].map(({ node }) => node), puck);
    shelf.replaceChildren(...[...styles.values()].map(({ chip }) => chip));
    const filled = Object.keys(BANKS).filter((name) => BANKS[name].of([...styles.keys()]).length);
    banks.replaceChildren(
      ...filled.map((value) => element("button", { value, onclick: () => open(value) }, value)),
    );
    open(filled.find((name) => name === tabMemory.recall("pad", "")) ?? filled[0] ?? "Voices");
  });
  watch("style", () => hand.moving || showEngineBlend());
  onArrows(puck, () => point, play);
  onDrag(pad, ({ target }) => {
    const name = target.closest(".style")?.value;
    if (isPressed(arrange)) return name && ((place) => put(name, place));
    // A touch on a style's name is that style alone, until the finger moves away.
    let first = null;
    return (place) => {
      first ??= place;
      const still = Math.hypot(place[0] - first[0], place[1] - first[1]) < 0.02;
      play((still && layout.get(name)) || place);
    };
  });
  arrange.addEventListener("click", () => {
    setPressed(arrange, !isPressed(arrange));
    shelf.hidden = !pad.classList.toggle("arranging", isPressed(arrange));
  });
}

function open(name) {
  bank = name;
  layout = loadLayout(bank, [...styles.keys()]);
  guests.clear();
  tabMemory.keep("pad", bank);
  pressOnly(banks, bank);
  showEngineBlend();
}

function partsOf(name, title) {
  const onclick = ({ detail }) => detail || play(layout.get(name));
  const label = element("span", {}, name);
  const node = element(
    "button",
    { className: "style", value: name, title, onclick },
    label,
    element("small"),
  );
  onArrows(
    node,
    () => layout.get(name),
    (place) => isPressed(arrange) && put(name, place),
  );
  function toggle() {
    if (!layout.has(name) || guests.has(name)) put(name, layout.get(name) ?? emptiestPlace(layout));
    else if (layout.size - guests.size > 1) put(name, null);
  }
  return { node, chip: element("button", { className: "quiet", title, onclick: toggle }, name) };
}

function play(place) {
  const blend = blendAt(layout, place);
  point = place;
  show(blend);
  hand.move(() => send("style", ...[...blend].flat()));
}

/** Gives a style its place on this pad for good, or with no place takes it off. */
function put(name, place) {
  guests.delete(name);
  if (place) layout.set(name, place);
  else layout.delete(name);
  saveLayout(
    bank,
    [...layout].filter(([other]) => !guests.has(other)),
  );
  show(blendOf(atomsOf("style")));
}

function showEngineBlend() {
  const blend = blendOf(atomsOf("style"));
  for (const name of guests) if (!blend.has(name)) for (const kept of [guests, layout]) kept.delete(name);
  // A style that is being played belongs on the pad, wherever it was chosen.
  for (const [name] of [...blend].sort((one, other) => other[1] - one[1])) {
    if (layout.has(name) || guests.size >= MOST_GUESTS) continue;
    layout.set(name, emptiestPlace(layout));
    guests.add(name);
  }
  const here = blendAt(layout, point);
  const differs = (name) => Math.abs((here.get(name) ?? 0) - (blend.get(name) ?? 0)) > 0.001;
  if (blend.size === 1 || [...layout.keys()].some(differs)) point = placeOf(layout, blend) ?? point;
  show(blend);
}

function show(blend) {
  moveTo(puck, point);
  pad.classList.toggle("crowded", layout.size > CROWD);
  for (const [name, { node, chip }] of styles) {
    const weight = blend.get(name) ?? 0;
    setPressed(chip, layout.has(name) && !guests.has(name));
    node.hidden = !layout.has(name);
    node.classList.toggle("guest", guests.has(name));
    node.style.setProperty("--weight", Math.sqrt(Math.max(weight, 0)));
    node.lastChild.textContent = Math.abs(weight) < 0.005 ? "" : `${Math.round(weight * 100)}%`;
    if (layout.has(name)) moveTo(node, layout.get(name));
  }
}

function moveTo({ style }, [x, y]) {
  [style.left, style.top] = [`${x * 100}%`, `${y * 100}%`];
}
