"""This module fits the small network that names a band's chord, and counts how such chords follow on."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.special import softmax

from melos_live.music.harmony.band import INPUTS, inputs_of, stretch_starts
from melos_live.music.harmony.chord_finding import TRIADS
from melos_live.music.harmony.model import BandModel, Floats, Integers
from melos_live.training.harmony.labels import UNKNOWN, Labelled

_HIDDEN, _EPOCHS, _BATCH, _RATE = 128, 8, 256, 0.004
_INPUTS_KEPT, _HIDDEN_KEPT = 0.8, 0.6  # Dropout.
_PIECE = 64  # Notes. The engine sees a few phrases at a time, so tunes are also learned in pieces.


def fit_band(songs: Sequence[Labelled]) -> BandModel:
    inputs, triads = _examples(songs)
    random = np.random.default_rng(0)
    shapes = (INPUTS + 1, _HIDDEN), (_HIDDEN + 1, len(TRIADS))
    hidden, out = weights = [random.normal(0, 0.05, it).astype(np.float32) for it in shapes]
    means, squares = ([np.zeros_like(it) for it in weights] for _ in range(2))
    order = np.concatenate([random.permutation(len(triads)) for _ in range(_EPOCHS)])
    batches = np.array_split(order, len(order) // _BATCH)

    def dropout(shape: tuple[int, ...], kept: float) -> Floats:
        return (random.random(shape, np.float32) < kept) / np.float32(kept)

    for step, batch in enumerate(batches, 1):
        given = inputs[batch] * dropout((len(batch), INPUTS), _INPUTS_KEPT)
        sums = given @ hidden[1:] + hidden[0]
        gates = (sums > 0) * dropout(sums.shape, _HIDDEN_KEPT)
        error = softmax((sums * gates) @ out[1:] + out[0], axis=1)
        error[np.arange(len(batch)), triads[batch]] -= 1
        back = (error @ out[1:].T) * gates
        slopes = [
            np.vstack([it.sum(axis=0), source.T @ it])
            for source, it in ((given, back), (sums * gates, error))
        ]
        rate = _RATE * (1 - step / len(batches)) * min(step / 100, 1)
        for weight, slope, mean, square in zip(weights, slopes, means, squares, strict=True):  # AdamW
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            weight -= rate * (mean / (np.sqrt(square) + 1e-4) + 0.1 * weight)
    return BandModel(hidden, out, _changes(songs))


def _examples(songs: Sequence[Labelled]) -> tuple[Floats, Integers]:
    """Each tune counts whole with its bars, and in pieces without them."""
    inputs, triads = [], []
    for song in songs:
        free = song.without_bars
        views = [(0, song.notes), *((at, free[at : at + _PIECE]) for at in range(0, len(free), 2 * _PIECE))]
        for offset, notes in views:
            inputs.append(inputs_of(notes, song.song.tonic, song.minor))
            triads += [song.triads[offset + at] for at in stretch_starts(notes)]
    known = np.array(triads) != UNKNOWN
    return np.vstack(inputs)[known], np.array(triads)[known]


def _changes(songs: Sequence[Labelled]) -> Floats:
    """Gives the log of how much likelier each triad is after another than it is at all."""
    counts = np.zeros((2, len(TRIADS), len(TRIADS)))
    for song in songs:
        for one, other in pairwise(song.triads[at] for at in stretch_starts(song.notes)):
            counts[int(song.minor), one, other] += UNKNOWN not in (one, other)
    usual = (counts.sum(axis=1, keepdims=True) + 1) / (counts.sum(axis=(1, 2), keepdims=True) + len(TRIADS))
    counts += 20 * usual
    changes: Floats = np.log(counts / counts.sum(axis=2, keepdims=True) / usual)
    return changes
