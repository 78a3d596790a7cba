"""This module chooses a voice's clef, and spells its notes."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from melos_live.music.keys import FIFTHS


class Clef(NamedTuple):
    sign: str
    line: int
    octave_change: int = 0


class SpelledPitch(NamedTuple):
    step: str
    alter: int
    octave: int


_TREBLE, _BASS = Clef("G", 2), Clef("F", 4)
_CLEFS = {"soprano": _TREBLE, "alto": _TREBLE, "tenor": Clef("G", 2, -1), "bass": _BASS}
_CLEFS |= {"violin": _TREBLE, "viola": Clef("C", 3), "cello": _BASS}


def clef_for(notes: Sequence[float], name: str = "") -> Clef:
    """Gives the clef of a named singer or instrument. Others get the one that needs fewest ledger lines."""
    if name in _CLEFS:
        return _CLEFS[name]
    middle = median(notes)
    if name == "chords":  # A keyboard has no clef that sounds an octave away.
        return _BASS if middle < 62 else _TREBLE
    if middle < 56:
        return Clef("F", 4, -(middle < 38))
    is_tenor = middle < 61 or (middle < 64 and min(notes) < 55)
    return Clef("G", 2, -1 if is_tenor else int(middle > 84))


def spelled(note: int, key: int, is_minor: bool = False) -> SpelledPitch:
    """The name nearest to the key on the line of fifths, with no double sharp or flat.

    >>> spelled(70, 0), spelled(70, 5)
    (SpelledPitch(step='B', alter=-1, octave=4), SpelledPitch(step='A', alter=1, octave=4))
    """
    flattest = min(max(key - 3 + is_minor, -8), 1)
    alter, letter = divmod((7 * note - flattest) % 12 + flattest + 1, 7)
    return SpelledPitch(FIFTHS[letter], alter, (note - alter) // 12 - 1)


def signature(key: int) -> dict[str, int]:
    """How the key signature alters each letter."""
    return {letter: (key + 6 - place) // 7 for place, letter in enumerate(FIFTHS)}
