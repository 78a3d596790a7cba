"""This module reads scales, and draws speech to them."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from melos_live.errors import InputError, nearest
from melos_live.music.melisma import notes_under_contour, without_repeats
from melos_live.score import Note, Syllable

SCALES: dict[str, tuple[float, ...]] = {
    "major": (0, 2, 4, 5, 7, 9, 11),
    "minor": (0, 2, 3, 5, 7, 8, 10),
    "harmonic-minor": (0, 2, 3, 5, 7, 8, 11),
    "melodic-minor": (0, 2, 3, 5, 7, 9, 11),
    "dorian": (0, 2, 3, 5, 7, 9, 10),
    "phrygian": (0, 1, 3, 5, 7, 8, 10),
    "lydian": (0, 2, 4, 6, 7, 9, 11),
    "mixolydian": (0, 2, 4, 5, 7, 9, 10),
    "locrian": (0, 1, 3, 5, 6, 8, 10),
    "pentatonic": (0, 2, 4, 7, 9),
    "minor-pentatonic": (0, 3, 5, 7, 10),
    "blues": (0, 3, 5, 6, 7, 10),
    "hirajoshi": (0, 2, 3, 7, 8),
    "whole-tone": (0, 2, 4, 6, 8, 10),
    "octatonic": (0, 2, 3, 5, 6, 8, 9, 11),
    "chromatic": tuple(range(12)),
    "quarter-tone": tuple(step / 2 for step in range(24)),
}
_SYNONYMS = {"ionian": "major", "aeolian": "minor", "major-pentatonic": "pentatonic"}
_NOTE = re.compile(r"([a-g])([#♯b♭]?)(-1|\d?)")
_SHORT_KEY = re.compile(r"([A-Ga-g][#♯b♭]?)(m|min|M|maj)")
_LETTERS = dict(zip("cdefgab", SCALES["major"], strict=True))
MAX_DEGREES = 1200
_TUNING = "tuning"
_LONGEST_NAME = 1000  # Characters; OSC receivers cut longer strings.


@dataclass(frozen=True, slots=True)
class Scale:
    """A scale holds the notes that are `degrees` semitones above `root`, and repeats every `period`."""

    name: str = field(compare=False)
    degrees: tuple[float, ...]
    root: float = 60.0
    period: float = 12.0

    def spelled(self) -> tuple[str | float, ...]:
        """What `parse_scale` reads back: the name if that says it all, or else the tuning itself.

        >>> Scale("fifths.scl", (0.0, 7.02), 62.0).spelled()
        ('tuning', 'fifths', 62.0, 12.0, 0.0, 7.02)
        """
        with suppress(InputError):
            if len(self.name) <= _LONGEST_NAME and parse_scale(self.name.split()) == self:
                return (self.name,)
        label = re.sub(r"\W+", "-", re.sub(rf"(?i)^{_TUNING} |\.scl$", "", self.name))[:40] or "scale"
        return (_TUNING, label, *map(float, (self.root, self.period, *self.degrees)))

    def nearest(self, pitch: float) -> float:
        """The closest note of the scale, within MIDI's range if a neighbour is."""
        below = pitch - min((pitch - self.root - degree) % self.period for degree in self.degrees)
        above = pitch + min((self.root + degree - pitch) % self.period for degree in self.degrees)
        note = min(below, above, key=lambda note: (not 0 <= note <= 127, abs(note - pitch)))
        return round(min(max(note, 0.0), 127.0), 9)

    def snap(self, syllable: Syllable, strength: float) -> Syllable:
        """Draws each of the syllable's notes to the scale: at full strength each is flat."""
        free = 1 - strength
        nearest = {it: self.nearest(it) for it in (syllable.pitch, *(note.pitch for note in syllable.notes))}
        points = zip(notes_under_contour(syllable), syllable.contour, strict=True)
        notes = [Note(place, nearest[pitch] * strength + pitch * free) for place, pitch in syllable.notes]
        return replace(
            syllable,
            pitch=nearest[syllable.pitch] * strength + syllable.pitch * free,
            contour=tuple(nearest[note] * strength + pitch * free for note, pitch in points),
            notes=without_repeats(notes),
        )


@lru_cache(maxsize=256)
def chord_scale(notes: tuple[float, ...]) -> Scale:
    """These MIDI notes in every octave."""
    return Scale("chord", tuple(sorted({note % 12 for note in notes})))


def note_number(name: str) -> float | None:
    """The MIDI note of a name such as "F#" or "Bb2", around middle C if no octave is given."""
    if not (match := _NOTE.fullmatch(name.lower())):
        return None
    letter, accidental, octave = match.groups()
    shift = {"#": 1, "♯": 1, "b": -1, "♭": -1, "": 0}[accidental]
    return float(12 * (int(octave or 4) + 1) + _LETTERS[letter] + shift)


def parse_scale(words: Sequence[str]) -> Scale:
    """Read "D dorian", "Dm", "dorian 62", "0 2 4 7 9", "D 0 3.5 7", "C E G B", or a whole tuning."""
    if words and words[0].lower() == _TUNING:
        return _tuning(words[1:])
    roots, numbers, names = [], [], []
    short = _SHORT_KEY.fullmatch(words[0]) if len(words) == 1 else None
    words = [short[1], "major" if short[2] in ("M", "maj") else "minor"] if short else words
    for word in words:
        if (note := note_number(word)) is not None:
            roots.append(note)
        else:
            try:
                numbers.append(float(word))
            except ValueError:
                names.append(word.lower().replace("_", "-"))
    if not all(math.isfinite(number) and abs(number) <= 127 for number in numbers):
        raise InputError("degrees are semitones, from -127 to 127")
    if names:
        roots, degrees = roots + numbers, _named("-".join(names))
    elif len(roots) > 1 and not numbers:
        roots, degrees = roots[:1], tuple(sorted({(note - roots[0]) % 12 for note in roots}))
    else:
        degrees = tuple(sorted({number % 12 for number in numbers}))
    if len(roots) > 1 or not 0 < len(degrees) <= MAX_DEGREES:
        raise InputError(
            "give one root with a name or degrees, or notes alone: 'D dorian', 'D 0 3 7' or 'D F A'"
        )
    return Scale(" ".join(words), degrees, roots[0] if roots else 60.0)


def _tuning(words: Sequence[str]) -> Scale:
    try:
        root, period, *degrees = map(float, words[1:])
    except ValueError:
        root, period, degrees = 0.0, 0.0, []
    finite = all(abs(number) < 1e6 for number in (root, period, *degrees))
    if not (finite and period > 0.009 and 0 < len(degrees) <= MAX_DEGREES):
        raise InputError(
            "a tuning is a name, a root, a period and degrees, as in 'tuning fifths 62 12 0 7.02'"
        )
    steps = tuple(sorted({degree % period for degree in degrees}))
    return Scale(f"{_TUNING} {words[0][:40]}", steps, root, period)


def _named(name: str) -> tuple[float, ...]:
    if degrees := SCALES.get(_SYNONYMS.get(name, name)):
        return degrees
    if name.endswith(".scl"):
        raise InputError("a Scala file can only be given on the command line or in the show file")
    raise InputError(f"there is no scale {name[:40]!r}; the nearest is {nearest(name, SCALES)!r}")
