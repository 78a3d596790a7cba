// Starts and ends a take, and shows how long it has run.

import { byId, isPressed, setPressed } from "../dom.js";
import { engineTime } from "../engine/clock.js";
import { sendTo } from "../engine/connection.js";
import { on } from "../engine/news.js";
import { MAIN } from "../engine/state.js";

export function startRecord() {
  const button = byId("record");
  let next = null;

  function show(take) {
    const elapsed = Math.max(0, engineTime() - take.time);
    const [minutes, seconds] = [elapsed / 60, elapsed % 60].map(Math.floor);
    setPressed(button, take.name);
    button.textContent = take.name ? `${minutes}:${String(seconds).padStart(2, "0")}` : "Record";
    clearTimeout(next);
    if (take.name) next = setTimeout(show, (1 - (elapsed % 1)) * 1000, take);
  }

  button.setAttribute("aria-label", "Record");
  button.addEventListener("click", () => sendTo(MAIN, "record", Number(!isPressed(button))));
  on("recording", show);
  on("lost", () => show({ name: null, time: 0 }));
}
