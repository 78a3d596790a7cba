"""Several channels as one."""

import numpy as np

from melos_live.contour.units import Floats

_LOUDEST = 2.0**31
_TRUSTED = 4000  # samples between looks at the wiring: a microphone's every block would cost too much


class Downmix:
    """Channels to one, with finite samples. A channel wired out of phase is turned over, not cancelled."""

    def __init__(self) -> None:
        self._products: Floats | float = 0.0
        self._gains = np.ones(1)
        self._trusted = 0

    def mono(self, block: Floats) -> Floats:
        """(samples, channels) to (samples,)."""
        if not np.vdot(block, block) <= _LOUDEST**2:
            block = np.where(np.abs(block) <= _LOUDEST, block, 0.0)
        if block.shape[1] == 1:
            return block[:, 0]
        if self._trusted <= 0:
            self._gains, self._trusted = self._polarities(block) / block.shape[1], _TRUSTED
        self._trusted -= len(block)
        return block @ self._gains

    def _polarities(self, block: Floats) -> Floats:
        self._products = products = self._products + block.T @ block
        power = np.diag(products)
        first = int(np.argmax(power >= 0.01 * power.max()))
        return np.where(products[first] < -0.3 * np.sqrt(power[first] * power), -1.0, 1.0)
