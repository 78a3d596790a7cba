"""What the aligner compares: cepstra of a recording and of eSpeak's voice, made as alike as can be."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from melos_live.contour.dct import cosines, midpoints
from melos_live.contour.units import Floats

Singles = NDArray[np.float32]

STEP = 0.01
_WINDOW = 0.025
_BANDS = 30
_CEPSTRA = 8
_BLOCK = 1000
_FLOOR = 2e-3
_LIFTER = 0.92
# eSpeak is a man. This puts its formants half-way to a woman's.
_FORMANT_SCALE = 1.08
_EDGES = 700 * (np.geomspace(1 + 60 / 700, 1 + 7600 / 700, _BANDS + 2) - 1)


def band_powers(samples: Floats, rate: int) -> Singles:
    """(frames, mel bands). Frame i is centred on the middle of i x STEP to (i + 1) x STEP."""
    window, bank = _filters(rate)
    count = int(len(samples) / (rate * STEP))
    powers = np.empty((count, _BANDS), np.float32)
    # Whatever the level of the samples, their powers then fit single precision.
    window = window / max(samples.max(initial=0.0), -samples.min(initial=0.0), 1e-30)
    for first in range(0, count, _BLOCK):
        centres = (np.arange(first, min(first + _BLOCK, count)) + 0.5) * STEP * rate
        starts = centres.astype(np.intp) - len(window) // 2
        begin, end = starts[0], starts[-1] + len(window)
        piece = np.pad(samples[max(begin, 0) : end], (max(-begin, 0), max(end - len(samples), 0)))
        frames = sliding_window_view(piece, len(window))[starts - begin]
        spectra = np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * window, 2 * (len(bank) - 1))
        powers[first : first + _BLOCK] = (spectra.real**2 + spectra.imag**2) @ bank
    return powers


class RecordingFeatures:
    """`features` has a row a frame.

    `speech` marks the frames that stand out from the room's noise, and `audible` those that just top it.
    """

    def __init__(self, powers: Singles) -> None:
        """Some frame must hold sound."""
        total = powers.sum(axis=1)
        quiet, loud = np.percentile(total[total > 0], [3, 97])
        self.speech = total >= max(loud / 1000, min(4 * quiet, loud / 4))
        self.audible = total >= max(loud / 1e5, 2 * quiet)
        self._level = _level(powers[self.speech])
        # A telephone leaves nothing in the upper bands, whatever the rate that its sound is stored at.
        self._bands = self._level > self._level.max() * 1e-5
        self._noise = np.minimum(powers[(total <= quiet) & (total > 0)].mean(axis=0), self._level)
        self.features = self._features(powers, self.speech)

    def imitate(self, powers: Singles) -> Singles:
        """The features of eSpeak's `powers` with this recording's colour and noise, and then of silence."""
        centres = _EDGES[1:-1]
        warp = np.array(
            [np.interp(centres / _FORMANT_SCALE, centres, band) for band in np.eye(_BANDS)], np.float32
        )
        powers = np.pad(powers @ warp, ((0, 6), (0, 0)))
        total = powers.sum(axis=1)
        speech = total >= 1e-3 * total.mean()
        powers *= self._level / np.maximum(_level(powers[speech]), 1e-30)
        features = self._features(powers + self._noise, speech)
        if np.count_nonzero(~self.speech) > 5:
            features[-1] = np.median(self.features[~self.speech], axis=0)
        return features

    def _features(self, powers: Singles, speech: NDArray[np.bool_]) -> Singles:
        """Cepstra and slopes, standardised over `speech`. Finer detail tells more of who than of what."""
        logs = np.log(powers[:, self._bands] / self._level[self._bands] + _FLOOR)
        static = logs @ cosines(midpoints(logs.shape[1]), _CEPSTRA).astype(np.float32)
        padded = np.pad(static, ((2, 2), (0, 0)), mode="edge")
        features = np.hstack((static, padded[3:-1] - padded[1:-3] + padded[4:] - padded[:-4]))
        features -= features[speech].mean(axis=0)
        features /= features[speech].std(axis=0) + 1e-3
        features *= np.tile(_LIFTER ** np.arange(_CEPSTRA), 2)
        return features


def _level(powers: Singles) -> Singles:
    level: Singles = np.cbrt(powers).mean(axis=0) ** 3
    return level


@cache
def _filters(rate: int) -> tuple[Floats, Floats]:
    length = round(_WINDOW * rate)
    hertz = np.fft.rfftfreq(1 << length.bit_length(), 1 / rate)
    bank = [np.interp(hertz, _EDGES[band : band + 3], (0, 1, 0)) for band in range(_BANDS)]
    return np.hanning(length), np.transpose(bank)
