// The texts that were said before, in a menu and under the arrow keys.

import { byId } from "../dom.js";
import { lastingMemory } from "../memory.js";

const REMEMBERED = 50;
const SHOWN = 60; // Characters.

const menu = byId("history");

const texts = () => lastingMemory.recall("history", []).filter((text) => typeof text === "string");

export function keepInHistory(text) {
  if (!text.trim()) return;
  lastingMemory.keep("history", [...new Set([text, ...texts()])].slice(0, REMEMBERED));
  showMenu();
}

/** `edited` is called when the menu has put a text into the box. */
export function startHistory(box, edited) {
  menu.addEventListener("change", () => {
    const [chosen, unsaid] = [menu.value, box.value];
    if (!texts().includes(unsaid)) keepInHistory(unsaid);
    [box.value, menu.value] = [chosen, ""];
    edited();
  });
  showMenu();
}

/** Steps through earlier texts, but never over one that has not been sent. */
export function stepHistory(box, step) {
  const all = texts();
  const place = all.indexOf(box.value);
  if ((box.value && place < 0) || place + step >= all.length || place + step < -1) return false;
  const beyond = step > 0 ? box.value.slice(0, box.selectionStart) : box.value.slice(box.selectionEnd);
  if (beyond.includes("\n")) return false;
  box.value = all[place + step] ?? "";
  return true;
}

function showMenu() {
  const title = Object.assign(new Option("Earlier", ""), { hidden: true });
  menu.replaceChildren(title, ...texts().map((text) => new Option(text.slice(0, SHOWN), text)));
  menu.value = "";
  menu.hidden = menu.length < 2;
}
