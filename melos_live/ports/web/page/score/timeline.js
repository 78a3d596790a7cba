// What the score shows: each voice's recent syllables, its forecast, and a living voice's curve.
//
// In silence the score slows to a halt, so that the last phrase stays in view until the next one comes. Things
// are kept in score time, which is the engine's time less what those halts have cut.

import { engineTime } from "../engine/clock.js";
import { on } from "../engine/news.js";
import { state, valueOf } from "../engine/state.js";

const LONGEST_SILENCE = 0.3;
const GRACE = 0.15; // A syllable's message may come this long after it began.
const LONGEST_LEAD = 0.3;
const MEMORY = 20;
const GAP = 0.06; // A longer one between two heard pitches breaks the curve.

/** By voice: `played` and `planned` syllables, `heard` syllables, and `strokes` of [time, pitch]. */
export const lines = new Map();
let cut = 0;
let lastSound = -Infinity;

export const end = (syllable) => syllable.start + syllable.duration;

const slowed = (silence) => (silence > 0 ? LONGEST_SILENCE * Math.tanh(silence / LONGEST_SILENCE) : silence);

export const scoreTime = () =>
  lastSound === -Infinity ? lastSound : lastSound + slowed(engineTime() - cut - lastSound);

export const isMoving = () => engineTime() - cut < lastSound + 5 * LONGEST_SILENCE;

/** The line's forecast as it is to be drawn: one that waits for a tap or a `resume` waits at the playhead. */
export function forecastOf({ voice, planned }, now) {
  const overdue = now - planned[0]?.start;
  const waiting = isTapped(voice) || overdue > GRACE;
  const delay = waiting ? Math.max(overdue, 0) : 0;
  return planned.map((syllable) => ({ ...syllable, start: syllable.start + delay, waiting }));
}

const isTapped = (voice) => valueOf("mode", voice) === "tap" || valueOf("keys", voice) === "notes";

const isSame = (one, other) => one.word === other.word && one.text === other.text;

function lineOf(voice) {
  if (!lines.has(voice)) lines.set(voice, { voice, played: [], planned: [], heard: [], strokes: [] });
  return lines.get(voice);
}

/** The score time of a sound that starts at the engine's `time`. */
function sounded(time, duration) {
  if (lastSound === -Infinity) lastSound = time - cut;
  const silence = Math.min(time, engineTime()) - cut - lastSound;
  const skipped = silence - slowed(silence);
  cut += skipped;
  if (skipped)
    for (const line of lines.values()) for (const syllable of line.planned) syllable.start -= skipped;
  lastSound = Math.max(lastSound, time - cut + duration);
  return time - cut;
}

function forgetOld(line) {
  const oldest = lastSound - MEMORY;
  for (const list of [line.played, line.heard]) while (list[0]?.start < oldest) list.shift();
  while (line.strokes[0]?.[0][0] < oldest) {
    line.strokes[0].shift();
    if (!line.strokes[0].length) line.strokes.shift();
  }
}

/** Takes a syllable that has started out of the forecast, and lets the rest follow on from it. */
function advance(line, syllable) {
  const latest = isTapped(line.voice) ? Infinity : syllable.start + syllable.duration / 2;
  const place = line.planned.findIndex((other) => isSame(other, syllable) && other.start <= latest);
  if (place < 0) return;
  line.planned.splice(0, place + 1);
  const shift = end(syllable) + syllable.pause - line.planned[0]?.start;
  for (const other of line.planned) other.start += shift;
}

function cutShort(syllable, time) {
  if (syllable && end(syllable) > time) syllable.cutAt = Math.max(time, syllable.start);
}

on("syllable", ({ voice, syllable }) => {
  const line = lineOf(voice);
  // A key holds its syllable for as long as it likes. It is drawn at its spoken length until it is let go.
  const duration = syllable.spoken ?? syllable.duration;
  const played = { ...syllable, duration, start: sounded(syllable.start, duration) };
  cutShort(line.played.at(-1), played.start + 0.001);
  line.played.push(played);
  advance(line, played);
  // A pause before something that can be seen coming is no time to slow down.
  if (line.planned.length) lastSound = Math.max(lastSound, end(played) + played.pause);
  forgetOld(line);
});

on("planned", ({ voice, time, syllables }) => {
  const line = lineOf(voice);
  if (!syllables.length) return void (line.planned = []);
  const now = sounded(time, syllables[0].start - time);
  const planned = syllables.map((syllable) => ({ ...syllable, start: syllable.start - cut }));
  // The engine works ahead: what it no longer calls planned may not have been sent as played yet.
  const onItsWay = (it) =>
    it.start > now - GRACE && it.start < now + LONGEST_LEAD && end(it) < planned[0].start + 0.01;
  line.planned = [...line.planned.filter(onItsWay), ...planned];
});

on("cut", ({ voice, time }) => {
  const last = lineOf(voice).played.at(-1);
  if (last?.spoken) last.duration = Math.max(sounded(time, 0) - last.start, 0.01);
  else cutShort(last, time - cut);
});

on("pitch", ({ voice, time, pitch }) => {
  const line = lineOf(voice);
  const point = [sounded(time, 0), pitch];
  const stroke = line.strokes.at(-1);
  if (stroke && point[0] - stroke.at(-1)[0] < GAP) stroke.push(point);
  else line.strokes.push([point]);
  forgetOld(line);
});

on("heard", ({ voice, syllable }) => lineOf(voice).heard.push({ ...syllable, start: syllable.start - cut }));

on("voices", () => {
  for (const voice of lines.keys()) if (!state.voices.has(voice)) lines.delete(voice);
});

on("open", () => {
  lines.clear();
  cut = 0;
  lastSound = -Infinity;
});
