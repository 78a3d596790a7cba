// The scrolling score. It paints only while something moves.

import { byId } from "../dom.js";
import { on } from "../engine/news.js";
import { colourOf, gainOf, shownVoice, state, withOwnWords } from "../engine/state.js";
import { inAudience } from "../panels/audience.js";
import { Camera } from "./camera.js";
import { lanesFor, paintLane, paintOnCurve } from "./lyrics.js";
import { paintHeard, paintMelody } from "./melody.js";
import { fadeEdges, MARGIN, paintPlayhead, paintStaff } from "./staff.js";
import { end, forecastOf, isMoving, lines, scoreTime } from "./timeline.js";

const SILENT = "#4a5162";

export function startScore() {
  const canvas = byId("score");
  const pen = canvas.getContext("2d");
  const camera = new Camera();
  let fonts = null;
  let waiting = false;
  let painted = 0;

  function wake() {
    if (!waiting && fonts) requestAnimationFrame(frame);
    waiting = Boolean(fonts);
  }

  function frame(milliseconds) {
    const now = scoreTime();
    const easing = camera.follow(lines.values(), now, Math.min((milliseconds - painted) / 1000, 0.1));
    [waiting, painted] = [false, milliseconds];
    paint(pen, camera, fonts);
    byId("invitation").hidden = now > -Infinity;
    if (easing || camera.reserving || isMoving()) wake();
  }

  new ResizeObserver(() => {
    const { clientWidth: width, clientHeight: height } = canvas;
    const density = Math.min(devicePixelRatio, 2);
    const style = getComputedStyle(canvas);
    [canvas.width, canvas.height] = [width * density, height * density];
    pen.scale(density, density);
    camera.resize(width, height, parseFloat(style.fontSize));
    fonts = { words: style.fontFamily, notes: getComputedStyle(document.body).fontFamily };
    wake();
  }).observe(canvas);
  on("syllable planned pitch heard cut done selected control open", wake);
}

/** The voices that have something to show. The audience is not shown one that it cannot hear. */
function partsInView(camera) {
  return [...state.voices.keys()]
    .filter((voice) => lines.has(voice) && (gainOf(voice) || !inAudience()))
    .map((voice) => ({
      ...lines.get(voice),
      syllables: visible(lines.get(voice), camera),
      colour: gainOf(voice) ? colourOf(voice) : SILENT,
    }))
    .filter(({ syllables, strokes }) => syllables.length || strokes.length);
}

function paint(pen, camera, fonts) {
  const parts = partsInView(camera);
  const isShown = ({ voice }) => voice === shownVoice();
  const singing = parts.filter(({ syllables }) => syllables.some(({ text }) => text));
  const leaders = withOwnWords(singing.map(({ voice }) => voice));
  let worded = singing.filter(({ voice }) => leaders.includes(voice));
  // The audience reads several voices in their captions.
  if (inAudience() && worded.length > 1) worded = [];
  const lanes = lanesFor(singing.length > 1 ? worded.length : 0, camera);
  camera.reserve(lanes.height);
  pen.clearRect(0, 0, camera.width, camera.height);
  pen.save();
  pen.beginPath();
  pen.rect(0, 0, camera.width, camera.height - lanes.height);
  pen.clip();
  for (const part of [...parts].sort((one, other) => isShown(one) - isShown(other))) {
    paintHeard(pen, camera, part, part.colour);
    paintMelody(pen, camera, part.syllables, part.colour);
  }
  pen.restore();
  // If there are more voices than lines, the selected one is sure of its own.
  const sure = [...worded].sort((one, other) => isShown(other) - isShown(one)).slice(0, lanes.count || 1);
  worded
    .filter((part) => sure.includes(part))
    .forEach((part, lane) =>
      (lanes.count ? paintLane : paintOnCurve)(pen, camera, part, fonts.words, lanes, lane),
    );
  fadeEdges(pen, camera, inAudience() ? 0 : MARGIN);
  if (inAudience()) return;
  pen.globalCompositeOperation = "destination-over";
  paintStaff(pen, camera, fonts.notes, camera.height - lanes.height);
  if (parts.length) paintPlayhead(pen, camera);
  pen.globalCompositeOperation = "source-over";
}

function visible(line, camera) {
  const margin = 8 * camera.em;
  return [...line.played, ...forecastOf(line, camera.now)].filter(
    (syllable) => camera.x(end(syllable)) > -margin && camera.x(syllable.start) < camera.width + margin,
  );
}
