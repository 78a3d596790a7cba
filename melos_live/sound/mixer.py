"""Sums clips of sound placed in time into two channels, and keeps the sum from clipping."""

import math
from collections import deque
from dataclasses import dataclass, field

import numpy as np

from melos_live.contour.units import Floats

_FADE = 0.015
_CEILING = 0.7
_RECOVERY = 0.6
_SMOOTHING = 0.02  # Seconds in which a fader's step is mostly made.


@dataclass(slots=True)
class _Clip:
    voice: str
    start: int
    samples: Floats


@dataclass(slots=True)
class _Strip:
    """A voice's gain in each channel, the `goal` that it moves to, and the later goals with their times."""

    gains: Floats
    goal: Floats
    later: deque[tuple[int, Floats]] = field(default_factory=deque)

    def ramp(self, end: int, count: int, share: float) -> Floats:
        """The gains over the `count` samples before `end`, which go this `share` of the way."""
        while self.later and self.later[0][0] < end:
            self.goal = self.later.popleft()[1]
        before, distance = self.gains, self.goal - self.gains
        if not distance.any():
            return before
        self.gains = self.goal if np.abs(distance).max() < 1e-4 else before + share * distance
        return np.linspace(before, self.gains, count)


def channel_gains(gain: float, pan: float) -> Floats:
    """Left and right, at the same power wherever the voice stands.

    >>> channel_gains(1, 0).tolist(), channel_gains(0.5, -1).round(2).tolist()
    ([1.0, 1.0], [0.71, 0.0])
    """
    return gain * np.sqrt([1 - pan, 1 + pan])


def rise(count: int) -> Floats:
    """Half a cosine from 0 to 1, which has no corner to click on."""
    return 0.5 - 0.5 * np.cos(np.pi * (np.arange(count) + 0.5) / max(count, 1))


class Mixer:
    """`position` counts the samples read so far, and is the unit of every time here."""

    def __init__(self, rate: int) -> None:
        self.rate = rate
        self.position = 0
        self._clips: list[_Clip] = []
        self._strips: dict[str, _Strip] = {}
        self._gain = 1.0

    def add(self, voice: str, start: int, samples: Floats) -> None:
        """A clip that comes late starts now: joining it part-way would click."""
        self._clips.append(_Clip(voice, max(start, self.position), samples))

    def set(self, voice: str, at: int, gain: float, pan: float) -> None:
        """Moves a voice's fader from `at`: smoothly if it is sounding, else at once."""
        gains, sounding = channel_gains(gain, pan), any(clip.voice == voice for clip in self._clips)
        if sounding:
            self._strips.setdefault(voice, _Strip(np.ones(2), np.ones(2))).later.append((at, gains))
        else:
            self._strips[voice] = _Strip(gains, gains)

    def forget(self, voice: str) -> None:
        """Its fader goes back to the middle, and what is left of its sound is dropped."""
        if self._strips.pop(voice, None):
            self._clips = [clip for clip in self._clips if clip.voice != voice]

    @property
    def end(self) -> int:
        """Where the last clip ends."""
        return max((clip.start + len(clip.samples) for clip in self._clips), default=self.position)

    def cut(self, voice: str | None, at: int) -> None:
        """Fades one voice, or all, from `at`, and drops what it had not begun by then."""
        at = max(at, self.position)
        fade = rise(round(_FADE * self.rate))[::-1]
        for clip in self._clips:
            if voice in (None, clip.voice):
                kept = at - clip.start
                clip.samples = clip.samples[: kept + len(fade) if kept > 0 else 0].copy()
                ending = clip.samples[max(kept, 0) :]
                ending *= fade[: len(ending)]

    def read(self, count: int) -> Floats:
        """The next (count, 2) samples, all within -1 and 1."""
        block, share = np.zeros((count, 2)), 1 - math.exp(-count / (_SMOOTHING * self.rate))
        begin, self.position = self.position, self.position + count
        voices: dict[str, Floats] = {}
        for clip in self._clips:
            if clip.start < self.position:
                part = clip.samples[max(begin - clip.start, 0) : self.position - clip.start]
                offset = max(clip.start - begin, 0)
                # Voices whose fader was never moved share one sum.
                name = clip.voice if clip.voice in self._strips else ""
                if name not in voices:
                    voices[name] = np.zeros(count)
                voices[name][offset : offset + len(part)] += part
        for name, strip in self._strips.items():
            if name in voices:
                block += voices.pop(name)[:, None] * strip.ramp(self.position, count, share)
            elif strip.later or strip.gains is not strip.goal:
                strip.ramp(self.position, 1, 1.0)
        for rest in voices.values():
            block += rest[:, None]
        self._clips = [clip for clip in self._clips if clip.start + len(clip.samples) > self.position]
        return self._limited(block)

    def _limited(self, block: Floats) -> Floats:
        """Turns a loud choir down within a block and back up slowly; a soft knee rounds off what escapes."""
        peak = float(np.abs(block).max(initial=0.0))
        recovered = self._gain + (1 - self._gain) * min(len(block) / (_RECOVERY * self.rate), 1.0)
        gain = min(recovered, _CEILING / max(peak, _CEILING))
        if min(gain, self._gain) < 0.9999:
            block *= np.linspace(self._gain, gain, len(block))[:, None]
        self._gain = gain
        if peak > _CEILING:
            room = 0.98 - _CEILING
            excess = np.maximum(np.abs(block) - _CEILING, 0.0)
            block -= np.sign(block) * (excess - room * np.tanh(excess / room))
        return block
