"""What is usual for the person speaking, and how a syllable stands out from it."""

from collections import deque
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from melos_live.contour import dct
from melos_live.contour.units import Floats, to_pitch
from melos_live.hearing.heard import Habits
from melos_live.score import Boundary, Syllable

MAJOR_PAUSE = 0.15
MINOR_PAUSE = 0.06
USUAL_VELOCITY = 0.6
_MEMORY = 60  # syllables, about fifteen seconds of speech
_LONGEST_SPOKEN = 0.8


@dataclass(frozen=True, slots=True)
class Sounded:
    """A syllable as measured. `loudness` is its peak in dB."""

    start: float
    duration: float
    pause: float
    pitch: float
    contour: tuple[float, ...]
    loudness: float


def stylize(hertz: Floats, otherwise: float) -> tuple[float, tuple[float, ...]]:
    """The mean and contour of a syllable's frames, smoothed by keeping a few cosines: more for a long one."""
    voiced = np.flatnonzero(hertz)
    if not len(voiced):
        return otherwise, (otherwise,) * 5
    order = min(3 + len(hertz) // 15, 32)
    weights = dct.stylize(np.interp(np.arange(len(hertz)), voiced, to_pitch(hertz[voiced])), order)
    return float(weights[0]), tuple(dct.restore(weights, np.linspace(0, 1, 2 * order - 1)).tolist())


class SpeakerProfile:
    """Judges each syllable against the last few, by rule."""

    def __init__(self) -> None:
        self._recent: deque[Sounded] = deque(maxlen=_MEMORY)
        self._phrase = 0
        self._since_boundary = 0
        self._accented = False
        self.habits: Habits | None = None  # until there are a few syllables to go by

    def forget(self) -> None:
        """Starts afresh, for another speaker. Phrases count on."""
        self._recent.clear()
        self.habits = None

    def remember(self, sounded: Sounded) -> None:
        self._recent.append(sounded)
        if len(self._recent) < 3:
            return
        pitches = [sounded.pitch for sounded in self._recent]
        key = median(pitches)
        spread = fmean(min(abs(pitch - key), 12) ** 2 for pitch in pitches) ** 0.5
        rate = 1 / fmean(min(past.duration, _LONGEST_SPOKEN) for past in self._recent)
        self.habits = Habits(key, spread, rate)

    def judge(self, sounded: Sounded, *, may_accent: bool = True, ends_word: bool = True) -> Syllable:
        """The syllable with its accent, boundary and velocity, but no text. It is then remembered."""
        others = self._recent or [sounded]
        habits = self.habits or Habits(others[-1].pitch, 2.0, 4.5)
        louder = sounded.loudness - median(past.loudness for past in others)
        longer = float(np.log2(sounded.duration * habits.rate))
        before = (others[-1].pitch + habits.key) / 2
        higher = (max(sounded.contour[1:]) - before) / max(habits.range, 1.5)
        accent = (
            may_accent and 0.6 * higher + louder / 5 + 0.7 * min(longer, 0.7) > 0.7 + 0.5 * self._accented
        )

        boundary: Boundary = "none"
        if sounded.pause >= MAJOR_PAUSE - 1e-9:
            boundary = "major"
        elif ends_word and (sounded.pause >= MINOR_PAUSE or (longer > 0.55 and self._since_boundary >= 2)):
            boundary = "minor"
        syllable = Syllable(
            text="",
            phonemes="",
            span=(0, 0),
            phrase=self._phrase,
            accent=accent,
            boundary=boundary,
            start=sounded.start,
            duration=sounded.duration,
            pause=sounded.pause,
            pitch=sounded.pitch,
            contour=sounded.contour,
            velocity=min(max(USUAL_VELOCITY + louder / 30, 0.1), 1.0),
        )
        self._phrase += boundary == "major"
        self._since_boundary = self._since_boundary + 1 if boundary == "none" else 0
        self._accented = accent
        self.remember(sounded)
        return syllable
