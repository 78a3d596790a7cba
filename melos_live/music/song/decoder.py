"""This module finds the best sequence of choices, for a tune's rhythm and for its notes."""

from collections.abc import Iterable

import numpy as np

from melos_live.contour.units import Floats


def best_path(start: Floats, steps: Iterable[Floats]) -> list[int]:
    """Gives the choices with the highest sum of scores, by Viterbi's method.

    `start` scores the first choices, one axis each. A step has one axis more: it scores the next choice
    after as many earlier ones.

    >>> best_path(np.array([0.0, 1.0]), [np.array([[5.0, 0.0], [0.0, 1.0]])])
    [0, 0]
    """
    scores, earlier = start, []
    for step in steps:
        totals = scores[..., None] + step
        earlier.append(totals.argmax(axis=0))
        scores = totals.max(axis=0)
    path = [int(it) for it in np.unravel_index(scores.argmax(), scores.shape)]
    for choices in reversed(earlier):
        path.insert(0, int(choices[tuple(path[: start.ndim])]))
    return path
