"""The limiter keeps the mix from clipping, however many voices there are."""

import numpy as np

from melos_live.contour.units import Floats

CEILING = 0.97
_HOLD, _RECOVERY = 0.05, 0.4  # Seconds for which the gain stays down, and in which it mostly comes back.


class Limiter:
    """The limiter turns all channels down together, along a line that passes under each peak of a block.

    It adds no delay, bends no waveform, and leaves a mix that stays under the ceiling exactly as it is.
    """

    def __init__(self, rate: int, block: int) -> None:
        self._rate, self._block = rate, block
        self._gain, self._held = 1.0, 0

    def apply(self, samples: Floats) -> None:
        if self._gain < 1 or np.abs(samples).max(initial=0.0) > CEILING:
            for start in range(0, len(samples), self._block):
                self._limit(samples[start : start + self._block])

    def _limit(self, block: Floats) -> None:
        sizes, steps = np.abs(block), np.arange(1, len(block) + 1)
        lowest = CEILING / max(float(sizes.max()), CEILING)
        if lowest < self._gain:
            allowed = CEILING / np.maximum(sizes.max(axis=1), CEILING)
            gains = np.maximum(self._gain + steps * ((allowed - self._gain) / steps).min(), lowest)
            self._held = round(_HOLD * self._rate)
        else:
            self._held -= len(block)
            rise = 0.0 if self._held > 0 else (1.01 - self._gain) / (_RECOVERY * self._rate)
            gains = np.minimum(self._gain + steps * rise, lowest)
        block *= gains[:, None]
        self._gain = float(gains[-1])
