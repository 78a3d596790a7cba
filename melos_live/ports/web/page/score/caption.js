// Each voice's phrase, standing still to be read, with the word that is sounding lit.

import { byId, element } from "../dom.js";
import { whenDue } from "../engine/clock.js";
import { on } from "../engine/news.js";
import { colourOf, gainOf, shownVoice, state, withOwnWords } from "../engine/state.js";
import { inAudience } from "../panels/audience.js";

const MOST_LINES = 4; // For the audience. The performer reads one.

const lines = new Map();

export function startCaption() {
  on("phrase", whenDue(showPhrase));
  on("word", whenDue(lightWord));
  on("recognised", showRecognised);
  on("done", whenDue(finish));
  on("voices", () => keepOnly((voice) => state.voices.has(voice)));
  on("open", () => keepOnly(() => false));
  on("selected view", arrange);
  on("control", ({ name }) => ["level", "mute", "solo", "part"].includes(name) && arrange());
}

function showPhrase({ voice, text }) {
  if (!state.voices.has(voice)) return;
  if (!lines.has(voice))
    lines.set(voice, { node: byId("caption").appendChild(element("p", { dir: "auto" })) });
  const line = Object.assign(lines.get(voice), { text, said: 0, done: false });
  line.node.style.setProperty("--voice", colourOf(voice));
  keepOnly((_, other) => !other.done);
  light(line, 0, 0);
}

function showRecognised(turn) {
  showPhrase(turn);
  if (lines.has(turn.voice)) lines.get(turn.voice).said = turn.text.length;
  finish(turn);
}

/** A streamed phrase is announced with only the words known then, so it grows, and its end may be taken back. */
function lightWord({ voice, text }) {
  if (lines.get(voice)?.done ?? true) showPhrase({ voice, text });
  const line = lines.get(voice);
  if (!line) return;
  if (!line.text.includes(text, line.said)) {
    const [punctuation] = line.text.slice(line.said).match(/^[^\p{L}\p{N}]*/u);
    const before = line.text.slice(0, line.said) + punctuation;
    line.text = before + (/(^|[\s'’-])$/.test(before) ? "" : " ") + text;
  }
  const start = line.text.indexOf(text, line.said);
  light(line, start, start + text.length);
}

function finish({ voice }) {
  const line = lines.get(voice);
  if (!line) return;
  line.done = true;
  // A phrase that was stopped keeps its last words unlit.
  const end = /[\p{L}\p{N}]/u.test(line.text.slice(line.said)) ? line.said : line.text.length;
  light(line, end, end);
  if ([...lines.values()].some(({ done }) => !done)) keepOnly((other) => other !== voice);
}

function light(line, start, end) {
  const { node, text } = line;
  const word = element("mark", {}, text.slice(start, end));
  line.said = end;
  node.replaceChildren(element("span", {}, text.slice(0, start)), word, text.slice(end));
  // A phrase too long for the screen slides along with its voice.
  if (end > start || !end) node.scrollTo(word.offsetLeft - node.clientWidth / 2, word.offsetTop);
}

function keepOnly(wanted) {
  for (const [voice, line] of lines) {
    if (wanted(voice, line)) continue;
    line.node.remove();
    lines.delete(voice);
  }
  arrange();
}

function arrange() {
  const voices = [...state.voices.keys()];
  const heard = voices.filter((voice) => lines.has(voice) && gainOf(voice));
  const shown = inAudience()
    ? withOwnWords(heard).slice(0, MOST_LINES)
    : [lines.has(shownVoice()) ? shownVoice() : heard[0]];
  for (const [voice, { node }] of lines)
    [node.hidden, node.style.order] = [!shown.includes(voice), voices.indexOf(voice)];
  byId("caption").dataset.lines = shown.length;
}
