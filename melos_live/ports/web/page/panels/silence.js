// Says why the selected voice is silent, or is not saying what it was given, with the button that ends it.

import { byId } from "../dom.js";
import { sendTo } from "../engine/connection.js";
import { on } from "../engine/news.js";
import { EVERY_VOICE, send, shownVoice, soloists, state, told, valueOf } from "../engine/state.js";

let soundHeld = false;
let textWaits = false;

export function startSilence() {
  on("sound", ({ held }) => (soundHeld = held));
  on("sent", ({ name }) => (textWaits ||= ["say", "type", "again"].includes(name)));
  on("selected control paused sound sent", show);
}

function show() {
  const [line, voice] = [byId("silence"), shownVoice()];
  textWaits &&= Boolean(valueOf("freeze", voice));
  const [cause, label, cure] = causeOf(voice) ?? [];
  const [words, button] = line.children;
  line.hidden = !cause;
  button.hidden = !label;
  button.onclick = cure;
  // A screen reader would read it again at each writing.
  if (cause && words.textContent !== cause) [words.textContent, button.textContent] = [cause, label];
}

function causeOf(voice) {
  const [soloist] = soloists();
  if (soundHeld) return ["The browser holds the sound back until you touch the page."];
  if (told("paused", voice).paused)
    return [`${voice} is paused, and its text waits.`, "Resume", () => send("resume")];
  if (valueOf("mute", voice)) return [`${voice} is muted.`, "Unmute", () => send("mute", 0)];
  if (soloist && !valueOf("solo", voice) && state.selected !== EVERY_VOICE)
    return [`${voice} is silent while ${soloist} is solo.`, "End solo", () => sendTo(EVERY_VOICE, "solo", 0)];
  if (valueOf("level", voice) === 0) return [`The level of ${voice} is at 0.`];
  if (textWaits) return [`${voice} is frozen, and its text waits.`, "Go on", () => send("freeze", 0)];
  return null;
}
