"""The harmony model holds what the songs teach about keys, chords and the leading of voices."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Integers = NDArray[np.integer]


@dataclass(frozen=True, slots=True, eq=False)
class ChordModel:
    """This is a conditional random field over triads. Both arrays begin with the mode: major, then minor.

    `features` scores each triad under each feature, and `changes` each pair under each weight of a note.
    """

    features: Floats
    changes: Floats


@dataclass(frozen=True, slots=True, eq=False)
class BandModel:
    """This is a network with one hidden layer, whose first rows are biases. `changes` is by mode."""

    hidden: Floats
    out: Floats
    changes: Floats


@dataclass(frozen=True, slots=True, eq=False)
class PartModel:
    """These are counted in four-part hymns. All but `heights` are costs: minus a log probability."""

    heights: Floats  # By place: the mean pitch and its standard deviation.
    gaps: Floats  # By upper place, lower place and semitones.
    basses: Floats  # By closing a phrase or not, quality, and the tone of the chord in the bass.
    doublings: Floats  # By having a seventh or not, tone of the chord, and how many sing it.
    moves: Floats  # By change of chord or not, place, and semitones.
    tendencies: Floats  # By mode, degree, and kind of move, for the inner parts at a change of chord.
    motions: Floats  # Of the outer parts, when both move: contrary, similar, in fifths or octaves.


@dataclass(frozen=True, slots=True, eq=False)
class HarmonyModel:
    """`keys` scores a tune's profile in each mode. `band` has learned from dance tunes, `hymn` from hymns."""

    keys: Floats
    band: BandModel
    hymn: ChordModel
    parts: PartModel
