"""This module lets a sound that makes one note at a time play a chord."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.score import Syllable


def sing_chord(syllable: Syllable, sing: Callable[[int, Syllable], Floats]) -> Floats:
    """Sums the syllable and its `chord`, as loud as one note. `sing` is told which it is, from the lowest."""
    if not syllable.chord:
        return sing(0, syllable)
    notes = [replace(syllable, chord=())]
    notes += [replace(notes[0], pitch=it, contour=(it,) * 5, notes=()) for it in syllable.chord]
    sounds = [sing(rank, note) for rank, note in enumerate(notes)]
    total = np.zeros(max(map(len, sounds)))
    for sound in sounds:
        total[: len(sound)] += sound
    return total / len(sounds) ** 0.5
