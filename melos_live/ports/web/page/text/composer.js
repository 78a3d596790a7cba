// The text box: says a text on Enter, or streams it key by key.

import { byId, isPressed, setPressed } from "../dom.js";
import { sendTo } from "../engine/connection.js";
import { complain, on } from "../engine/news.js";
import { EVERY_VOICE, MAIN, send, state } from "../engine/state.js";
import { lastingMemory, tabMemory } from "../memory.js";
import { Typing } from "./typing.js";

const REMEMBERED = 50;

const [box, streaming] = ["text", "stream"].map(byId);
let typing = Object.assign(new Typing(), tabMemory.recall("typing", {}));
let streamedTo = tabMemory.recall("streamed to", "");
let longestText = Infinity;

const history = () => lastingMemory.recall("history", []);

export function startComposer() {
  box.value = tabMemory.recall("draft", "");
  setPressed(streaming, tabMemory.recall("streaming", false));
  on("catalogue", (catalogue) => {
    longestText = catalogue.longestText;
    for (const name of ["say", "interrupt"]) byId(name).title = catalogue.commands[name];
  });
  on("selected", () => streamedTo && streamedTo !== state.selected && finishStream());
  on("word", ({ voice, text }) => {
    // The words that a new connection is told are past, and may be another text's.
    if (document.body.dataset.link !== "live" || voice !== (streamedTo === EVERY_VOICE ? MAIN : streamedTo))
      return;
    typing.heard(text);
    remember();
  });
  byId("say").addEventListener("click", () => submit("say"));
  byId("interrupt").addEventListener("click", () => submit("interrupt"));
  streaming.addEventListener("click", () => {
    if (streamedTo) finishStream();
    setPressed(streaming, !isPressed(streaming));
    remember();
    box.focus();
  });
  box.addEventListener("input", () => {
    if (isPressed(streaming)) stream();
    remember();
  });
  box.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    if (event.key === "Enter" && !event.shiftKey) {
      event.preventDefault();
      submit(event.ctrlKey || event.metaKey ? "interrupt" : "say");
    } else if (["ArrowUp", "ArrowDown"].includes(event.key) && !streamedTo) {
      if (recall(event.key === "ArrowUp" ? 1 : -1)) event.preventDefault();
    }
  });
}

function remember() {
  const kept = { draft: box.value, streaming: isPressed(streaming), "streamed to": streamedTo, typing };
  for (const [key, value] of Object.entries(kept)) tabMemory.keep(key, value);
}

function fits() {
  if (box.value.length <= longestText) return true;
  complain(`The text is longer than ${longestText} characters. Say it in parts, or give melos a file.`);
  return false;
}

function submit(command) {
  if (streamedTo && command === "say") finishStream();
  else if (!box.value.trim()) box.focus();
  else if (fits() && send(command, box.value)) clear();
}

function stream() {
  streamedTo ||= state.selected;
  return fits() && typing.send(box.value, (keys) => sendTo(streamedTo, "type", keys));
}

function finishStream() {
  // A voice that has been removed would be made again by the rest of its text.
  const gone = streamedTo !== EVERY_VOICE && !state.voices.has(streamedTo);
  if (gone || (stream() && sendTo(streamedTo, "flush"))) clear();
}

function clear() {
  const texts = new Set([box.value, ...history()].filter(Boolean));
  lastingMemory.keep("history", [...texts].slice(0, REMEMBERED));
  [box.value, typing, streamedTo] = ["", new Typing(), ""];
  remember();
}

/** Steps through earlier texts, but never over one that has not been sent. */
function recall(step) {
  const texts = history();
  const place = texts.indexOf(box.value);
  if ((box.value && place < 0) || place + step >= texts.length || place + step < -1) return false;
  const beyond = step > 0 ? box.value.slice(0, box.selectionStart) : box.value.slice(box.selectionEnd);
  if (beyond.includes("\n")) return false;
  box.value = texts[place + step] ?? "";
  remember();
  return true;
}
