// The alternatives of the current sentence, to pick from.

import { byId, element, isPressed, setPressed } from "../dom.js";
import { on } from "../engine/news.js";
import { holdsFor, playedVoices, send, told, valueOf, watch } from "../engine/state.js";

const OFFERED = 4;

export function startReadings() {
  const toggle = byId("offer");
  toggle.addEventListener("click", () => send("alternatives", isPressed(toggle) ? 0 : OFFERED));
  watch("alternatives", show);
  on("readings", show);
}

const offerOf = (voice) => told("readings", voice).readings?.slice(0, valueOf("alternatives", voice)) ?? [];

function show() {
  const [list, offering] = [byId("readings"), holdsFor((voice) => valueOf("alternatives", voice))];
  const voice = playedVoices().find((it) => offerOf(it).length);
  const focused = [...list.querySelectorAll("button")].indexOf(document.activeElement);
  const buttons = (voice ? offerOf(voice) : []).map((reading, place) => {
    const picked = told("readings", voice).picked === place;
    const text = element("span", {}, ...marked(reading));
    return element("button", { onclick: () => send("pick", place + 1), "aria-pressed": picked }, text);
  });
  const hint = offering
    ? "The next sentence's readings will appear here."
    : "Other ways to phrase and accent a sentence.";
  setPressed(byId("offer"), offering);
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
