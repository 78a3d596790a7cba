"""The segmental break decoder: Dempster-Shafer fusion of syntax and metre, and generalized Viterbi.

After Obin, Lanchantin, Lacheret and Rodet (2011). A segment runs from gap i to gap j, over words i to j - 1.
"""

from dataclasses import dataclass
from operator import add

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats

Flags = NDArray[np.bool_]
Path = tuple[float, tuple[int, ...]]


@dataclass(frozen=True, slots=True)
class SegmentLengths:
    """The log-normal length of a segment in syllables: mean and deviation of its logarithm."""

    centre: float
    width: float

    def log_density(self, lengths: Floats) -> Floats:
        logs = np.log(lengths)
        return (
            -0.5 * ((logs - self.centre) / self.width) ** 2 - logs - np.log(self.width * np.sqrt(2 * np.pi))
        )

    @property
    def mean(self) -> float:
        return float(np.exp(self.centre + self.width**2 / 2))


def segment_scores(
    log_odds: Floats, sizes: NDArray[np.int64], metre: SegmentLengths, phrasing: float, bonus: float
) -> Floats:
    """(gaps, gaps): the log score of each segment, and minus infinity where j <= i.

    `log_odds` are those of a break after each word, and `sizes` its syllables. Syntax and metre both enter as
    likelihood ratios against breaks that fall at random at the same rate. On that common scale, `phrasing`
    shifts the trust between them: -1 is metre alone, 0 their product, 1 syntax alone. `bonus` is added to
    every segment, and sets how many there are.
    """
    breaking, joining = -np.logaddexp(0, -log_odds), -np.logaddexp(0, log_odds)
    joined = np.concatenate([[0.0], np.cumsum(joining)])
    syntax = joined + np.concatenate([[0.0], breaking - joining]) - joined[:, None]
    passed = np.concatenate([[0], np.cumsum(sizes)])
    lengths = passed - passed[:, None]
    possible = lengths > 0
    if phrasing >= 1:
        return np.where(possible, syntax + bonus, -np.inf)
    lengths = np.maximum(lengths, 1)
    rate = 1 / max(metre.mean, 1.5)
    chance = np.log(rate) + (lengths - 1) * np.log1p(-rate)
    fused = _fuse(syntax - chance, metre.log_density(lengths) - chance, phrasing)
    return np.where(possible, chance + fused + bonus, -np.inf)


def _fuse(syntax: Floats, metre: Floats, phrasing: float) -> Floats:
    """log(a(1 - b) s + a b s m + b(1 - a) m), where a = min(1, 1 + phrasing) and b = min(1, 1 - phrasing)."""
    trusted, doubted = (syntax, metre) if phrasing >= 0 else (metre, syntax)
    doubt = abs(phrasing)
    if doubt >= 1:
        return trusted
    if doubt == 0:
        return trusted + doubted
    return trusted + np.logaddexp(np.log(doubt), np.log1p(-doubt) + doubted)


def constrain(scores: Floats, forced: Flags, barred: Flags) -> Floats:
    """Rules out segments that pass over a word with a `forced` break, or end on one where it is `barred`."""
    if not forced.any() and not barred.any():
        return scores
    passed = np.concatenate([[0], np.cumsum(forced)])
    passes_over = np.concatenate([[0], passed[:-1]]) > passed[:, None]
    ends_barred = np.concatenate([[False], barred[:-1], [False]])
    return np.where(passes_over | ends_barred, -np.inf, scores)


def best_paths(scores: Floats, count: int) -> list[Path]:
    """The `count` best segmentations, best first, each as its score and the gaps where its segments end."""
    last = len(scores) - 1
    survivors = np.full((last + 1, count), -np.inf)
    survivors[last, 0] = 0.0
    successors = np.zeros((last + 1, count), dtype=np.int64)
    for gap in range(last - 1, -1, -1):
        candidates = (scores[gap, :, None] + survivors).ravel()
        successors[gap] = np.argsort(-candidates, kind="stable")[:count]
        survivors[gap] = candidates[successors[gap]]
    paths = []
    for first in np.flatnonzero(np.isfinite(survivors[0])):
        gap, rank, ends = 0, int(first), []
        while gap < last:
            gap, rank = divmod(int(successors[gap, rank]), count)
            ends.append(gap)
        paths.append((float(survivors[0, first]), tuple(ends)))
    return paths


def draw_path(scores: Floats, luck: Floats) -> list[int]:
    """The gaps where segments end, chosen one segment at a time.

    The best few paths of a long sentence differ in one spot only. So for each segment the candidates are the
    best path through each of its possible ends, and each gains the `luck` of the word that it ends on. With
    no luck this is the best path; with Gumbel luck it is a draw among the alternatives by their scores.
    """
    # Plain lists: on rows this short, numpy's overhead is most of its time.
    last, rows = len(scores) - 1, scores.tolist()
    onward = [0.0] * (last + 1)
    for gap in range(last - 1, 0, -1):
        onward[gap] = max(map(add, rows[gap][gap + 1 :], onward[gap + 1 :]))
    choices = (1 + (scores[:, 1:] + (luck + onward[1:])).argmax(axis=1)).tolist()
    ends = [choices[0]]
    while ends[-1] < last:
        ends.append(choices[ends[-1]])
    return ends
