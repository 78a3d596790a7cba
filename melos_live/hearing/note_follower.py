"""This module tells the notes of a syllable while it is still being spoken or sung."""

from collections import deque
from itertools import pairwise
from statistics import fmean, median

from melos_live.hearing.heard import Vowel
from melos_live.hearing.notes import LARGE_GLIDE, LEAP, SMALLEST_STEP

_SETTLING = 3  # Voiced frames from the vowel on, before its pitch is trusted.
_HUM = 10  # Voiced frames that make a note although no vowel was found.
_SHORTEST = 10  # Frames of a note.
_STEADY, _SWING = 8, 18  # Frames that show a new pitch to be held: plainly, and through a vibrato.
_FADED = 10.0  # dB.


class NoteFollower:
    """A follower takes the voiced frames of one syllable, and says whenever a note starts."""

    def __init__(self) -> None:
        self._note: float | None = None
        self._pitches: deque[float] = deque(maxlen=4 * _SWING)  # Since the note began.
        self._in_vowel, self._peak = 0, -200.0

    def add(self, pitch: float, loudness: float, in_vowel: bool) -> Vowel | None:
        self._pitches.append(pitch)
        self._in_vowel, self._peak = self._in_vowel + in_vowel, max(self._peak, loudness)
        if self._note is None:
            is_due = self._in_vowel >= _SETTLING or len(self._pitches) >= _HUM
            found = Vowel(pitch) if is_due else None
        else:
            is_due = len(self._pitches) >= _SHORTEST and loudness > self._peak - _FADED
            found = _next_note(list(self._pitches), self._note) if is_due else None
        if found:
            self._note = found.pitch
            self._pitches.clear()
        return found


def _next_note(pitches: list[float], note: float) -> Vowel | None:
    # A quick slide between two sung notes is none itself, so a glide counts once it has slowed.
    has_glided = abs(pitches[-1] - note) >= LARGE_GLIDE and abs(pitches[-1] - pitches[-4]) < 0.8
    if has_glided and all(abs(after - before) < LEAP for before, after in pairwise(pitches[-_SHORTEST:])):
        return Vowel(pitches[-1], again=True)
    for count in (_STEADY, _SWING):
        if len(pitches) < count + _SHORTEST:
            break
        last = pitches[-count:]
        pitch = fmean(last)
        if count == _STEADY:
            is_held = max(last) - min(last) < 0.35
        else:
            is_held = abs(pitch - fmean(pitches[-count - 5 : -5])) < 0.15
        if is_held and min(abs(pitch - median(pitches[:-count])), abs(pitch - note)) >= SMALLEST_STEP:
            return Vowel(pitch, again=True)
    # A note that was caught in a scoop or at the top of a vibrato is put right, once it is plainly held.
    if len(pitches) == 2 * _SWING and round(centre := median(pitches)) != round(note):
        is_one_note = abs(fmean(pitches[:_SWING]) - fmean(pitches[_SWING:])) < 0.3
        return Vowel(centre) if is_one_note and abs(centre - note) > 0.4 else None
    return None
