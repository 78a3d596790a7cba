"""This module reads and names chords as musicians write them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from melos_live.errors import InputError
from melos_live.music.scale import note_number

_SYMBOL = re.compile(r"([A-Ga-g][#b]?)(.*?)(?:/([A-Ga-g][#b]?))?")
_PIECE = re.compile(
    r"(?P<major>(?i:maj)|Ma?|ma(?!dd)|[Δ∆△^])|(?P<minor>(?i:min)|mi|m|-)|(?P<dim>dim|[°ºo](?!mit))|(?P<half>[øØ])"
    r"|(?P<aug>aug|\+)|sus(?P<sus>[24]?)|(?:no|omit)(?P<omit>[35])|(?P<alt>alt)"
    r"|(?P<how>add[#b]?|[#b/]|)(?P<number>13|11|[245679])"
)
_STEPS = {2: 2, 4: 5, 5: 7, 6: 9, 7: 10, 9: 14, 11: 17, 13: 21}
# The suffix that Melos writes, and MusicXML's word for it.
_KINDS = {
    (0, 4, 7): ("", "major"),
    (0, 3, 7): ("m", "minor"),
    (0, 3, 6): ("dim", "diminished"),
    (0, 4, 8): ("aug", "augmented"),
    (0, 4, 7, 10): ("7", "dominant"),
    (0, 4, 7, 11): ("maj7", "major-seventh"),
    (0, 3, 7, 10): ("m7", "minor-seventh"),
    (0, 3, 6, 10): ("m7b5", "half-diminished"),
    (0, 3, 6, 9): ("dim7", "diminished-seventh"),
    (0, 3, 7, 11): ("mMaj7", "major-minor"),
    (0, 4, 7, 9): ("6", "major-sixth"),
    (0, 3, 7, 9): ("m6", "minor-sixth"),
    (0, 5, 7): ("sus4", "suspended-fourth"),
    (0, 2, 7): ("sus2", "suspended-second"),
    (0, 7): ("5", "power"),
    (0, 4, 7, 10, 14): ("9", "dominant-ninth"),
    (0, 4, 7, 11, 14): ("maj9", "major-ninth"),
    (0, 3, 7, 10, 14): ("m9", "minor-ninth"),
}


@dataclass(frozen=True, slots=True)
class Chord:
    """A chord has `intervals` in semitones above its `root`. The root and the `bass` are pitch classes."""

    symbol: str
    root: int
    intervals: tuple[int, ...]
    bass: int

    @property
    def classes(self) -> tuple[int, ...]:
        """Gives its pitch classes from the root up, and then a bass that is foreign to it."""
        return tuple(dict.fromkeys((*((self.root + it) % 12 for it in self.intervals), self.bass)))

    @property
    def notes(self) -> tuple[float, ...]:
        """Gives it in close position, on a bass in the octave below middle C.

        >>> parse_chord("C/E").notes
        (52.0, 55.0, 60.0)
        """
        return tuple(sorted(48.0 + self.bass + (it - self.bass) % 12 for it in self.classes))

    @property
    def spelling(self) -> tuple[str, str, str]:
        """Gives the root, the suffix and any bass, as they are written."""
        match = _SYMBOL.fullmatch(self.symbol)
        assert match
        return match[1], match[2], match[3] or ""

    @property
    def kind(self) -> str:
        """Gives MusicXML's word for it, or for as much of it as has one."""
        stems = (self.intervals[:size] for size in range(len(self.intervals), 2, -1))
        return next((_KINDS[it][1] for it in (self.intervals, *stems) if it in _KINDS), "other")


def parse_chord(word: str) -> Chord:
    """Reads a symbol such as Dm, Bb, F#m7b5, C/E or Gsus4. Raises InputError."""
    match = _SYMBOL.fullmatch(word.replace("♯", "#").replace("♭", "b"))
    intervals = _intervals(match[2]) if match and len(word) <= 24 else None
    if not (match and intervals):
        raise InputError(f"{word[:24]!r} is no chord symbol; write them as in 'Dm Bb F/A Gsus4 A7'")
    root, bass = match[1].capitalize(), (match[3] or "").capitalize()
    symbol = root + match[2] + (f"/{bass}" if bass else "")
    return Chord(symbol, _class_of(root), intervals, _class_of(bass or root))


def is_symbol(word: str) -> bool:
    try:
        parse_chord(word)
    except InputError:
        return False
    return True


def chord_on(root: int, intervals: tuple[int, ...], tonic: int = 0, minor: bool = False) -> Chord:
    """Gives a common chord, spelled as in this key."""
    return Chord(_name(root, tonic, minor) + _KINDS[intervals][0], root % 12, intervals, root % 12)


@lru_cache(maxsize=256)
def chord_of(notes: tuple[float, ...]) -> Chord:
    """Names the chord of these notes. One with no common name is called after its lowest note."""
    classes = list(dict.fromkeys(round(note) % 12 for note in sorted(notes)))
    for root in classes:
        if (intervals := _above(root, classes)) in _KINDS:
            return chord_on(root, intervals)
    return Chord(f"{_name(classes[0], 0, False)}(...)", classes[0], _above(classes[0], classes), classes[0])


def _above(root: int, classes: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted((it - root) % 12 for it in classes))


def _class_of(name: str) -> int:
    return int(note_number(name) or 0) % 12


def _name(pitch: int, tonic: int, minor: bool) -> str:
    """Takes the spelling that lies nearest to the key on the line of fifths, where C is 0."""
    signature = ((tonic + 3 * minor) * 7 + 5 + minor) % 12 - 5 - minor
    lowest = signature - 3
    place = (pitch * 7 - lowest) % 12 + lowest + 1
    return "FCGDAEB"[place % 7] + ("b" if place < 0 else "#" if place > 6 else "")


def _intervals(suffix: str) -> tuple[int, ...] | None:
    tones, seventh = {1: 0, 3: 4, 5: 7}, 10
    # After a number, - and + are a flat and a sharp.
    rest = re.sub(r"(?<=[\d(])([-+])(?=\d)", lambda it: "b" if it[1] == "-" else "#", suffix)
    rest = re.sub(r"[(),]", "", rest).replace("69", "6/9")
    if rest == "5":
        return (0, 7)
    while rest:
        if not (piece := _PIECE.match(rest)):
            return None
        rest = rest[piece.end() :]
        match piece.lastgroup:
            case "major":
                seventh = 11
                tones |= {7: 11} if piece[0] in "Δ∆△^" else {}
            case "minor":
                tones[3] = 3
            case "dim":
                tones, seventh = tones | {3: 3, 5: 6}, 9
            case "half":
                tones |= {3: 3, 5: 6, 7: 10}
            case "aug":
                tones[5] = 8
            case "sus":
                tones[3] = 2 if piece["sus"] == "2" else 5
            case "omit":
                tones.pop(int(piece["omit"]), None)
            case "alt":
                tones |= {5: 8, 7: 10, 9: 15}
            case _:
                number, how = int(piece["number"]), piece["how"]
                if not how and number >= 7:
                    tones |= {7: seventh} | ({9: 14} if number > 7 else {})
                if not how and number == 4:
                    tones.pop(3, None)
                if how or number != 7:
                    tones[number] = _STEPS[number] + how.endswith("#") - how.endswith("b")
    return tuple(sorted(set(tones.values())))
