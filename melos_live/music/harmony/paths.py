"""This module finds the cheapest path through a lattice, for chords and for voices alike."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np

from melos_live.music.harmony.model import Floats

_RETRIES = 3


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


def varied_path(
    costs: Sequence[Floats],
    steps: Callable[[int], Floats],
    dullness: Callable[[list[int]], Mapping[int, Floats]],
) -> list[int]:
    """Gives the cheapest path, searched for again a few times with the costs that its `dullness` adds.

    A search that sees two notes at a time cannot tell that it has said the same thing for a whole line.
    """
    costs, steps = list(costs), cache(steps)
    path = cheapest_path(costs, steps)
    for _ in range(_RETRIES):
        if not (more := dullness(path)):
            break
        costs = [own + more.get(at, 0.0) for at, own in enumerate(costs)]
        path = cheapest_path(costs, steps)
    return path
