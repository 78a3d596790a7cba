"""This module shares a voice out among the loudspeakers, at the same power wherever it stands."""

import math

import numpy as np

from melos_live.contour.units import Floats

SMALLEST_RING = 3


def channel_gains(pan: float, place: float, channels: int, speakers: int) -> Floats:
    """The gain in each channel. Two speakers are a stereo pair, and more are a clockwise ring.

    In a ring, `pan` moves the voice up to one speaker from its `place`. A ring with more speakers than there
    are channels folds down to a smaller ring, or to stereo as it is heard from the middle, facing the first.

    >>> channel_gains(0, 0, 2, 2).tolist(), channel_gains(-1, 0, 2, 2).round(2).tolist()
    ([1.0, 1.0], [1.41, 0.0])
    >>> channel_gains(0, 0.875, 4, 4).tolist(), channel_gains(0, 0.25, 2, 8).round(2).tolist()
    ([1.0, 0.0, 0.0, 1.0], [0.0, 1.41])
    """
    if channels == 1:
        return np.ones(1)
    turn = place + pan / speakers
    if channels >= SMALLEST_RING:
        distances = np.abs((turn * channels - np.arange(channels) + channels / 2) % channels - channels / 2)
    else:
        side = math.sin(2 * math.pi * turn) if speakers >= SMALLEST_RING else pan
        distances = np.abs((side + 1) / 2 - np.arange(2))
    gains: Floats = np.sqrt(2 * np.maximum(1 - distances, 0.0))
    return gains
