"""This module finds the major or minor key that lies nearest to a speaker's notes. It is a rule."""

from collections.abc import Sequence

import numpy as np

from melos_live.music.melisma import timed_notes
from melos_live.music.scale import Scale, parse_scale
from melos_live.score import Syllable

# Each is spelled with the fewer accidentals.
_KEYS = tuple(
    parse_scale([root, mode])
    for mode, roots in (("major", "C Db D Eb E F Gb G Ab A Bb B"), ("minor", "C C# D Eb E F F# G G# A Bb B"))
    for root in roots.split()
)
_LONGEST = 0.4  # Seconds of a note that count.
# What the tonic triad's share of the time, and an ending on the tonic, are worth in semitones.
_TRIAD, _ENDING = 0.15, 0.03


def fit_key(syllables: Sequence[Syllable]) -> tuple[Scale, float]:
    """Gives the key, and the mean semitones from the notes to it. Long and loud notes count the most."""
    notes = [
        (pitch, min(end - start, _LONGEST) * (0.1 + it.velocity) * (1 + it.accent) + 1e-9)
        for it in syllables
        for start, end, pitch in timed_notes(it)
    ]
    pitches, weights = np.array(notes).T
    weights /= weights.sum()

    def judged(key: Scale) -> tuple[float, float]:
        distances = np.abs((pitches[:, None] - key.root - np.array(key.degrees) + 6) % 12 - 6)
        degrees, miss = distances.argmin(axis=1), float(weights @ distances.min(axis=1))
        triad = float(weights @ np.isin(degrees, (0, 2, 4)))
        return miss - _TRIAD * triad - _ENDING * (degrees[-1] == 0), miss

    best = min(_KEYS, key=judged)
    return best, judged(best)[1]
