"""What the recurrent network is told about each frame, free of the recording's level."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from melos_live.contour.units import Floats
from melos_live.hearing.network import PitchScorer, Weights
from melos_live.hearing.periodicity import BINS, OCTAVE, UNWINDOW, Periodicity
from melos_live.hearing.spectra import FREQUENCIES, SHORT, Singles, Spectra

_BANDS = 24
_PITCHES = slice(OCTAVE, OCTAVE + BINS)
# Each group of inputs: how many there are, the least and most that they hold, then their gain and offset.
_GROUPS = (
    (_BANDS + 8, (-65, 20, 1 / 20, 1.2)),  # dB from the speaker's level
    (_BANDS + 4, (-20, 20, 1 / 7, 0)),  # the latest change, which no microphone colours
    (_BANDS + 4, (0, 30, 1 / 15, -1)),  # dB above the noise
    (4, (0, 1, 3, -1.5)),  # how clear, sure and steady the pitch is
)
_LOWEST, _HIGHEST, _GAIN, _OFFSET = np.array(
    [scaling for count, scaling in _GROUPS for _ in range(count)], np.float32
).T.copy()
FEATURES = len(_GAIN)
_LEVEL_FALL = 0.03  # dB a frame
_QUIETEST, _DECIBELS = np.array(1e-13, np.float32), np.array(10 / np.log(10), np.float32)


def _filters() -> Singles:
    """(frequencies, bands + 4): mel triangles, then low, middle, high and the whole of a voice's loudness."""
    mels = np.log1p(FREQUENCIES / 700)
    edges = np.linspace(np.log1p(50 / 700), np.log1p(7400 / 700), _BANDS + 2)
    triangles = np.maximum(1 - np.abs(mels[:, None] - edges[1:-1]) / (edges[1] - edges[0]), 0)
    spans = ((60, 400), (400, 1500), (2500, 7400), (70, 3500))
    broad = [(low <= FREQUENCIES) & (high > FREQUENCIES) for low, high in spans]
    return np.column_stack((triangles, *broad)).astype(np.float32)


_FILTERS = _filters()
# The inputs are differences between these measures, which lie end to end in one array.
_CENTRED, _NEWEST, _CENTRED_NOISE, _NEWEST_NOISE = np.arange(4 * (_BANDS + 4)).reshape(4, -1)
_VOICING = _NEWEST_NOISE[-1] + 1 + np.arange(4)
_LEVEL, _NOTHING = _VOICING[-1] + 1, _VOICING[-1] + 2
_PLUS = np.r_[_NEWEST, _CENTRED[_BANDS:], _NEWEST, _NEWEST[:_BANDS], _CENTRED[_BANDS:], _VOICING]
_MINUS = np.r_[
    [_LEVEL] * (_BANDS + 8), _CENTRED, _NEWEST_NOISE[:_BANDS], _CENTRED_NOISE[_BANDS:], [_NOTHING] * 4
]


class Features(NamedTuple):
    """One frame. `loudness` and the speaker's running `level` are decibels below full scale."""

    inputs: Singles
    odds: Singles
    correlation: Singles
    clarity: float
    loudness: float
    above_noise: float
    level: float


class FeatureStream:
    """Samples at RATE to features. Training and listening both go through here."""

    def __init__(self, weights: Weights) -> None:
        self._scorer, self._spectra, self._periodicity = PitchScorer(weights), Spectra(), Periodicity()
        self._brief = self._periodicity.brief[_PITCHES]
        self._measures = np.zeros(_NOTHING + 1, np.float32)
        self._bands, self._noise_bands = self._measures[: _VOICING[0]].reshape(2, 2, -1)
        self._scalars = self._measures[_VOICING[0] : _NOTHING]
        self._noise = self._spectra.noise
        self._level = -200.0
        self._last_roots = np.zeros(BINS, np.float32)

    def push(self, samples: Floats | Singles) -> Iterator[Features]:
        """The frames that these samples complete."""
        return map(self._frame, self._spectra.push(samples))

    def _frame(self, power: Singles) -> Features:
        if self._spectra.noise is not self._noise:
            self._noise = self._spectra.noise
            _band_decibels(self._noise, self._noise_bands)
        _band_decibels(power, self._bands)
        loudness = self._bands.item(0, -1)

        self._periodicity.measure(power, self._noise)
        odds, highest = self._scorer.odds(self._periodicity.curves)
        correlation, roots = self._periodicity.plain * UNWINDOW, np.sqrt(odds)
        clarity = float(odds.dot(correlation[_PITCHES]))
        # The level jumps up to any louder voiced sound and sinks slowly; a bang hardly moves it.
        self._level = max(loudness - 30 * max(1 - clarity, 0), self._level - _LEVEL_FALL)
        steadiness, self._last_roots = roots.dot(self._last_roots), roots
        self._scalars[:] = clarity, odds.dot(self._brief), highest**0.5, steadiness, self._level

        inputs = self._measures[_PLUS] - self._measures[_MINUS]
        inputs = np.minimum(np.maximum(inputs, _LOWEST), _HIGHEST) * _GAIN + _OFFSET
        above_noise = loudness - self._noise_bands.item(0, -1)
        return Features(inputs, odds, correlation, clarity, loudness, above_noise, self._level)


def _band_decibels(power: Singles, out: Singles) -> None:
    """Of the short window and of the newest."""
    bands = power[SHORT * len(FREQUENCIES) :].reshape(2, -1).dot(_FILTERS)
    np.multiply(np.log(bands + _QUIETEST), _DECIBELS, out)
