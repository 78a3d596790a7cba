// Freezes the selected voice, for as many phrases as the menu beside the button says.

import { byId, isPressed, setPressed } from "../dom.js";
import { on } from "../engine/news.js";
import { holdsFor, send, state, valueOf, watch } from "../engine/state.js";
import { tabMemory } from "../memory.js";

export function startFreeze() {
  const [button, phrases] = ["freeze", "phrases"].map(byId);
  on("catalogue", () => {
    const counts = Array.from({ length: state.table.get("freeze").high }, (_, place) => place + 1);
    phrases.replaceChildren(
      ...counts.map((count) => new Option(`${count} phrase${count > 1 ? "s" : ""}`, count)),
    );
    phrases.value = tabMemory.recall("phrases", 1);
  });
  button.addEventListener("click", () => send("freeze", isPressed(button) ? 0 : Number(phrases.value)));
  phrases.addEventListener("change", () => {
    tabMemory.keep("phrases", Number(phrases.value));
    if (isPressed(button)) send("freeze", Number(phrases.value));
  });
  watch("freeze", ([count]) => {
    setPressed(
      button,
      holdsFor((voice) => valueOf("freeze", voice)),
    );
    if (count) phrases.value = count;
  });
}
