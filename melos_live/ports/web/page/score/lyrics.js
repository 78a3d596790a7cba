// The syllables' text. One voice has it along its curve; several have a line each underneath, as in a choir's
// score. A label that finds no free room is left out, so that none is ever written over another.

import { pitchAt } from "./melody.js";
import { end } from "./timeline.js";

const LONGEST = 24; // Characters.
const LINE = 1.25; // The height of a label, and all that follows, in its own ems.
const ASCENT = 0.95;
const GAP = 0.25;
const FURTHEST_NUDGE = 2.5;
const SMALLEST = 13; // Pixels.

/** How many of `count` voices can have a line, the size of their type, and the height that they take. */
export function lanesFor(count, { em, height }) {
  const room = height * 0.45;
  const lanes = Math.min(count, Math.floor(room / (SMALLEST * LINE)));
  const size = Math.min(em * 0.9, room / (Math.max(lanes, 1) * LINE));
  return { count: lanes, size, height: lanes * size * LINE };
}

/** `lane` is counted from the top. */
export function paintLane(pen, camera, { syllables, colour }, font, lanes, lane) {
  const top = camera.height - lanes.height + lane * lanes.size * LINE;
  let taken = -Infinity;
  for (const label of labelsOf(pen, camera, syllables, lanes.size, font)) {
    const left = Math.max(label.wanted, taken);
    if (left - label.wanted > lanes.size * FURTHEST_NUDGE) continue;
    taken = left + label.width + lanes.size * GAP;
    write(pen, camera, label, left, top + lanes.size * ASCENT, colour, `${colour}a0`);
  }
}

/** Above the curve, or below it where there is no room. */
export function paintOnCurve(pen, camera, { syllables, colour }, font) {
  const { em } = camera;
  const taken = { above: -Infinity, below: -Infinity };
  const last = [];
  for (const label of labelsOf(pen, camera, syllables, em, font)) {
    const { wanted, width } = label;
    // A little overlap is better settled by a nudge than by a change of side.
    const side = taken.above - wanted < em * 1.2 || taken.below > taken.above ? "above" : "below";
    const left = Math.max(wanted, taken[side]);
    const levels = levelsUnder(camera, label, left);
    const y = side === "above" ? Math.min(...levels) - em * 0.7 : Math.max(...levels) + em * 1.3;
    const covers = (other) => left < other.right && Math.abs(y - other.y) < em * LINE;
    if (left - wanted > em * FURTHEST_NUDGE || last.some(covers)) continue;
    taken[side] = left + width + em * GAP;
    last.push({ right: left + width, y });
    write(pen, camera, label, left, y, colour, "#9aa1b1");
  }
}

function labelsOf(pen, camera, syllables, size, family) {
  return syllables
    .map((syllable, place) => {
      const next = syllables[place + 1];
      const text = syllable.text.slice(0, LONGEST) + (needsHyphen(syllable, next) ? "-" : "");
      const font = (pen.font = `${syllable.accent ? "bold " : ""}${size}px ${family}`);
      const { width } = pen.measureText(text);
      const [from, to] = [syllable.start, end(syllable)].map(camera.x);
      return { syllable, next, text, font, width, wanted: from + Math.max(0, (to - from - width) / 2) };
    })
    .filter(({ text }) => text);
}

function needsHyphen({ text, word, boundary }, next) {
  const continues = next?.word === word && boundary === "none";
  return continues && /[^\p{Pd}]$/u.test(text) && !/^\p{Pd}/u.test(next.text);
}

function write(pen, { now }, { syllable, text, font }, x, y, sung, coming) {
  const begun = syllable.start <= now && !syllable.waiting;
  const sounding = begun && now < (syllable.cutAt ?? end(syllable));
  Object.assign(pen, { font, textAlign: "left", fillStyle: sounding ? "#fff" : begun ? sung : coming });
  pen.fillText(text, x, y);
}

/** The heights of the curve along a label, which may reach over the next syllable. */
function levelsUnder(camera, { syllable, next, width }, left) {
  return [0, 0.25, 0.5, 0.75, 1].map((share) => {
    const time = camera.now + (left + width * share - camera.playhead) / (camera.pace * camera.em);
    return camera.y(pitchAt(next && time > next.start ? next : syllable, time));
  });
}
