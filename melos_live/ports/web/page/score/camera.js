// From time and pitch to pixels. The frame follows the music slowly, so that the eye can rest.

import { clamp } from "../dom.js";
import { end, forecastOf } from "./timeline.js";

const NARROWEST = 10; // Semitones.
const EMS_A_SYLLABLE = 2.9;

export class Camera {
  low = 50;
  high = 62;
  pace = 14; // Ems a second.
  foot = 0; // Pixels left free at the bottom, for lines of lyrics.
  #reserved = 0;
  #fresh = true;

  resize(width, height, em) {
    Object.assign(this, { width, height, em, playhead: Math.round(width / 2) });
  }

  x = (time) => this.playhead + (time - this.now) * this.pace * this.em;

  y = (pitch) => {
    // Words along the curve need room above and below it. In lines they do not.
    const lined = Math.min(this.foot / (this.em * 1.5), 1);
    const [top, bottom] = [
      this.em * (2.2 - 1.5 * lined),
      this.height - this.foot - this.em * (1.8 - 1.2 * lined),
    ];
    return bottom + ((pitch - this.low) / (this.high - this.low)) * (top - bottom);
  };

  reserve(pixels) {
    this.#reserved = pixels;
  }

  get reserving() {
    return Math.abs(this.#reserved - this.foot) > 0.5;
  }

  /** Moves on by `elapsed` seconds. True while it has not come to rest. */
  follow(lines, now, elapsed) {
    this.now = now;
    this.#ease("foot", this.#reserved, 0.25, elapsed);
    const { low, high, durations } = this.#survey(lines);
    if (low > high) return false;
    const margin = Math.max(0, NARROWEST - (high - low)) / 2;
    const median = durations.sort((a, b) => a - b)[durations.length >> 1];
    const pace = median ? clamp(EMS_A_SYLLABLE / median, 3, 30) : 8;
    const moves = [
      this.#ease("low", low - margin, low < this.low ? 0.2 : 2, elapsed),
      this.#ease("high", high + margin, high > this.high ? 0.2 : 2, elapsed),
      // Changing the pace moves every word, so a small difference is let be.
      Math.abs(Math.log(pace / this.pace)) > 0.2 && this.#ease("pace", pace, 2.5, elapsed),
    ];
    this.#fresh = false;
    return moves.includes(true);
  }

  #ease(name, goal, seconds, elapsed) {
    this[name] += (goal - this[name]) * (this.#fresh ? 1 : 1 - Math.exp(-elapsed / seconds));
    return Math.abs(goal - this[name]) > 0.1;
  }

  #survey(lines) {
    const found = { low: Infinity, high: -Infinity, durations: [] };
    const include = (pitch) => {
      found.low = Math.min(found.low, pitch);
      found.high = Math.max(found.high, pitch);
    };
    for (const line of lines) {
      const near = forecastOf(line, this.now).filter(({ start }) => this.x(start) < this.width * 1.3);
      for (const syllable of [...line.played.filter((it) => this.x(end(it)) > 0), ...near]) {
        syllable.contour.forEach(include);
      }
      for (const { duration } of [...line.played.slice(-30), ...line.planned]) found.durations.push(duration);
      for (const stroke of line.strokes)
        for (const [time, pitch] of stroke) if (this.x(time) > 0) include(pitch);
    }
    return found;
  }
}
