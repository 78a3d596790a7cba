"""Sound cut into frames, as power spectra, with the room's steady noise measured beside them.

The ear wakes for every frame with cold caches, when a numpy call costs far more than its arithmetic. So from
here to the tracker, a frame takes few calls, on flat arrays of one type, with views and constants made ahead.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats

Singles = NDArray[np.float32]

RATE = 16_000
HOP = 160
STEP = HOP / RATE
REACH = 400  # samples on either side of a frame's centre: all that is ever waited for
FFT_SIZE = 1024
FREQUENCIES = np.fft.rfftfreq(FFT_SIZE, 1 / RATE)

# A long window for low voices, a short one for quick changes, and one on the newest sound, for onsets.
LONG, SHORT, NEWEST = range(3)

_CHUNK = 8  # frames averaged for one look at the noise
_CHUNKS = 64  # so a sound counts as noise once it has been steady for five seconds
_LOUDEST_FIRST_NOISE = 10 ** (-32 / 10)


def _windows() -> Floats:
    windows = np.zeros((3, 2 * REACH))
    windows[LONG] = np.hanning(2 * REACH + 2)[1:-1] ** 0.75
    windows[SHORT, REACH - 224 : REACH + 224] = np.hanning(448)
    windows[NEWEST, -320:] = np.concatenate((np.hanning(512)[:256], np.hanning(128)[64:]))
    # Scaled so that a spectrum sums to the sound's mean square.
    scaled: Floats = windows / np.sqrt((windows**2).sum(axis=1, keepdims=True) / 2)
    return scaled


WINDOWS = _windows().astype(np.float32)
_CENTRING = WINDOWS[LONG] / WINDOWS[LONG].sum()


class Spectra:
    """Frame i is centred on sample i x HOP, and comes out once REACH more samples have arrived.

    `noise` is shaped like a frame's power. It is a new array whenever it changes.
    """

    def __init__(self) -> None:
        self._pending = np.zeros(REACH, np.float32)
        self._padded = np.zeros((len(WINDOWS), FFT_SIZE), np.float32)
        self._windowed = self._padded[:, : 2 * REACH]
        self._transform: NDArray[Any] = np.zeros((len(WINDOWS), len(FREQUENCIES)), np.complex64)
        self._parts = self._transform.view(np.float32).ravel()
        self._real, self._imaginary = self._parts[::2], self._parts[1::2]
        self._count = 0
        self._sum = np.zeros(self._transform.size, np.float32)
        self._history = np.zeros((_CHUNKS, len(self._sum)), np.float32)
        self.noise: Singles = self._sum.copy()

    def push(self, samples: Floats | Singles) -> Iterator[Singles]:
        """The power of each frame that these samples complete: the windows' spectra, end to end."""
        self._pending = np.concatenate((self._pending, samples), dtype=np.float32)
        while len(self._pending) >= 2 * REACH:
            frame, self._pending = self._pending[: 2 * REACH], self._pending[HOP:]
            np.multiply(frame - frame.dot(_CENTRING), WINDOWS, self._windowed)
            # Unscaled, numpy would work in double precision.
            np.fft.rfft(self._padded, norm="ortho", out=self._transform)
            self._parts *= self._parts
            power = self._real + self._imaginary
            self._follow_noise(power)
            yield power

    def _follow_noise(self, power: Singles) -> None:
        """The least that each frequency has held lately (minimum statistics)."""
        self._sum += power
        self._count += 1
        chunk, filled = divmod(self._count, _CHUNK)
        if self._count <= _CHUNK:
            # What is there from the start is taken for the room, unless it is too loud for one.
            mean = self._sum / np.float32(self._count)
            self.noise = mean / np.float32(max(1.0, mean[: len(FREQUENCIES)].sum() / _LOUDEST_FIRST_NOISE))
            if not filled:
                self._history[:] = self.noise
        elif not filled:
            self._history[chunk % _CHUNKS] = self._sum / _CHUNK
            self.noise = self._history.min(axis=0)
        if not filled:
            self._sum.fill(0.0)
