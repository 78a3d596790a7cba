"""This module scores the chords that a band would play, which change only on a tune's strong notes."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from melos_live.music.harmony.model import BandModel, Floats
from melos_live.music.harmony.values import BAR_LINE, STRONG, TuneNote

_AROUND = range(-3, 5)  # The stretches that a chord is chosen by, counted from its own.
_OWN = 3 * 12 + 4
INPUTS = len(_AROUND) * _OWN + 3 * 12 + 1


def stretch_starts(notes: Sequence[TuneNote]) -> list[int]:
    """A stretch runs from one strong note, or from the first note, to the next strong one."""
    return [at for at, note in enumerate(notes) if not at or note.weight in STRONG]


def inputs_of(notes: Sequence[TuneNote], tonic: int, minor: bool) -> Floats:
    """Gives a row for each stretch: the degrees in it and in those around it, and the mode."""
    starts, usual = stretch_starts(notes), median(note.length for note in notes) or 1.0
    own = np.zeros((len(starts) + len(_AROUND), _OWN), np.float32)
    extra = np.zeros((len(starts), INPUTS - len(_AROUND) * _OWN), np.float32)
    for index, (start, end) in enumerate(pairwise([*starts, len(notes)])):
        row, inside, first = own[index - _AROUND.start], notes[start:end], notes[start]
        degrees, length = [(it.pitch - tonic) % 12 for it in inside], sum(it.length for it in inside) or 1.0
        for degree, note in zip(degrees, inside, strict=True):
            row[degree] += 2 * note.length / length
        row[[12 + degrees[0], 24 + degrees[-1]]] = 1
        row[36:] = first.weight == BAR_LINE, first.length > 1.9 * usual, len(inside) == 1, 1
        for place, degree in enumerate(degrees[1:4]):
            extra[index, 12 * place + degree] = 1
    extra[:, -1] = minor
    return np.hstack([*(own[step : step + len(starts)] for step in range(len(_AROUND))), extra])


def triad_costs(inputs: Floats, model: BandModel) -> Floats:
    """Gives minus the log probability of each triad for each stretch."""
    scores = np.maximum(inputs @ model.hidden[1:] + model.hidden[0], 0) @ model.out[1:] + model.out[0]
    scores -= scores.max(axis=1, keepdims=True)
    costs: Floats = np.log(np.exp(scores).sum(axis=1, keepdims=True)) - scores
    return costs
