// The alternatives of the current sentence, to pick from.

import { byId, element, isPressed, setPressed } from "../dom.js";
import { sendTo } from "../engine/connection.js";
import { on } from "../engine/news.js";
import { atomsOf, send, shownVoice, state, watch } from "../engine/state.js";

const OFFERED = 4;

const offers = new Map(); // By voice: its `readings`, and the rank that was `picked`.

export function startReadings() {
  const toggle = byId("offer");
  toggle.addEventListener("click", () => send("alternatives", isPressed(toggle) ? 0 : OFFERED));
  watch("alternatives", ([count]) => {
    setPressed(toggle, count);
    show();
  });
  on("readings", ({ voice, readings }) => {
    offers.set(voice, { readings });
    if (voice === shownVoice()) show();
  });
  on("voices", () => offers.forEach((_, voice) => state.voices.has(voice) || offers.delete(voice)));
  on("open", () => offers.clear());
}

function show() {
  const [list, voice, [count]] = [byId("readings"), shownVoice(), atomsOf("alternatives")];
  const offer = offers.get(voice);
  const focused = [...list.querySelectorAll("button")].indexOf(document.activeElement);
  const buttons = (offer?.readings.slice(0, count) ?? []).map((reading, place) => {
    const pick = () => sendTo(voice, "pick", place + 1) && ((offer.picked = place), show());
    const text = element("span", {}, ...marked(reading));
    return element("button", { onclick: pick, "aria-pressed": offer.picked === place }, text);
  });
  const hint = count
    ? "The next sentence's readings will appear here."
    : "Other ways to phrase and accent a sentence.";
  list.replaceChildren(...(buttons.length ? buttons : [hint]).map((item) => element("li", {}, item)));
  buttons[focused]?.focus();
}

/** Accents stand between stars, and breaks are slashes. */
function marked(reading) {
  return reading
    .replaceAll("*·*", "")
    .split(/(\*[^*\s]+\*| \/\/?(?= |$))/)
    .map((part, place) => {
      if (place % 2 === 0) return part;
      return part.startsWith("*")
        ? element("b", {}, part.slice(1, -1))
        : element("i", {}, part.replace(" ", "\u00a0"));
    });
}
