"""ML-MDL context trees (thesis 9.2.3): split while the likelihood gained pays for the parameters added."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.prosody.forest import Leaf, Tree
from melos_live.text.contexts.rows import LEVELS, Contexts, Feature


@dataclass(frozen=True, slots=True)
class Problem:
    """Predict `targets` from the `allowed` columns of `contexts`.

    A `binary` target is 0 or 1 and is predicted as log-odds, to which `offsets` will be added.
    `effort` is the share of the usual number of trees that it may take.
    """

    name: str
    features: Sequence[Feature]
    allowed: Sequence[int]
    contexts: Contexts
    targets: Floats
    weights: Floats
    binary: bool = False
    offsets: Floats | None = None
    effort: float = 1.0


Admitted = dict[int, NDArray[np.bool_]]
_FEWEST = 30.0


def grow_tree(problem: Problem, most_leaves: int = 512) -> list[Tree]:
    """One tree, best split first. Its leaves are Gaussian, or Bernoulli for a binary target."""
    parameters = 1 if problem.binary else 2
    price = parameters / 2 * np.log(problem.weights.sum())
    nodes: list[tuple[NDArray[np.int64], Admitted]] = [(np.arange(len(problem.targets)), {})]
    leaves, waiting = {0}, [(*_best_question(problem, nodes[0][0]), 0)]
    while waiting and len(leaves) < most_leaves:
        loss, feature, values, node = heapq.heappop(waiting)
        if -loss <= price:
            break
        rows, admitted = nodes[node]
        leaves.remove(node)
        chosen = np.isin(np.arange(LEVELS), values)
        for side in (chosen, ~chosen):
            own = rows[side[problem.contexts[rows, feature]]]
            nodes.append((own, admitted | {feature: side & admitted.get(feature, side)}))
            leaves.add(len(nodes) - 1)
            heapq.heappush(waiting, (*_best_question(problem, own), len(nodes) - 1))
    return [[Leaf(nodes[node][1], _value(problem, nodes[node][0])) for node in sorted(leaves)]]


def _value(problem: Problem, rows: NDArray[np.int64]) -> float:
    weights = problem.weights[rows]
    total = weights @ problem.targets[rows]
    if not problem.binary:
        return float(total / weights.sum())
    offset = 0.0 if problem.offsets is None else np.average(problem.offsets[rows], weights=weights)
    return float(np.log((total + 0.5) / (weights.sum() - total + 0.5)) - offset)


def _log_likelihood(moments: Floats, binary: bool) -> Floats:
    """`moments` is (weight, sum, sum of squares) on its first axis."""
    count = np.maximum(moments[0], 1e-9)
    mean = moments[1] / count
    if binary:
        mean = mean.clip(1e-9, 1 - 1e-9)
        return count * (mean * np.log(mean) + (1 - mean) * np.log1p(-mean))
    return -count / 2 * np.log(np.maximum(moments[2] / count - mean**2, 1e-4))


def _best_question(problem: Problem, rows: NDArray[np.int64]) -> tuple[float, int, list[int]]:
    """Minus its gain, its feature, and the values that answer yes."""
    weights, targets, contexts = problem.weights[rows], problem.targets[rows], problem.contexts[rows]
    powers = weights, weights * targets, weights * targets**2
    best: tuple[float, int, list[int]] = (0.0, 0, [])
    for feature in problem.allowed:
        column = contexts[:, feature].astype(np.int64)
        moments = np.array([np.bincount(column, power, LEVELS) for power in powers])
        order, cost = np.arange(LEVELS), 0.0
        if problem.features[feature].categorical:
            # Sorted by their means, categories split best at one point. Naming the set costs a bit for each.
            seen = np.flatnonzero(moments[0])
            order, cost = seen[np.argsort(moments[1, seen] / moments[0, seen])], len(seen) * np.log(2)
        yes = np.cumsum(moments[:, order], axis=1)
        no = yes[:, -1:] - yes
        after = _log_likelihood(yes, problem.binary) + _log_likelihood(no, problem.binary)
        gains = np.where(np.minimum(yes[0], no[0]) >= _FEWEST, after - after[-1] - cost, 0.0)
        if -gains.max() < best[0]:
            best = (-float(gains.max()), feature, order[: gains.argmax() + 1].tolist())
    return best
