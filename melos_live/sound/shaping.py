"""These curves shape the loudness of notes, for every sound and for the mixer."""

from functools import lru_cache

import numpy as np

from melos_live.contour.units import Floats


@lru_cache(maxsize=16)
def fade_in(count: int) -> Floats:
    """Half a cosine from 0 to 1, which has no corner to click on. The array is shared."""
    return 0.5 - 0.5 * np.cos(np.pi * (np.arange(count) + 0.5) / max(count, 1))


@lru_cache(maxsize=16)
def dying_away(count: int) -> Floats:
    """A fall from 1 to 0 that is quick at first, as a damped string's is. The array is shared."""
    return (fade_in(count)[::-1] * np.exp(-3 * np.arange(count) / max(count, 1))).astype(np.float32)


def strength(velocity: float) -> float:
    """The gain of a note. The softest is still heard."""
    return 0.15 + 0.85 * velocity
