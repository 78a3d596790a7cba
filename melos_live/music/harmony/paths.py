"""This module finds the cheapest path through a lattice, for chords and for voices alike."""

from collections.abc import Callable, Sequence

import numpy as np

from melos_live.music.harmony.model import Floats


def cheapest_path(costs: Sequence[Floats], steps: Callable[[int], Floats]) -> list[int]:
    """Gives a state for each note, by Viterbi. `steps(n)` costs each move from note n - 1 (rows) to n."""
    best, ways = costs[0], []
    for index in range(1, len(costs)):
        totals = best[:, None] + steps(index)
        ways.append(totals.argmin(axis=0))
        best = totals.min(axis=0) + costs[index]
    path = [int(np.argmin(best))]
    for way in reversed(ways):
        path.append(int(way[path[-1]]))
    return path[::-1]
