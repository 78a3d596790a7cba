"""The ear's two networks on whole batches, their gradients, and the optimizer that descends them."""

import numpy as np
from numpy.random import Generator

from melos_live.hearing.network import OUTPUTS, Weights
from melos_live.hearing.spectra import Singles

Gradients = dict[str, Singles]
_AXES_REVIEW = 30  # steps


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


class Soap:
    """Adam along the principal axes of each matrix's gradients (SOAP), which needs fewer steps than Adam.

    Changes `weights` in place, at a rate that falls to nothing over `steps`.
    """

    def __init__(self, weights: Gradients, rate: float, steps: int, decay: float = 0.0) -> None:
        self._weights, self._rate, self._steps, self._decay = weights, rate, steps, decay
        self._means = {name: np.zeros_like(value) for name, value in weights.items()}
        self._squares = {name: np.zeros_like(np.atleast_2d(value)) for name, value in weights.items()}
        self._axes = {name: (_Axes(len(each)), _Axes(len(each.T))) for name, each in self._squares.items()}
        self._step = 0

    def descend(self, gradients: Gradients) -> None:
        self._step += 1
        rate = self._rate * min(self._step / 30, 1.0, 1.5 * (1 - self._step / self._steps))
        for name, gradient in gradients.items():
            weights, mean, square = self._weights[name], self._means[name], self._squares[name]
            matrix, (rows, columns) = np.atleast_2d(gradient), self._axes[name]
            left, right = rows.follow(matrix, self._step), columns.follow(matrix.T, self._step)
            mean += 0.08 * (gradient - mean)
            square += 0.02 * ((left.T @ matrix @ right) ** 2 - square)
            spread = np.sqrt(square / (1 - 0.98**self._step)) + 1e-8
            turned = np.clip(left.T @ np.atleast_2d(mean) @ right / spread, -1, 1)
            weights -= rate * ((left @ turned @ right.T).reshape(weights.shape) + self._decay * weights)


class _Axes:
    """The eigenvectors of the running covariance of a gradient's rows."""

    def __init__(self, size: int) -> None:
        self._covariance = np.zeros((size, size), np.float32)
        self._vectors: Singles = np.eye(size, dtype=np.float32)

    def follow(self, gradient: Singles, step: int) -> Singles:
        self._covariance += 0.02 * (gradient @ gradient.T - self._covariance)
        if step in (1, 4, 12) or not step % _AXES_REVIEW:
            self._vectors = np.linalg.eigh(self._covariance)[1]
        return self._vectors
