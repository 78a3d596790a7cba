"""Gradients of the ear's two networks, and Adam (Kingma and Ba, 2015) to descend them."""

import numpy as np
from numpy.random import Generator

from melos_live.hearing.network import OUTPUTS, Weights
from melos_live.hearing.spectra import Singles

Gradients = dict[str, Singles]


def _random(random: Generator, *shape: int) -> Singles:
    return random.normal(0, shape[0] ** -0.5, shape).astype(np.float32)


def new_pitch_weights(random: Generator, evidence: int, hidden: int) -> Gradients:
    return {
        "pitch_in": _random(random, evidence, hidden),
        "pitch_bias": np.zeros(hidden, np.float32),
        "pitch_out": _random(random, hidden),
    }


def new_recurrent_weights(random: Generator, features: int, hidden: int) -> Gradients:
    return {
        "in": _random(random, features, hidden),
        "in_bias": np.zeros(hidden, np.float32),
        "gates": _random(random, hidden, 3 * hidden),
        "gate_bias": np.zeros(3 * hidden, np.float32),
        "loop": _random(random, hidden, 3 * hidden),
        "out": _random(random, hidden, OUTPUTS),
        "out_bias": np.zeros(OUTPUTS, np.float32),
    }


def sigmoid(values: Singles) -> Singles:
    return np.asarray(0.5 + 0.5 * np.tanh(0.5 * values))


def pitch_layer(weights: Weights, evidence: Singles) -> Singles:
    hidden: Singles = evidence @ weights["pitch_in"]
    hidden += weights["pitch_bias"]
    return np.maximum(hidden, 0, out=hidden)


def pitch_odds(weights: Weights, evidence: Singles) -> Singles:
    """(frames, bins, evidence) to (frames, bins), each frame summing to 1. All bins share their weights."""
    scores = pitch_layer(weights, evidence) @ weights["pitch_out"]
    odds: Singles = np.exp(scores - scores.max(axis=1, keepdims=True))
    odds /= odds.sum(axis=1, keepdims=True)
    return odds


def input_layer(weights: Weights, inputs: Singles) -> Singles:
    hidden: Singles = np.maximum(inputs @ weights["in"] + weights["in_bias"], 0)
    return hidden


def recur(weights: Weights, drive: Singles, state: Singles) -> tuple[Singles, Singles, Singles, Singles]:
    """One GRU step. Returns the new state, then the gates, candidate and feedback that training needs."""
    size = state.shape[-1]
    feedback = state @ weights["loop"]
    gates = sigmoid(drive[..., : 2 * size] + feedback[..., : 2 * size])
    candidate = np.tanh(drive[..., 2 * size :] + gates[..., size:] * feedback[..., 2 * size :])
    return candidate + gates[..., :size] * (state - candidate), gates, candidate, feedback[..., 2 * size :]


def _product(left: Singles, right: Singles) -> Singles:
    return left.reshape(-1, left.shape[-1]).T @ right.reshape(-1, right.shape[-1])


def pitch_gradients(weights: Weights, evidence: Singles, wanted: Singles) -> Gradients:
    """Of the mean cross-entropy between the odds and `wanted`, (frames, bins)."""
    hidden = pitch_layer(weights, evidence)
    error = ((pitch_odds(weights, evidence) - wanted) / len(wanted))[..., None]
    back = error * weights["pitch_out"] * (hidden > 0)
    return {
        "pitch_in": _product(evidence, back),
        "pitch_bias": back.sum(axis=(0, 1)),
        "pitch_out": _product(hidden, error)[:, 0],
    }


def recurrent_gradients(
    weights: Weights, inputs: Singles, targets: Singles, state: Singles
) -> tuple[Gradients, Singles]:
    """Of the mean logistic loss on the targets that are not negative, by backpropagation through time.

    `inputs` and `targets` are (time, streams, ...). Also returns the last state.
    """
    length, streams, size = len(inputs), *state.shape
    hidden = input_layer(weights, inputs.reshape(length * streams, -1))
    drives = (hidden @ weights["gates"] + weights["gate_bias"]).reshape(length, streams, -1)
    states, steps = [state], []
    for drive in drives:
        state, *step = recur(weights, drive, state)
        states.append(state)
        steps.append(step)
    history = np.array(states)
    chances = sigmoid(history[1:] @ weights["out"] + weights["out_bias"])
    error = (chances - targets) * (targets >= 0) / (length * streams)

    from_outputs = error @ weights["out"].T
    to_drives, to_loop = np.empty_like(drives), np.empty_like(drives)
    back, loop = np.zeros_like(state), np.ascontiguousarray(weights["loop"].T)
    for time in reversed(range(length)):
        gates, candidate, feedback = steps[time]
        keep, reset = gates[:, :size], gates[:, size:]
        back = back + from_outputs[time]
        renewed = back * (1 - keep)
        inner = renewed * (1 - candidate * candidate)
        to_drives[time, :, :size] = renewed * (history[time] - candidate) * keep
        to_drives[time, :, size : 2 * size] = inner * feedback * reset * (1 - reset)
        to_drives[time, :, 2 * size :] = inner
        to_loop[time] = to_drives[time]
        to_loop[time, :, 2 * size :] *= reset
        back = back * keep + to_loop[time] @ loop
    to_hidden = (to_drives.reshape(len(hidden), -1) @ weights["gates"].T) * (hidden > 0)
    gradients = {
        "in": _product(inputs, to_hidden),
        "in_bias": to_hidden.sum(axis=0),
        "gates": _product(hidden, to_drives),
        "gate_bias": to_drives.sum(axis=(0, 1)),
        "loop": _product(history[:-1], to_loop),
        "out": _product(history[1:], error),
        "out_bias": error.sum(axis=(0, 1)),
    }
    return gradients, state


class Adam:
    """Changes `weights` in place, at a rate that falls to nothing over `steps`."""

    def __init__(self, weights: Gradients, rate: float, steps: int, decay: float = 0.0) -> None:
        self._weights, self._rate, self._steps, self._decay = weights, rate, steps, decay
        self._means = {name: np.zeros_like(value) for name, value in weights.items()}
        self._squares = {name: np.zeros_like(value) for name, value in weights.items()}
        self._step = 0

    def descend(self, gradients: Gradients) -> None:
        self._step += 1
        rate = self._rate * min(self._step / 30, 1.0, 1.5 * (1 - self._step / self._steps))
        for name, gradient in gradients.items():
            self._means[name] += 0.1 * (gradient - self._means[name])
            self._squares[name] += 0.01 * (gradient * gradient - self._squares[name])
            spread = np.sqrt(self._squares[name] / (1 - 0.99**self._step)) + 1e-8
            self._weights[name] -= rate * (self._means[name] / spread + self._decay * self._weights[name])
