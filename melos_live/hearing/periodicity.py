"""How periodic a frame is at each pitch: the evidence from which the network picks one."""

import numpy as np

from melos_live.contour.units import Floats
from melos_live.hearing.spectra import FREQUENCIES, LONG, SHORT, WINDOWS, Singles

OCTAVE = 36  # bins
LOWEST = 50.0
BINS = 157  # up to 1,008 Hz
# Each pitch is judged with its neighbours, and with the octaves, twelfth and fifths that it is mistaken for.
_RIVALS = np.array([0, -1, 1, -OCTAVE, OCTAVE, 57, 21])
_CURVES = 4
EVIDENCE = _CURVES * len(_RIVALS) + 1

_GRID = LOWEST * 2 ** (np.arange(-OCTAVE, BINS + 57) / OCTAVE)
_BAND = FREQUENCIES[FREQUENCIES < 2500]
_TAPER = (np.minimum(_BAND / 60, 1) ** 4 / (1 + (_BAND / 1100) ** 4)).astype(np.float32)
_COSINES = np.cos(2 * np.pi * _BAND[:, None] / _GRID).astype(np.float32)
_ABOVE = np.minimum(np.searchsorted(_BAND, _GRID), len(_BAND) - 1)
_BETWEEN = np.clip((_BAND[_ABOVE] - _GRID) / _BAND[1], 0, 1).astype(np.float32)
_BELOW, _NEARNESS = _ABOVE - 1, 1 - _BETWEEN
_HEIGHTS = np.linspace(-0.5, 0.5, len(_GRID), dtype=np.float32)
_PLACES = np.arange(BINS)[:, None] + OCTAVE
# Where each bin's evidence lies in the curves, and then a 1, for the network's bias.
GATHER = np.hstack(
    [curve * len(_GRID) + _PLACES + (_RIVALS if curve < _CURVES else 0) for curve in range(_CURVES + 2)]
)
_WINDOW_POWER = np.abs(np.fft.rfft(WINDOWS[LONG].astype(float), 4096)) ** 2
_WINDOW_CORRELATION = np.interp(16_000 / _GRID, np.arange(4096), np.fft.irfft(_WINDOW_POWER))
# Takes the window's own autocorrelation out of the plain one, so that a perfect period gives 1.
UNWINDOW = 1 / np.maximum(_WINDOW_CORRELATION / np.fft.irfft(_WINDOW_POWER)[0], 0.2).astype(np.float32)
_SOURCES = np.concatenate(
    [window * len(FREQUENCIES) + np.arange(len(_BAND)) for window in (LONG, LONG, SHORT)]
)
_TAPERS, _ONES = np.tile(_TAPER, 3), np.ones(len(_BAND), np.float32)
_OVERSUBTRACTION, _LEFT, _TINY = (np.array(value, np.float32) for value in (3.0, 0.01, 1e-22))


class Periodicity:
    """`curves` holds three autocorrelations and the spectrum, less the noise; each pitch's height; and 1s."""

    def __init__(self) -> None:
        rows = np.ones((_CURVES + 2, len(_GRID)), np.float32)
        rows[_CURVES] = _HEIGHTS
        self.curves = rows.ravel()
        self.plain, self.brief, self._peaks = rows[0], rows[2], rows[3]
        self._spectra = np.zeros((3, len(_BAND)), np.float32)
        self._clean, self._roots, self._long = self._spectra.ravel(), self._spectra[1:], self._spectra[1]
        self._pairs = list(zip(self._spectra, rows[:3], strict=True))
        self._room = self._noise = self._subtracted = np.zeros(0, np.float32)

    def measure(self, power: Singles, noise: Singles) -> None:
        if noise is not self._room:
            self._room, self._noise = noise, noise[_SOURCES]
            self._subtracted = _OVERSUBTRACTION * self._noise
        power, clean = power[_SOURCES], self._clean
        np.maximum(power - self._subtracted, np.minimum(power, self._noise) * _LEFT, out=clean)
        clean += _TINY
        np.sqrt(self._roots, self._roots)
        clean *= _TAPERS
        for spectrum, correlation in self._pairs:
            (spectrum / spectrum.dot(_ONES)).dot(_COSINES, correlation)
        peaks = np.sqrt(self._long / self._long[self._long.argmax()])
        np.add(peaks[_ABOVE] * _NEARNESS, peaks[_BELOW] * _BETWEEN, self._peaks)


def evidence(curves: Singles) -> Singles:
    """(frames, curves) to (frames, BINS, EVIDENCE)."""
    return curves.take(GATHER[:, :EVIDENCE], axis=1)


def refine(correlation: Singles, index: int) -> float:
    """Hertz at the top of the autocorrelation's peak around a bin."""
    first = index + OCTAVE - 2
    near = correlation[first : first + 5].tolist()
    top = max((2, 1, 3), key=near.__getitem__)
    before, peak, after = near[top - 1 : top + 2]
    bend = 2 * peak - before - after
    shift = min(max((after - before) / (2 * bend), -0.6), 0.6) if bend > 1e-9 else 0.0
    return float(LOWEST * 2 ** ((index - 2 + top + shift) / OCTAVE))


def bin_of(hertz: Floats) -> Floats:
    return OCTAVE * np.log2(hertz / LOWEST)
