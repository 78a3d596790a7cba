// The engine's clock, as seen from this browser.

import { on } from "./news.js";

const REMEMBERED = 12;
let samples = [];
let offset = 0;

export const localTime = () => performance.now() / 1000;

export const engineTime = () => localTime() + offset;

on("open", () => (samples = []));

// The quickest round trip is the one that the network has skewed least.
on("clock", ({ asked, time }) => {
  const trip = localTime() - asked;
  const sample = { trip, offset: time - asked - trip / 2 };
  // If the last estimate cannot be true of this trip, the device has slept and its clock has stood still.
  const slept = Math.abs(sample.offset - offset) > trip / 2 + 0.1;
  samples = slept ? [sample] : [...samples.slice(1 - REMEMBERED), sample];
  offset = samples.reduce((best, other) => (other.trip < best.trip ? other : best)).offset;
});

/** A listener that is called when its message is due, since music is sent ahead. */
export const whenDue = (listener) => (message) =>
  setTimeout(listener, (message.time - engineTime()) * 1000, message);
