// The text box: says a text on Enter, or streams it key by key. A text leaves it only once the engine has it.

import { byId, isPressed, setPressed } from "../dom.js";
import { deliver, newId } from "../engine/connection.js";
import { announce, complain, on } from "../engine/news.js";
import { state } from "../engine/state.js";
import { tabMemory } from "../memory.js";
import { keepInHistory, startHistory, stepHistory } from "./history.js";

// Safari ends a composition before the Enter that confirms it, and marks that key only by this code.
const INPUT_METHOD = 229;

const [box, streaming] = ["text", "stream"].map(byId);
/** The text being streamed: its `name`, `voice` and `version`, and what the engine has `said` of it. */
let stream = tabMemory.recall("stream", {});
/** The texts at the start of the box that await a receipt. One is `doubtful` if its connection was lost. */
let sent = tabMemory.recall("sent", []).filter((it) => typeof it?.text === "string");
let longestText = Infinity;

export function startComposer() {
  box.value = tabMemory.recall("draft", "");
  setPressed(streaming, tabMemory.recall("streaming", false));
  doubtAll();
  startHistory(box, edited);
  on("catalogue", (catalogue) => {
    longestText = catalogue.longestText;
    for (const name of ["say", "interrupt"]) byId(name).title = catalogue.commands[name];
  });
  on("removed", ({ voice }) => voice === stream.voice && dropStream());
  on("selected", () => stream.name && stream.voice !== state.selected && endStream());
  on("said", ({ box: name, text }) => {
    for (const each of [stream, ...sent.map((it) => it.stream)]) if (each?.name === name) each.said = text;
    remember();
  });
  on("unreadable", ({ id }) => sent.forEach((it) => (it.stays ||= it.id === id)));
  on("received", received);
  on("lost", doubtAll);
  for (const command of ["say", "interrupt"]) byId(command).addEventListener("click", () => submit(command));
  streaming.addEventListener("click", () => {
    if (stream.name) endStream();
    setPressed(streaming, !isPressed(streaming));
    remember();
    box.focus();
  });
  box.addEventListener("input", edited);
  box.addEventListener("keydown", (event) => {
    if (event.isComposing || event.keyCode === INPUT_METHOD) return;
    if (event.key === "Enter" && !event.shiftKey) {
      event.preventDefault();
      submit(event.ctrlKey || event.metaKey ? "interrupt" : "say");
    } else if (["ArrowUp", "ArrowDown"].includes(event.key) && !stream.name) {
      if (stepHistory(box, event.key === "ArrowUp" ? 1 : -1)) event.preventDefault();
      forgetOverwritten();
      remember();
    }
  });
}

const underWay = () => sent.filter((it) => !it.doubtful);

const joined = (texts) => texts.map(({ text }) => text).join("");

/** What has been written since the last Enter. */
const unsent = () => box.value.slice(joined(underWay()).length);

function remember() {
  box.setAttribute("aria-busy", underWay().length > 0);
  const kept = { draft: box.value, streaming: isPressed(streaming), stream, sent };
  for (const [key, value] of Object.entries(kept)) tabMemory.keep(key, value);
}

function forgetOverwritten() {
  if (!box.value.startsWith(joined(sent))) sent = [];
}

function edited() {
  forgetOverwritten();
  if (isPressed(streaming)) write();
  remember();
}

function fits() {
  if (unsent().length <= longestText) return true;
  complain(`The text is longer than ${longestText} characters. Say it in parts, or give melos a file.`);
  return false;
}

function submit(command) {
  const text = unsent();
  if (stream.name && command === "say") {
    if (!endStream()) return;
  } else if (!text.trim()) {
    return box.focus();
  } else {
    // Under its old id, a text that did arrive after all is not said twice.
    const id = sent.find((it) => it.doubtful && it.text === text && !it.stream)?.id ?? newId();
    if (!(fits() && deliver({ id, send: [state.selected, command, text] }))) return;
    awaitReceipt({ id, text });
  }
  announce({ type: "submitted" });
}

/** The engine gets the whole text each time, since only it knows what can still be taken back. */
function write(id) {
  if (!stream.name) stream = { name: newId(), voice: state.selected, version: 0, said: "" };
  const { name, voice, said } = stream;
  return fits() && deliver({ id, write: [voice, unsent(), name, ++stream.version, said, Boolean(id)] });
}

function endStream() {
  const id = newId();
  if (!write(id)) return false;
  awaitReceipt({ id, text: unsent(), stream });
  return true;
}

/** Leaves in the box what has not sounded. */
function dropStream() {
  if (box.value.startsWith(stream.said)) box.value = box.value.slice(stream.said.length).trimStart();
  stream = {};
  remember();
}

function awaitReceipt(text) {
  [sent, stream] = [[...underWay(), text], {}];
  keepInHistory(text.text);
  remember();
}

function received({ id, taken }) {
  const text = sent.find((it) => it.id === id);
  if (!text) return;
  const start = joined(sent.slice(0, sent.indexOf(text))).length;
  if (text.stream?.name === stream.name) stream = {};
  if (taken && !text.stays) box.setRangeText("", start, start + text.text.length, "preserve");
  // A text that stays is no longer followed by any that are on their way.
  sent = taken && !text.stays ? sent.filter((it) => it !== text) : [];
  remember();
}

/** A stream whose end may not have arrived is open again. */
function doubtAll() {
  stream = underWay().find((it) => it.stream)?.stream ?? stream;
  for (const text of sent) text.doubtful = true;
  remember();
}
