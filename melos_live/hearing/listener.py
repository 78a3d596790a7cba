"""A living voice turned into onsets, pitches and syllables as it speaks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import log2

import numpy as np

from melos_live.contour.units import Floats
from melos_live.hearing.heard import Heard, Onset, Pitch, Voiced
from melos_live.hearing.network import NUCLEUS, ONSET, SPEECH, VOICED
from melos_live.hearing.note_follower import NoteFollower
from melos_live.hearing.notes import HELD_TONE, as_heard, is_held_tone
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
from melos_live.hearing.turn_taking import is_voice

_ONSET_ABOVE = 0.35
# An onset must be surer before its syllable has reached the vowel, and for some frames after.
_SURE_ONSET, _SURE_FOR = 0.7, 6
_IDLE_BELOW = 0.2
_NUCLEUS_ABOVE = 0.38
_NUCLEUS_FALL = 0.6  # of that, below which its pulse is over
_SURE_NUCLEUS = 0.6  # enough to start a syllable whose onset was missed
_DIP = 18.0  # dB
_SHORTEST = 10  # frames
_BETWEEN_NUCLEI = 8
_PATIENCE = 25  # frames, for which a syllable waits for its vowel
_HELD = 60  # frames, from which a syllable is a note, and its fading is no sign of another
_LONGEST = 3000
_LONGEST_CONSONANTS = 40
_STALE = 200  # frames with no voice, after which only a voice can start a syllable: a knock cannot
_NEW_VISITOR = 250  # frames of silence, after which the next speaker is measured afresh
_NUCLEUS_LATE = 2  # frames by which the network's pulse follows the start of the vowel
_HEAD_START = 104  # samples, so that a block of one STEP ends just after a frame does, not just before
_MAJOR_FRAMES, _MINOR_FRAMES = round(MAJOR_PAUSE / STEP), round(MINOR_PAUSE / STEP)


@dataclass(slots=True)
class _Open:
    """The syllable being spoken. `quiet` counts the frames of silence at its end.

    `nucleus` is the frame at which the network found its vowel. `voice` counts the frames of a voice.
    """

    start: int
    hertz: list[float] = field(default_factory=list)
    loudness: list[float] = field(default_factory=list)
    notes: NoteFollower = field(default_factory=NoteFollower)
    quiet: int = 0
    voice: int = 0
    nucleus: int | None = None
    peak: float = -200.0
    dip: float = 200.0

    def add(self, hertz: float, loudness: float, speaking: bool) -> None:
        self.hertz.append(hertz)
        self.loudness.append(loudness)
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
        self._frame = self._last_spoken = 0
        self._open: _Open | None = None
        self._pitch, self._velocity = 0.0, USUAL_VELOCITY
        self._unvoiced = _STALE
        self._in_pulse = self._new_nucleus = False

    def push(self, samples: Floats) -> list[Heard]:
        rows = self._tracker.follow(self._resampler.push(samples))
        return [heard for row in rows for heard in self._step(*row)]

    def finish(self) -> list[Heard]:
        """Ends the syllable being spoken, as when the sound stops for good."""
        return list(self._close(MAJOR_PAUSE))

    def _step(self, hertz: float, loudness: float, chances: list[float]) -> Iterator[Heard]:
        self._unvoiced = 0 if hertz else self._unvoiced + 1
        self.idle = not hertz and max(chances[VOICED], chances[ONSET]) < _IDLE_BELOW
        before = self._pitch
        if hertz:
            self._pitch = 69 + 12 * log2(hertz / 440)
        self._follow_nuclei(chances[NUCLEUS])
        if self._starts(hertz > 0, loudness, chances):
            quiet = self._open.quiet if self._open else 0
            yield from self._close(quiet * STEP if quiet >= _MINOR_FRAMES else 0.0)
            if self._frame - self._last_spoken >= _NEW_VISITOR:
                self._speaker.forget()
            self._open = _Open(self._frame)
            yield Onset(self._pitch, self._velocity)
        if hertz:
            yield Pitch(self._pitch)
        if current := self._open:
            consonant = chances[SPEECH] > 0.5 and self._unvoiced < _LONGEST_CONSONANTS
            if self._new_nucleus and current.nucleus is None:
                current.nucleus, self._new_nucleus = self._frame, False
            current.add(hertz, loudness, hertz > 0 or consonant)
            current.voice += hertz > 0 and is_voice(self._pitch - before, chances[SPEECH])
            if hertz and (vowel := current.notes.add(self._pitch, loudness, current.nucleus is not None)):
                yield vowel
            if current.quiet >= _MAJOR_FRAMES:
                yield from self._close(MAJOR_PAUSE)
        self._frame += 1

    def _follow_nuclei(self, chance: float) -> None:
        """A pulse is a new nucleus until a syllable takes it, unless it comes too soon after the last."""
        if chance < _NUCLEUS_ABOVE * _NUCLEUS_FALL:
            self._in_pulse = self._new_nucleus = False
        elif chance > _NUCLEUS_ABOVE and not self._in_pulse:
            last = self._open.nucleus if self._open else None
            self._in_pulse, self._new_nucleus = True, last is None or self._frame - last >= _BETWEEN_NUCLEI

    def _starts(self, voiced: bool, loudness: float, chances: list[float]) -> bool:
        """A syllable has one nucleus: only a sure onset comes before it, and a second one brings an onset."""
        likely = chances[ONSET] > _ONSET_ABOVE and self._unvoiced < _STALE
        if (current := self._open) is None:
            return voiced or likely
        length = len(current.hertz)
        if length >= _LONGEST or (voiced and current.swells_again(loudness)):
            return True
        is_tempted = likely or self._new_nucleus
        if is_tempted and is_held_tone(current.hertz[-HELD_TONE:], current.loudness[-HELD_TONE:]):
            return False
        if current.nucleus is None:
            sure = chances[ONSET] > _SURE_ONSET and length >= _SHORTEST
            return likely and (sure or length >= _PATIENCE)
        if voiced and self._new_nucleus and chances[NUCLEUS] > _SURE_NUCLEUS:
            return True
        needed = _SURE_ONSET + (_ONSET_ABOVE - _SURE_ONSET) * (self._frame - current.nucleus) / _SURE_FOR
        likely = likely and chances[ONSET] > needed
        return likely and (_BETWEEN_NUCLEI <= length < _HELD or current.quiet > _MINOR_FRAMES)

    def _close(self, pause: float) -> Iterator[Heard]:
        if (ended := self._open) is None:
            return
        self._open = None
        frames = max(len(ended.hertz) - (ended.quiet if pause else 0), 1)
        hertz, self._last_spoken = np.array(ended.hertz[:frames]), ended.start + frames
        pitch, contour = stylize(hertz, self._pitch)
        syllable = self._speaker.judge(
            Sounded(ended.start * STEP, frames * STEP, pause, pitch, contour, max(ended.loudness))
        )
        # A hum has no vowel, or one that the network finds much later: its note starts with its voice.
        voice = int(np.argmax(hertz > 0))
        vowel = voice if ended.nucleus is None else ended.nucleus - ended.start - _NUCLEUS_LATE
        vowel = vowel if vowel - voice < _PATIENCE else voice
        syllable = as_heard(syllable, hertz, np.array(ended.loudness[:frames]), vowel * STEP)
        self._velocity = (syllable.velocity + USUAL_VELOCITY) / 2
        yield Voiced(ended.voice * STEP)
        yield syllable
        if habits := self._speaker.habits:
            yield habits
