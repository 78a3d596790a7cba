"""This module names the key signature of a scale or of a melody."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from melos_live.music.scale import SCALES, Scale

FIFTHS = "FCGDAEB"
_IN_KEY = 0.9  # The share of notes that a key must hold before it is written. Speech has none.
_ROOT = re.compile(r"(?i)(?:^|\s)([a-g])([#♯b♭]?)(?:-1|\d)?m?(?:\s|$)")


class Key(NamedTuple):
    """A key has so many sharps, or flats if `fifths` is negative."""

    fifths: int
    is_minor: bool = False

    @property
    def tonic(self) -> int:
        return (7 * self.fifths + 9 * self.is_minor) % 12

    @property
    def name(self) -> str:
        """The value of `scale` that stands for it.

        >>> Key(-6, True).name, Key(6).name
        ('Eb minor', 'F# major')
        """
        alter, letter = divmod(self.fifths + 1 + 3 * self.is_minor, 7)
        return f"{FIFTHS[letter]}{'#' * alter}{'b' * -alter} {'minor' if self.is_minor else 'major'}"


def key_of_scale(scale: Scale | None) -> Key | None:
    """Gives the signature that holds most of the scale, in sharps or flats as its root was spelled.

    >>> from melos_live.music.scale import parse_scale
    >>> [key_of_scale(parse_scale(it.split())).fifths for it in ("Ab minor", "G# minor", "D dorian")]
    [-7, 5, 0]
    """
    if not scale or scale.period != 12 or len(scale.degrees) > 7:
        return None
    degrees = {round(degree) % 12 for degree in scale.degrees}
    is_minor = 3 in degrees and 4 not in degrees
    home = (7 * (round(scale.root) + 3 * is_minor) + 5 + is_minor) % 12 - 5 - is_minor
    if root := _ROOT.search(scale.name):
        alter = (root[2] in ("#", "♯")) - (root[2] in ("b", "♭"))
        spelled = FIFTHS.index(root[1].upper()) - 1 + 7 * alter - 3 * is_minor
        home = spelled if abs(spelled) <= 7 and (spelled - home) % 12 == 0 else home
    if is_minor and 11 in degrees and 7 in degrees:  # A raised leading note is written as an accidental.
        return Key(home, True)
    held = _held([round(scale.root) + degree for degree in degrees])
    best = max(held, key=lambda fifths: (held[fifths], -abs(fifths - home), -abs(fifths)))
    return Key(best, is_minor and best == home)


def key_of_notes(notes: Sequence[int], marked: Key | None = None) -> Key | None:
    """Gives the `marked` key if it suits the notes, or else one that holds nearly all of them, if any.

    Programs mark C major when they know no better, so the last note decides between major and minor.

    >>> key_of_notes([62, 66, 69, 73, 67]), key_of_notes([69, 72, 71, 69], Key(0))
    (Key(fifths=2, is_minor=False), Key(fifths=0, is_minor=True))
    """
    held, last = _held(notes), notes[-1] % 12
    most = max(held.values())
    is_meant = marked and (marked != Key(0) or held[0] == most or last == 9)
    if marked and is_meant and held[marked.fifths] >= 0.75 * len(notes):
        fifths = marked.fifths
    elif len({note % 12 for note in notes}) >= 5 and most >= _IN_KEY * len(notes):
        closes = {it: last in (Key(it).tonic, Key(it, True).tonic) for it in held if held[it] == most}
        fifths = max(closes, key=lambda it: (closes[it], -abs(it)))
    else:
        return None
    return Key(fifths, marked == Key(fifths, True) or last == Key(fifths, True).tonic)


def _held(notes: Sequence[int]) -> dict[int, int]:
    classes = Counter(note % 12 for note in notes)
    major = [round(degree) for degree in SCALES["major"]]
    return {fifths: sum(classes[(7 * fifths + it) % 12] for it in major) for fifths in range(-7, 8)}
