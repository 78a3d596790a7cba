"""Streaming resampling with a delay of about a millisecond. soxr's streams hold back tens of them."""

from functools import lru_cache
from math import ceil

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.hearing.spectra import Singles

_PHASES = 128
_ZERO_CROSSINGS = 10


class Resampler:
    """A windowed sinc. Output sample i stands at exactly i / `target` seconds."""

    def __init__(self, source: int, target: int) -> None:
        self._source, self._target = source, target
        cutoff = 0.94 * min(1.0, target / source)
        reach = ceil(_ZERO_CROSSINGS / cutoff)
        distances = np.arange(1 - reach, reach + 1) - np.arange(_PHASES)[:, None] / _PHASES
        kernels = np.sinc(cutoff * distances) * np.cos(np.pi / 2 * distances / reach) ** 2
        self._kernels = (kernels / kernels.sum(axis=1, keepdims=True)).astype(np.float32)
        self._taps = 2 * reach
        self._layout = lru_cache(1)(self._lay_out)  # a sound card's blocks are all alike
        self._pending = np.zeros(reach - 1, np.float32)
        self._position = 0  # of the next output within `_pending`, in 1 / target of a sample

    def push(self, samples: Floats | Singles) -> Floats | Singles:
        if self._source == self._target:
            return samples
        pending = np.concatenate((self._pending, samples), dtype=np.float32)
        places = max(len(pending) - self._taps + 1, 0)
        count, starts, kernels = self._layout(self._position, places)
        used, self._position = divmod(self._position + count * self._source, self._target)
        self._pending = pending[used:]
        # sliding_window_view gives the same, but its checks take longer than all the rest.
        windows = np.ndarray((places, self._taps), pending.dtype, pending, 0, 2 * pending.strides)
        chosen = np.ascontiguousarray(windows[starts])
        return chosen.dot(kernels) if kernels.ndim == 1 else np.vecdot(chosen, kernels)

    def _lay_out(self, position: int, places: int) -> tuple[int, NDArray[np.intp] | slice, Singles]:
        """How many outputs there are, where their windows start, and their kernels."""
        starts, fractions = np.divmod(np.arange(position, places * self._target, self._source), self._target)
        stride, uneven = divmod(self._source, self._target)
        if not uneven:  # as at 48 kHz: one kernel serves for all
            return len(starts), slice(None, None, stride), self._kernels[0]
        return len(starts), starts, self._kernels[fractions * _PHASES // self._target]
