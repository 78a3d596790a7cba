// Plays the engine's mix, packet after packet, at the time that each is stamped with. It schedules plain
// buffers, since a page that comes over http has no AudioWorklet.

import { engineTime } from "../engine/clock.js";

const HEADER = 24; // Bytes: the engine's time of the first sample, that sample's number, and the rate.
const SOONEST = 0.01; // Seconds before its start by which a buffer has to be scheduled.
const SPARE = 0.03; // Added when a packet was late, so that the next is not.
const MOST_LATE = 1;
// Lateness is judged over so many spans of these seconds, and so many of the worst are taken for accidents.
const [SPANS, SPAN, ACCIDENTS] = [12, 0.25, 2];
const JUMP = 0.03; // A smaller error is made up by speed.
const MOST_TRIM = 0.001; // Under two cents.
const KEPT = 3; // Samples of a packet that the next is interpolated from.
const FADE = 64;

export class Stream {
  #context;
  #offset = Infinity; // From the engine's clock to the context's.
  #delay = 0; // By which a slow network or loudspeaker makes this browser evenly late.
  #spans = []; // The start of each, and the most by which a packet was late in it.
  #expected = null; // The number of the sample that would carry on without a break.
  #frame = 0; // The context's sample at which what is scheduled ends.
  #phase = 0;
  #kept = [];

  constructor(context) {
    this.#context = context;
  }

  /** To be called often, in silence too. The clocks move in blocks, so the offset is averaged. */
  followClocks() {
    const { currentTime, baseLatency = 0, outputLatency = 0 } = this.#context;
    // What the loudspeaker played and when, if the browser knows it yet.
    const { contextTime, performanceTime } = this.#context.getOutputTimestamp?.() ?? {};
    const heard = contextTime
      ? contextTime + (performance.now() - performanceTime) / 1000
      : currentTime - baseLatency - outputLatency;
    const offset = heard - engineTime();
    const jumped = Math.abs(offset - this.#offset) > JUMP + baseLatency;
    this.#offset = jumped ? offset : this.#offset + (offset - this.#offset) * 0.05;
  }

  play(packet) {
    const { currentTime, sampleRate, state } = this.#context;
    if (state !== "running") return;
    const [time, first, rate] = new Float64Array(packet, 0, HEADER / 8);
    const samples = new Int16Array(packet, HEADER);
    this.followClocks();
    const due = time + this.#offset;
    const lateness = currentTime + SOONEST - due;
    this.#allowFor(lateness);
    if (lateness > this.#delay) return;
    const error = due + this.#delay - this.#frame / sampleRate;
    const joined = first === this.#expected && Math.abs(error) < JUMP && this.#frame > currentTime * sampleRate;
    if (!joined) {
      // What would overlap is left out, and that is how a delay is given back.
      if (error < 0) return void (this.#expected = null);
      this.#frame = Math.round((due + this.#delay) * sampleRate);
      [this.#phase, this.#kept] = [KEPT, [0, 1].map(() => new Float32Array(KEPT))];
    }
    // No two clocks run at quite the same speed.
    const trim = joined ? Math.max(-MOST_TRIM, Math.min(error / 4, MOST_TRIM)) : 0;
    this.#schedule(this.#resampled(samples, (rate / sampleRate) * (1 - trim), !joined));
    this.#expected = first + samples.length / 2;
  }

  /** Lateness that keeps coming sets the delay. A single stall only loses its own packets. */
  #allowFor(lateness) {
    const [now, last] = [this.#context.currentTime, this.#spans.at(-1)];
    if (last && now - last.start < SPAN) last.worst = Math.max(last.worst, lateness);
    else this.#spans = [...this.#spans.slice(1 - SPANS), { start: now, worst: lateness }];
    const worst = this.#spans.map((span) => span.worst).sort((one, other) => other - one);
    const usual = worst[ACCIDENTS] ?? worst.at(-1);
    const needed = usual > 0 ? Math.min(usual + SPARE, MOST_LATE) : 0;
    // Each change is heard as a gap, so small ones are not made.
    if (usual > this.#delay || needed < this.#delay - 2 * SPARE || usual < -SPARE) this.#delay = needed;
  }

  /** The browser would resample each buffer alone, with a click at every join. */
  #resampled(samples, step, fadeIn) {
    const count = samples.length / 2;
    const length = Math.ceil((count + 1 - this.#phase) / step);
    const buffer = this.#context.createBuffer(2, length, this.#context.sampleRate);
    for (const side of [0, 1]) {
      const [input, output] = [new Float32Array(KEPT + count), buffer.getChannelData(side)];
      input.set(this.#kept[side]);
      for (let at = 0; at < count; at++)
        input[KEPT + at] = (samples[2 * at + side] / 32768) * (fadeIn ? Math.min(at / FADE, 1) : 1);
      for (let at = 0; at < length; at++) output[at] = between(input, this.#phase + at * step);
      this.#kept[side] = input.subarray(count);
    }
    this.#phase += length * step - count;
    return buffer;
  }

  #schedule(buffer) {
    const source = new AudioBufferSourceNode(this.#context, { buffer });
    source.connect(this.#context.destination);
    source.start(this.#frame / buffer.sampleRate);
    this.#frame += buffer.length;
  }
}

/** The cubic through the four samples around this place. */
function between(samples, place) {
  const at = Math.max(1, Math.min(Math.floor(place), samples.length - 3));
  const part = place - at;
  const a = samples[at - 1];
  const b = samples[at];
  const c = samples[at + 1];
  const d = samples[at + 2];
  return b + (part / 2) * (c - a + part * (2 * a - 5 * b + 4 * c - d + part * (3 * (b - c) + d - a)));
}
