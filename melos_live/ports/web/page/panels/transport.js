// The buttons that start, hold and end a text, and tapping.

import { byId, isPressed, setPressed } from "../dom.js";
import { on } from "../engine/news.js";
import { holdsFor, send, told, valueOf, watch } from "../engine/state.js";

export function startTransport() {
  const buttons = [...document.querySelectorAll("[data-command]")];
  const [tap, mode, loop, pause] = ["tap", "tap-mode", "loop", "pause"].map(byId);
  on("catalogue", ({ commands }) => {
    for (const button of buttons) button.title = commands[button.dataset.command];
    [tap.title, pause.title] = [commands.tap, commands.pause];
  });
  for (const button of buttons) button.addEventListener("click", () => send(button.dataset.command));
  loop.addEventListener("click", () => send("loop", Number(!isPressed(loop))));
  watch("loop", () =>
    setPressed(
      loop,
      holdsFor((voice) => valueOf("loop", voice)),
    ),
  );
  pause.addEventListener("click", () => send(isPressed(pause) ? "resume" : "pause"));
  on("paused selected", () =>
    setPressed(
      pause,
      holdsFor((voice) => told("paused", voice).paused),
    ),
  );

  // A rhythm is in the press. A click would come only with the release.
  tap.addEventListener("pointerdown", () => tap.disabled || send("tap"));
  tap.addEventListener("keydown", (event) => {
    if (![" ", "Enter"].includes(event.key)) return;
    event.preventDefault();
    if (!event.repeat) send("tap");
  });
  mode.addEventListener("click", () => {
    const tapping = !isPressed(mode);
    if (!send("mode", tapping ? "tap" : "auto") || !tapping) return;
    tap.disabled = false;
    tap.focus();
  });
  watch("mode", () => {
    const tapping = holdsFor((voice) => valueOf("mode", voice) === "tap");
    setPressed(mode, tapping);
    tap.disabled = !tapping;
  });
  // The next Space is meant for the text that was just given.
  on("submitted", () => tap.disabled || tap.focus());
}
