"""This module takes out the hoarse noise that Kokoro leaves under high notes, at its speaker's own pitch."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from melos_live.contour.units import Floats
from melos_live.sound.natural.model import RATE, Singles

_HIGH = (300.0, 360.0)  # Hertz from which the noise is lessened, and from which it is removed.
_EDGE = (0.7, 0.85)  # Shares of the note's frequency, below which nothing passes and above which all does.
_SIZE, _OVERLAPS = 1024, 4
_HOP = _SIZE // _OVERLAPS
_WINDOW = np.hanning(_SIZE + 1)[:-1]


def without_undertones(samples: Singles, times: Floats, hertz: Floats) -> Singles:
    """`hertz` is the pitch at those seconds."""
    if hertz.max() <= _HIGH[0]:
        return samples
    frames = sliding_window_view(np.pad(samples, _SIZE), _SIZE)[::_HOP]
    notes = np.interp((np.arange(len(frames)) * _HOP - _SIZE / 2) / RATE, times, hertz)[:, None]
    below = np.interp(np.fft.rfftfreq(_SIZE, 1 / RATE) / notes, _EDGE, (1, 0)) * np.interp(
        notes, _HIGH, (0, 1)
    )
    cleaned = np.fft.irfft(np.fft.rfft(frames * _WINDOW) * (1 - below)) * _WINDOW
    whole = np.zeros((len(frames) + _OVERLAPS, _HOP))
    for at, part in enumerate(np.split(cleaned, _OVERLAPS, axis=1)):
        whole[at : at + len(frames)] += part
    return (whole.ravel()[_SIZE : _SIZE + len(samples)] / (_WINDOW @ _WINDOW / _HOP)).astype(np.float32)
