// On a phone, the bar that chooses the one part of the page that there is room for.

import { byId, pressOnly } from "../dom.js";
import { tabMemory } from "../memory.js";

export function showPane(name) {
  document.body.dataset.pane = name;
  pressOnly(byId("panes"), name);
  tabMemory.keep("pane", name);
}

export function startPanes() {
  for (const button of byId("panes").children) button.addEventListener("click", () => showPane(button.value));
  showPane(tabMemory.recall("pane", "speak"));
}
