"""Scores. Wherever the truth is NaN, the pair is left out."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from melos_live.contour.units import Floats


def f1(truth: Floats, predicted: ArrayLike) -> float:
    kept = np.isfinite(truth)
    real, made = truth[kept] > 0, np.asarray(predicted)[kept] > 0
    return float(2 * (real & made).sum() / max(real.sum() + made.sum(), 1))


def accuracy(truth: Floats, predicted: ArrayLike) -> float:
    kept = np.isfinite(truth)
    return float(np.mean((truth[kept] > 0) == (np.asarray(predicted)[kept] > 0)))


def correlation(truth: Floats, predicted: Floats, groups: ArrayLike) -> float:
    """Pearson's r, with the mean of each group (a speaker, or a sentence) taken out of both sides."""
    kept = np.isfinite(truth)
    _, which, counts = np.unique(np.asarray(groups)[kept], return_inverse=True, return_counts=True)
    sides = [own - (np.bincount(which, own) / counts)[which] for own in (truth[kept], predicted[kept])]
    return float(np.corrcoef(sides).flat[1])


def kappa(truth: NDArray[np.int64], predicted: NDArray[np.int64]) -> float:
    """Cohen's: 0 is chance and 1 is full agreement."""
    by_chance = sum(np.mean(truth == label) * np.mean(predicted == label) for label in np.unique(truth))
    return float((np.mean(truth == predicted) - by_chance) / (1 - by_chance))
