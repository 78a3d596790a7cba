// One line for what went wrong, and one for a missing engine.

import { tabOf } from "../controls/desk.js";
import { byId } from "../dom.js";
import { on } from "../engine/news.js";
import { state } from "../engine/state.js";

const SHOWN_FOR = 8000;

/** The engine names a control by its option on the command line, as in `--lang zh`. */
function inOwnWords(message, languages) {
  const places = new Set();
  const reworded = message.replace(/--([a-z]+)( [a-z][a-z-]*)?/g, (option, name, value = "") => {
    if (!state.table.has(name)) return option;
    places.add(`The control ${name} is under ${tabOf(name)}.`);
    const language = name === "lang" && languages[value.trim()];
    return language ? `${name} ${language}` : name + value;
  });
  return places.size ? [reworded.replace(/\.?$/, "."), ...places].join(" ") : message;
}

export function startNotices() {
  const [notice, link, { dataset }] = [byId("notice"), byId("link"), document.body];
  let [fading, languages] = [null, {}];
  on("catalogue", (catalogue) => ({ languages } = catalogue));
  on("error", ({ message }) => {
    notice.textContent = inOwnWords(message, languages);
    clearTimeout(fading);
    fading = setTimeout(() => (notice.textContent = ""), SHOWN_FOR);
  });
  on("ready", () => {
    dataset.link = "live";
    link.textContent = notice.textContent = "";
  });
  on("lost", () => {
    if (dataset.link === "refused") return;
    dataset.link = "lost";
    link.textContent = "The engine is away. This page reconnects by itself.";
  });
  on("refused", ({ reason }) => {
    dataset.link = "refused";
    link.textContent = reason;
  });
}
