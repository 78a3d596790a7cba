"""A tape gives any stretch of a recording's samples, and never holds the whole of it."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.errors import MelosError

Singles = NDArray[np.float32]

_MARGIN = 0.02  # Seconds on either side of what is resampled.


class NotUnpackedError(MelosError):
    """That part of a compressed recording has not been reached yet."""


class Tape:
    """A tape reads whole seconds at its own `rate` with `fetch`, and holds the latest `kept` of them.

    `fetch` gives fewer samples where the recording ends, and raises MelosError if it cannot be read.
    """

    def __init__(self, rate: int, fetch: Callable[[int], Singles], kept: int = 10) -> None:
        self.rate, self._fetch, self._kept = rate, fetch, kept
        self._seconds: dict[int, Singles] = {}

    def read(self, first: int, count: int, rate: int) -> Floats:
        """Gives `count` samples at `rate`, from the sample `first` on. Beyond either end there is silence."""
        if rate == self.rate or count <= 0:
            return self._own(first, max(count, 0))
        import soxr

        # Starting where both rates have a sample makes stretches that are read apart fit together.
        theirs, ours = _periods(rate, self.rate)
        begin = math.floor((first - _MARGIN * rate) / theirs)
        end = math.ceil((first + count + _MARGIN * rate) / theirs)
        sound: Floats = soxr.resample(self._own(begin * ours, (end - begin) * ours), self.rate, rate)
        return sound[first - begin * theirs :][:count]

    def _own(self, first: int, count: int) -> Floats:
        samples = np.zeros(count)
        for second in range(max(first, 0) // self.rate, (first + count - 1) // self.rate + 1):
            at = second * self.rate - first
            part = self._second(second)[max(-at, 0) : count - at]
            samples[max(at, 0) :][: len(part)] = part
        return samples

    def _second(self, second: int) -> Singles:
        samples = self._seconds.pop(second, None)
        if samples is None or len(samples) < self.rate:  # A microphone may have heard more since.
            samples = self._fetch(second)
        self._seconds[second] = samples
        if len(self._seconds) > self._kept:
            del self._seconds[next(iter(self._seconds))]
        return samples


@lru_cache
def _periods(one: int, other: int) -> tuple[int, int]:
    common = math.gcd(one, other)
    return one // common, other // common
