// Ties a widget to one of the engine's controls, and keeps it in step with whoever else moves that.

import { sendTo } from "../engine/connection.js";
import { atomsOf, state, told } from "../engine/state.js";
import { Hand } from "./gestures.js";
import { faderGlide } from "./glide.js";

/**
 * `make(set)` gives the widget. With no `voice`, it plays whichever is selected. The widget's `show` gets the
 * control's atoms, and then any `goal` of a glide with its time of `arrival`, and any `mapped` atoms.
 */
export function bind(control, make, voice) {
  const hand = new Hand(refresh);
  const widget = make(set);

  function set(...atoms) {
    const target = voice ?? state.selected;
    const glides = control.kind === "number" && atoms.length === 1 && typeof atoms[0] === "number";
    hand.move(() => sendTo(target, control.name, ...atoms, ...(glides ? faderGlide() : [])));
  }

  // This also takes back a value that the engine refused.
  function refresh() {
    if (hand.moving || !state.voices.size) return;
    const { goals, mapped } = told("moves", voice);
    const [goal, arrival] = goals?.[control.name] ?? [];
    widget.show(atomsOf(control.name, voice), { goal, arrival, mapped: mapped?.[control.name] });
  }

  return { nodes: widget.nodes, refresh };
}
