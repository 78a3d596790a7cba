// Moving things by pointer or by arrow key, and sharing a control with the engine's echo.

import { clamp } from "../dom.js";
import { whenAnswered } from "../engine/connection.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SEND_EVERY = 30;
const SETTLE = 400;
const SLIDE = 8; // Pixels.

const inside = (point) => point.map((value) => clamp(value, 0.04, 0.96));

/** `grab(event)` gives the function that a drag calls with each point, or nothing to ignore the drag. */
export function onDrag(area, grab) {
  const moves = new Map();
  function follow(event) {
    const { left, top, width, height } = area.getBoundingClientRect();
    moves.get(event.pointerId)?.(inside([(event.clientX - left) / width, (event.clientY - top) / height]));
  }
  area.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    moves.set(event.pointerId, grab(event));
    area.setPointerCapture(event.pointerId);
    follow(event);
  });
  area.addEventListener("pointermove", follow);
  area.addEventListener("lostpointercapture", (event) => moves.delete(event.pointerId));
}

/**
 * Calls `move` with a finger's place along a fader, from 0 to 1. Left to itself, a tablet moves one fader at a
 * time, and an iPad only by its knob. A finger that sets off up or down is scrolling, and moves nothing.
 */
export function onSlide(node, move) {
  let start = null;
  function follow({ type, clientX }) {
    if (start === null || (type === "pointermove" && Math.abs(clientX - start) < SLIDE)) return;
    const { left, width } = node.getBoundingClientRect();
    const knob = parseFloat(getComputedStyle(node).getPropertyValue("--knob"));
    move(clamp((clientX - left - knob / 2) / (width - knob), 0, 1));
    start = Infinity;
  }
  node.addEventListener(
    "pointerdown",
    (event) => (start = event.pointerType === "touch" ? event.clientX : null),
  );
  node.addEventListener("pointermove", follow);
  node.addEventListener("pointerup", follow);
}

export function onArrows(node, place, move) {
  node.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    move(
      inside(place().map((value, axis) => value + ARROWS[event.key][axis] * (event.shiftKey ? 0.1 : 0.025))),
    );
  });
}

/**
 * A hand on a control. Its values leave at a steady pace, the last one always. While it is `moving`, the
 * engine's echoes are old and must not be shown; `settle` is called when they can be again.
 */
export class Hand {
  moving = false;
  #pacing = null;
  #settling = null;
  #next = null;

  constructor(settle) {
    this.settle = settle;
  }

  move(send) {
    this.moving = true;
    this.#next = send;
    if (!this.#pacing) this.#step();
    clearTimeout(this.#settling);
    const settling = (this.#settling = setTimeout(whenAnswered, SETTLE, () => {
      if (this.#settling !== settling) return;
      this.moving = false;
      this.settle();
    }));
  }

  #step() {
    const send = this.#next;
    this.#next = null;
    this.#pacing = send && setTimeout(() => this.#step(), SEND_EVERY);
    send?.();
  }
}
