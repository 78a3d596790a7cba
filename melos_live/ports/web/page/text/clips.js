// The clips and the visitors' turns, to touch and play. They share their place with the alternatives.

import { byId, element, pressOnly } from "../dom.js";
import { on } from "../engine/news.js";
import { colourOf, send, state, valueOf } from "../engine/state.js";
import { tabMemory } from "../memory.js";

const [tabs, list] = ["lists", "clips"].map(byId);
let buttons = new Map(); // By name.

export function startClips() {
  for (const tab of tabs.children) tab.addEventListener("click", () => choose(tab.value));
  on("clips open", () => {
    // Buttons that stay are left alone, so that a finger or the keyboard keeps its place.
    const before = [...buttons.keys()].join();
    buttons = new Map(state.clips.map(({ name }) => [name, buttons.get(name) ?? buttonOf(name)]));
    if ([...buttons.keys()].join() !== before) list.replaceChildren(...buttons.values());
    for (const { name, text, seconds } of state.clips) {
      const [, words, length] = buttons.get(name).children;
      [words.textContent, words.title, length.textContent] = [text, text, `${seconds.toFixed(1)} s`];
    }
    show();
  });
  show();
}

function choose(name) {
  tabMemory.keep("list", name);
  show(name);
}

/** A first visitor does not take the place of readings that are on offer. */
function show(wanted = tabMemory.recall("list", valueOf("alternatives") ? "readings" : "clips")) {
  const open = buttons.size ? wanted : "readings";
  tabs.querySelector("[value=clips]").hidden = !buttons.size;
  pressOnly(tabs, open);
  list.hidden = open !== "clips";
  byId("readings").hidden = byId("offer").hidden = open === "clips";
}

function buttonOf(name) {
  const parts = [element("b", {}, name), element("span", { dir: "auto" }), element("small")];
  const button = element("button", { value: name, onclick: () => send("clip", name) }, ...parts);
  if (name.includes(":")) button.firstChild.style.color = colourOf(name.split(":")[0]);
  return button;
}
