"""This module lists the places in a metre on which a syllable of a song may start."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.music.meter import Meter


@dataclass(frozen=True, slots=True)
class Bars:
    """These are the two or four bars that a plain line fills, cut into feet and those into half pulses.

    Each array has a value for every half pulse. Lengths and places count in quarter notes.
    """

    bar: float
    count: int
    pulse: float
    places: Floats
    on_grid: NDArray[np.bool_]
    pulses: NDArray[np.int_]  # In its foot.
    into_foot: NDArray[np.int_]

    @property
    def length(self) -> float:
        return self.bar * self.count

    @property
    def weights(self) -> Floats:
        """Gives 1 for a bar line, a little less for another foot, 0 for a pulse and less between them."""
        weak = np.where(self.into_foot % 2, -0.3, 0.0)
        return np.where(self.into_foot == 0, np.where(self.places % self.bar, 0.85, 1.0), weak)

    def nearest(self, place: float) -> int:
        apart = (self.places - place + self.length / 2) % self.length - self.length / 2
        return int(np.where(self.on_grid, np.abs(apart), np.inf).argmin())


@lru_cache(64)
def bars_of(meter: Meter, steps: float, foot: float) -> Bars | None:
    """Gives the bars whose feet last about `foot` quarters, or None if the grid is too coarse for any."""
    sixteenths = [at / 4 for at in range(round(4 * meter.quarters))]
    levels = [[at for at in sixteenths if meter.strength(at) >= strength] for strength in (4, 3, 2, 1)]
    for starts in sorted(levels, key=lambda starts: abs(math.log(meter.quarters / len(starts) / foot))):
        if bars := _divided(meter.quarters, starts, steps):
            return bars
    return None


def _divided(bar: float, starts: list[float], steps: float) -> Bars | None:
    count, rows = 4 if len(starts) == 1 else 2, []
    for start, end in pairwise(
        [*(number * bar + at for number in range(count) for at in starts), count * bar]
    ):
        pulses = 2 if round(4 * (end - start)) % 3 else 3
        pulse = (end - start) / pulses
        if (
            not (math.log2(pulse).is_integer() or pulse == 1.5)
            or abs(pulse * steps - round(pulse * steps)) > 1e-6
        ):
            return None
        for half in range(2 * pulses):
            # On a grid of triplets, the note between two pulses comes late.
            late = math.ceil(half % 2 * pulse * steps / 2 - 1e-6) / steps
            on_grid = late < pulse - 1e-6
            rows.append((start + half // 2 * pulse + (late if on_grid else pulse / 2), on_grid, pulses, half))
    places, on_grids, sizes, halves = map(np.array, zip(*rows, strict=True))
    return Bars(bar, count, 2 * count * bar / len(rows), places, on_grids, sizes, halves)
