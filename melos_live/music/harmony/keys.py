"""This module gives the key in which a tune is harmonised: that of its scale, or the one that it suggests."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from melos_live.music.harmony.model import Floats
from melos_live.music.harmony.values import STRONG, TuneNote
from melos_live.music.scale import SCALES, Scale

PROFILE_ROWS = 6
_MAJOR, _MINOR = (frozenset(map(int, SCALES[name])) for name in ("major", "minor"))
_FROM_EACH_TONIC = (np.arange(12)[:, None] + np.arange(12)) % 12


class Key(NamedTuple):
    """A key's chords are made of its `degrees`, in semitones above the pitch class `tonic`."""

    tonic: int
    minor: bool
    degrees: frozenset[int]


def key_of_scale(scale: Scale) -> Key:
    """A scale with gaps, such as a pentatonic one, borrows the chords of the major or minor that holds it."""
    degrees = frozenset(round(it) % 12 for it in scale.degrees)
    minor = 3 in degrees and 4 not in degrees
    parent = _MINOR if minor else _MAJOR
    return Key(round(scale.root) % 12, minor, degrees | parent if len(degrees) < 7 else degrees)


def key_of_tune(notes: Sequence[TuneNote], weights: Floats) -> Key:
    minor, tonic = divmod(int(np.argmax(weights @ profiles(notes).T)), 12)
    return plain_key(tonic, bool(minor))


def plain_key(tonic: int, minor: bool) -> Key:
    return Key(tonic, minor, _MINOR if minor else _MAJOR)


def profiles(notes: Sequence[TuneNote]) -> Floats:
    """Gives a row for each tonic: the shares of the degrees in all, strong and long notes, and the ends."""
    usual, rows = median(note.length for note in notes), np.zeros((PROFILE_ROWS, 12))
    strong = [note for note in notes if note.weight in STRONG] or notes
    for note in notes:
        rows[0, note.pitch % 12] += min(note.length, 4 * usual)
        rows[1, note.pitch % 12] += note.weight in STRONG
        rows[2, note.pitch % 12] += note.length > 1.9 * usual
    rows[:3] *= 4 / np.maximum(rows[:3].sum(axis=1, keepdims=True), 1e-9)
    rows[3] = rows[0] > 0.04
    rows[4, strong[0].pitch % 12] = 1
    rows[5, notes[-1].pitch % 12] = notes[-1].final
    return rows[:, _FROM_EACH_TONIC].transpose(1, 0, 2).reshape(12, -1)
