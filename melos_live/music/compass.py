"""A compass holds a voice between two notes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from melos_live.errors import InputError
from melos_live.music.melisma import with_pitches
from melos_live.music.scale import Scale, note_number
from melos_live.score import Syllable

COMPASSES = {
    "soprano": ("C4", "A5"),
    "alto": ("F3", "D5"),
    "tenor": ("C3", "A4"),
    "bass": ("E2", "C4"),
    "violin": ("G3", "E6"),
    "viola": ("C3", "A5"),
    "cello": ("C2", "A4"),
}
_BELOW, _ABOVE = 3.0, 7.0  # Semitones that a melody needs around its key.


@dataclass(frozen=True, slots=True)
class Compass:
    """A compass runs from the MIDI note `low` to `high`. Only a singer's or an instrument's has a `name`."""

    low: float
    high: float
    name: str = field(default="", compare=False)

    def spelled(self) -> tuple[str | float, ...]:
        return (self.name,) if self.name else (self.low, self.high)

    def shift(self, key: float, *, by_octaves: bool = True) -> float:
        """Gives the semitones that bring a key inside with room around it, or 0 if it has that already.

        It moves by octaves if it may and can, and else to where a voice is at ease.

        >>> Compass(60, 81).shift(52), Compass(60, 81).shift(70), Compass(60, 70).shift(40)
        (12.0, 0.0, 23.0)
        """
        narrowing = min((self.high - self.low) / (_BELOW + _ABOVE), 1.0)
        low, high = self.low + narrowing * _BELOW, self.high - narrowing * _ABOVE
        if low <= key <= high:
            return 0.0
        octaves = math.ceil((low - key) / 12) if key < low else math.floor((high - key) / 12)
        moved = key + 12 * octaves
        return float((moved if by_octaves and low <= moved <= high else (low + high) / 2) - key)

    def clamp(self, pitch: float) -> float:
        return min(max(pitch, self.low), self.high)

    def inside(self, pitch: float, scale: Scale | None) -> float:
        """Gives the pitch, or else the nearest one inside, which is on the scale if any there is."""
        edge = self.clamp(pitch)
        if edge == pitch or not scale:
            return edge
        inward = 1 if edge > pitch else -1
        way = min((inward * (scale.root + it - edge) + 1e-9) % scale.period for it in scale.degrees)
        return self.clamp(round(edge + inward * way, 6)) if way <= self.high - self.low + 1e-6 else edge

    def hold(self, syllable: Syllable, scale: Scale | None = None) -> Syllable:
        """Moves a syllable inside, and cuts off what its contour still has outside."""
        pitches = (syllable.pitch, *syllable.contour, *(note.pitch for note in syllable.notes))
        if self.low <= min(pitches) and max(pitches) <= self.high:
            return syllable
        if syllable.notes:
            return with_pitches(syllable, lambda pitch: self.inside(pitch, scale))
        pitch = self.inside(syllable.pitch, scale)
        return with_pitches(syllable, lambda it: self.clamp(pitch + (it - syllable.pitch)))


ALL_NOTES = Compass(0.0, 127.0)


def parse_compass(words: Sequence[str]) -> Compass:
    """Reads "alto", "C4 A5" or "60 81"."""
    name = words[0].lower() if len(words) == 1 and words[0].lower() in COMPASSES else ""
    try:
        low, high = sorted(map(_note, COMPASSES.get(name, words)))
    except ValueError:
        raise InputError(f"give two notes, as in 'C4 A5', or one of {', '.join(COMPASSES)}") from None
    return Compass(low, high, name)


def _note(word: str) -> float:
    note = note_number(word)
    note = float(word) if note is None else note
    if not 0 <= note <= 127:
        raise ValueError(word)
    return note
