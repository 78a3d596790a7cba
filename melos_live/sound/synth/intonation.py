"""This module adds to a planned pitch what a singer would: glides, a slight drift, and vibrato."""

import numpy as np

from melos_live.contour.units import Floats
from melos_live.music.melisma import timed_notes
from melos_live.score import Syllable

VIBRATO_RATE = 5.5
VIBRATO_GROWN = 0.9  # Seconds into a note.
_VIBRATO_BEGINS, _VIBRATO_DEPTH = 0.25, 0.16  # Seconds, and semitones to either side.
_DRIFT_RATES, _DRIFT_DEPTHS = np.array([[0.6], [1.7], [3.1]]), np.array([0.025, 0.015, 0.01])
_GLIDE, _MOST_GLIDE = 0.06, 0.25  # Seconds, and the share of a note.


def sung_pitches(
    syllable: Syllable, times: Floats, before: float | None, chance: np.random.Generator
) -> Floats:
    """The pitch at these seconds of the syllable. `before` is that of a note which it joins."""
    if syllable.notes:
        pitches = np.array([syllable.pitch_at(when) for when in times])
    else:
        pitches = np.interp(times, np.linspace(0, syllable.duration, len(syllable.contour)), syllable.contour)
    # Rounding the corners turns each step within the syllable into a glide.
    reach = max(round(_GLIDE / 2 / times[1]), 1)
    window = np.hanning(2 * reach + 1)
    pitches = np.convolve(np.pad(pitches, reach, "edge"), window / window.sum(), "valid")
    if before is not None:
        gone = np.minimum(times / min(_GLIDE, _MOST_GLIDE * syllable.duration), 1)
        pitches += (before - pitches[0]) * (0.5 + 0.5 * np.cos(np.pi * gone))
    age = times.copy()
    for start, _, _ in timed_notes(syllable):
        age[times >= start] = times[times >= start] - start
    depth = np.interp(age, (_VIBRATO_BEGINS, VIBRATO_GROWN), (0, _VIBRATO_DEPTH))
    pitches += depth * np.sin(2 * np.pi * (VIBRATO_RATE * times + chance.random()))
    pitches += _DRIFT_DEPTHS @ np.sin(2 * np.pi * (_DRIFT_RATES * times + chance.random((3, 1))))
    return np.clip(pitches, 0, 127)
