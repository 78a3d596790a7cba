// The texts that a scene has put in place without saying them, each with a button that says it.

import { byId, element } from "../dom.js";
import { sendTo } from "../engine/connection.js";
import { on } from "../engine/news.js";
import { colourOf, state, told } from "../engine/state.js";

export function startCued() {
  on("cued voices", () => {
    const voices = [...state.voices.keys()].filter((voice) => told("cued", voice).text);
    const all = element("button", { className: "primary", onclick: () => voices.forEach(say) }, "Say all");
    byId("cued").replaceChildren(...(voices.length > 1 ? [all] : []), ...voices.map(buttonOf));
  });
}

const say = (voice) => sendTo(voice, "again");

function buttonOf(voice) {
  const words = element("span", { dir: "auto" }, told("cued", voice).text);
  const properties = { title: `Say it in ${voice}`, onclick: () => say(voice) };
  const button = element("button", properties, element("b", {}, voice), words);
  button.style.setProperty("--voice", colourOf(voice));
  return button;
}
