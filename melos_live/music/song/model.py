"""The song model holds what real songs teach, as tables of log probabilities."""

from dataclasses import dataclass

from melos_live.contour.units import Floats

MODES = ("major", "minor")
CADENCES = ("open", "closed", "final")
WIDEST = 7  # Degrees: no interval is wider than an octave.
ARCH_POINTS = 6
LONGEST = 12  # Half pulses, of a note inside a line.


@dataclass(frozen=True, slots=True)
class SongModel:
    """A song model counts in degrees of the scale, from 0 for the tonic, so that it serves every mode.

    An interval is indexed by its degrees plus `WIDEST`. A foot runs from one strong place to the next, and
    has two or three pulses, a pulse being the usual note.
    """

    openings: Floats  # (mode, degree) of a tune's first note
    moves: Floats  # (mode, degree, interval that led to it, next interval)
    cadences: Floats  # (mode, cadence, degree, interval that led to it) of a line's last note
    downbeats: Floats  # (mode, degree): how much likelier it is on a downbeat than anywhere
    arches: Floats  # (cadence, point along a line): semitones above the song's mean
    lengths: Floats  # (pulses in the foot - 2, half pulses into the foot, half pulses of length - 1)
