// A light for each beat of the bar, counted here from the engine's last word on it, and the chord.

import { byId, element } from "../dom.js";
import { engineTime } from "../engine/clock.js";
import { on } from "../engine/news.js";

export function startBeat() {
  const [lights, words] = ["beats", "pulse"].map(byId);
  let next = null;

  function show(beat) {
    const { time, position, bpm, meter, beats, running } = beat;
    const now = position + (running ? ((engineTime() - time) * bpm) / 60 : 0);
    // A timer may ring a hair early.
    const barLine = Math.floor((now + 0.01) / meter) * meter;
    const lit = running ? beats.findLastIndex((place) => barLine + place <= now + 0.01) : -1;
    if (lights.children.length !== beats.length)
      lights.replaceChildren(...Array.from({ length: beats.length }, () => element("i")));
    [...lights.children].forEach((light, place) => light.classList.toggle("lit", place === lit));
    words.textContent = running ? `${Number(bpm.toFixed(1))} bpm` : "stopped";
    clearTimeout(next);
    const ahead = barLine + (beats[lit + 1] ?? meter) - now;
    if (running) next = setTimeout(show, (ahead * 60_000) / bpm, beat);
  }

  on("beat", show);
  on("harmony open", ({ symbol = "" }) => (byId("chord").textContent = symbol));
  on("lost", () => clearTimeout(next));
}
