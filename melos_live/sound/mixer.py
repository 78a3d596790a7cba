"""Sums clips of sound placed in time, and keeps the sum from clipping."""

from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats

_FADE = 0.015
_CEILING = 0.7
_RECOVERY = 0.6


@dataclass(slots=True)
class _Clip:
    voice: str
    start: int
    samples: Floats


def rise(count: int) -> Floats:
    """Half a cosine from 0 to 1, which has no corner to click on."""
    return 0.5 - 0.5 * np.cos(np.pi * (np.arange(count) + 0.5) / max(count, 1))


class Mixer:
    """`position` counts the samples read so far, and is the unit of every time here."""

    def __init__(self, rate: int) -> None:
        self.rate = rate
        self.position = 0
        self._clips: list[_Clip] = []
        self._gain = 1.0

    def add(self, voice: str, start: int, samples: Floats) -> None:
        """A clip that comes late starts now: joining it part-way would click."""
        self._clips.append(_Clip(voice, max(start, self.position), samples))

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
        """The next `count` samples, all within -1 and 1."""
        block = np.zeros(count)
        begin, self.position = self.position, self.position + count
        for clip in self._clips:
            if clip.start < self.position:
                part = clip.samples[max(begin - clip.start, 0) : self.position - clip.start]
                offset = max(clip.start - begin, 0)
                block[offset : offset + len(part)] += part
        self._clips = [clip for clip in self._clips if clip.start + len(clip.samples) > self.position]
        return self._limited(block)

    def _limited(self, block: Floats) -> Floats:
        """Turns a loud choir down within a block and back up slowly; a soft knee rounds off what escapes."""
        peak = float(np.abs(block).max(initial=0.0))
        recovered = self._gain + (1 - self._gain) * min(len(block) / (_RECOVERY * self.rate), 1.0)
        gain = min(recovered, _CEILING / max(peak, _CEILING))
        if min(gain, self._gain) < 0.9999:
            block *= np.linspace(self._gain, gain, len(block))
        self._gain = gain
        if peak > _CEILING:
            room = 0.98 - _CEILING
            excess = np.maximum(np.abs(block) - _CEILING, 0.0)
            block -= np.sign(block) * (excess - room * np.tanh(excess / room))
        return block
