"""A living voice turned into onsets, pitches and syllables as it speaks."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import log2

import numpy as np

from melos_live.contour.units import Floats
from melos_live.hearing.heard import Heard, Onset, Pitch
from melos_live.hearing.network import ONSET, SPEECH, VOICED
from melos_live.hearing.resampling import Resampler
from melos_live.hearing.speaker import (
    MAJOR_PAUSE,
    MINOR_PAUSE,
    USUAL_VELOCITY,
    Sounded,
    SpeakerProfile,
    stylize,
)
from melos_live.hearing.spectra import RATE, STEP
from melos_live.hearing.tracker import Tracker

_ONSET_ABOVE = 0.38
_IDLE_BELOW = 0.2
_DIP = 18.0  # dB
_STEADY, _WAVERING = 1.0, 8.0  # dB, over the last _SHORTEST frames
_SHORTEST = 10  # frames
_HELD = 60  # frames, from which a syllable is a note, and its fading is no sign of another
_LONGEST = 3000
_LONGEST_CONSONANTS = 40
_STALE = 200  # frames with no voice, after which only a voice can start a syllable: a knock cannot
_HEAD_START = 104  # samples, so that a block of one STEP ends just after a frame does, not just before
_MAJOR_FRAMES, _MINOR_FRAMES = round(MAJOR_PAUSE / STEP), round(MINOR_PAUSE / STEP)


@dataclass(slots=True)
class _Open:
    """The syllable being spoken. `quiet` counts the frames of silence at its end."""

    start: int
    hertz: list[float] = field(default_factory=list)
    loudness: float = -200.0
    quiet: int = 0
    peak: float = -200.0
    dip: float = 200.0

    def add(self, hertz: float, loudness: float, speaking: bool) -> None:
        self.hertz.append(hertz)
        self.loudness = max(self.loudness, loudness)
        self.quiet = 0 if speaking else self.quiet + 1
        # The first frames may be the end of the last vowel.
        if hertz and len(self.hertz) > _SHORTEST and loudness > self.peak:
            self.peak = self.dip = loudness
        self.dip = min(self.dip, loudness)

    def swells_again(self, loudness: float) -> bool:
        """A second vowel, or note, whose onset the network missed."""
        return min(self.peak, loudness) > max(self.dip + _DIP, self.peak - 10)


class Listener:
    """Every `Onset` is followed by one `Syllable`, whose `start` counts from the first sample.

    `idle` says that there is no voice and no sign of one, so the next block is not urgent.
    """

    def __init__(self, rate: int) -> None:
        self._resampler = Resampler(rate, RATE)
        self._tracker = Tracker()
        self._tracker.push(np.zeros(_HEAD_START))
        self._speaker = SpeakerProfile()
        self.idle = False
        self._frame = 0
        self._open: _Open | None = None
        self._pitch, self._velocity = 0.0, USUAL_VELOCITY
        self._unvoiced = _STALE
        self._expecting = False  # ever since the last onset
        self._loudnesses: deque[float] = deque(maxlen=_SHORTEST)

    def push(self, samples: Floats) -> list[Heard]:
        rows = self._tracker.follow(self._resampler.push(samples))
        return [heard for row in rows for heard in self._step(*row)]

    def finish(self) -> list[Heard]:
        """Ends the syllable being spoken, as when the sound stops for good."""
        return list(self._close(MAJOR_PAUSE))

    def _step(self, hertz: float, loudness: float, chances: list[float]) -> Iterator[Heard]:
        self._unvoiced = 0 if hertz else self._unvoiced + 1
        self.idle = not hertz and max(chances[VOICED], chances[ONSET]) < _IDLE_BELOW
        self._loudnesses.append(loudness)
        if hertz:
            self._pitch = 69 + 12 * log2(hertz / 440)
        if self._starts(hertz > 0, loudness, chances[ONSET] > _ONSET_ABOVE):
            quiet = self._open.quiet if self._open else 0
            yield from self._close(quiet * STEP if quiet >= _MINOR_FRAMES else 0.0)
            self._open, self._expecting = _Open(self._frame), True
            yield Onset(self._pitch, self._velocity)
        if hertz:
            yield Pitch(self._pitch)
        if current := self._open:
            consonant = chances[SPEECH] > 0.5 and self._unvoiced < _LONGEST_CONSONANTS
            current.add(hertz, loudness, hertz > 0 or consonant)
            if current.quiet >= _MAJOR_FRAMES:
                yield from self._close(MAJOR_PAUSE)
        self._frame += 1

    def _starts(self, voiced: bool, loudness: float, likely: bool) -> bool:
        # The network has heard only speech, and may expect an onset all through a held note.
        self._expecting = self._expecting and likely
        moves = max(self._loudnesses) - min(self._loudnesses) > (_WAVERING if self._expecting else _STEADY)
        likely = likely and moves and self._unvoiced < _STALE
        if self._open is None:
            return voiced or likely
        if voiced and self._open.swells_again(loudness):
            return True
        length = len(self._open.hertz)
        return length >= _LONGEST or (
            likely and (_SHORTEST <= length < _HELD or self._open.quiet > _MINOR_FRAMES)
        )

    def _close(self, pause: float) -> Iterator[Heard]:
        if (ended := self._open) is None:
            return
        self._open = None
        frames = max(len(ended.hertz) - (ended.quiet if pause else 0), 1)
        pitch, contour = stylize(np.array(ended.hertz[:frames]), self._pitch)
        syllable = self._speaker.judge(
            Sounded(ended.start * STEP, frames * STEP, pause, pitch, contour, ended.loudness)
        )
        self._velocity = (syllable.velocity + USUAL_VELOCITY) / 2
        yield syllable
        if habits := self._speaker.habits:
            yield habits
