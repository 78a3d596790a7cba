"""A voice's clef and key signature, and how its notes are spelled."""

from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from melos_live.music.scale import Scale

_FIFTHS = "FCGDAEB"
_MAJOR = (0, 2, 4, 5, 7, 9, 11)
_IN_KEY = 0.9  # The share of notes that a key must hold before it is written. Speech has none.


class Clef(NamedTuple):
    sign: str
    line: int
    octave_change: int = 0


class SpelledPitch(NamedTuple):
    step: str
    alter: int
    octave: int


def clef_for(notes: Sequence[int]) -> Clef:
    """Treble, a tenor's treble or bass, an octave away for a voice beyond them all."""
    middle = median(notes)
    if middle < 56:
        return Clef("F", 4, -(middle < 38))
    return Clef("G", 2, -1 if middle < 64 else int(middle > 84))


def key_for(notes: Sequence[int], scale: Scale | None) -> int:
    """Sharps, or flats if negative: those of the scale, or else the fewest that hold nearly all the notes.

    >>> key_for([62, 66, 69, 73, 67], None), key_for([62], Scale("D minor pentatonic", (0, 3, 5, 7, 10), 62))
    (2, -1)
    """
    tonic = 0
    if scale and scale.period == 12 and len(scale.degrees) <= 7:
        degrees = {round(degree) % 12 for degree in scale.degrees}
        notes = [round(scale.root) + degree for degree in degrees]
        tonic = round(scale.root) + (3 if 3 in degrees and 4 not in degrees else 0)
    else:
        scale = None
    classes = Counter(note % 12 for note in notes)
    home = (7 * tonic + 5) % 12 - 5
    held = {fifths: sum(classes[(7 * fifths + it) % 12] for it in _MAJOR) for fifths in range(-6, 7)}
    best = max(held, key=lambda fifths: (held[fifths], -abs(fifths - home), -abs(fifths)))
    return (
        best if scale or (len(classes) >= 5 and len(notes) >= 5 and held[best] >= _IN_KEY * len(notes)) else 0
    )


def spelled(note: int, key: int) -> SpelledPitch:
    """The name nearest to the key on the line of fifths, with no double sharp or flat.

    >>> spelled(70, 0), spelled(70, 5)
    (SpelledPitch(step='B', alter=-1, octave=4), SpelledPitch(step='A', alter=1, octave=4))
    """
    flattest = min(max(key - 3, -8), 1)
    alter, letter = divmod((7 * note - flattest) % 12 + flattest + 1, 7)
    return SpelledPitch(_FIFTHS[letter], alter, (note - alter) // 12 - 1)


def signature(key: int) -> dict[str, int]:
    """How the key signature alters each letter."""
    return {letter: (key + 6 - place) // 7 for place, letter in enumerate(_FIFTHS)}
