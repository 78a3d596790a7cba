from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.stats import lognorm

from melos_live.prosody.phrasing.segments import (
    SegmentLengths,
    best_paths,
    constrain,
    draw_path,
    segment_scores,
)

METRE = SegmentLengths(np.log(5), 0.6)
PHRASINGS = [-1, -0.4, 0, 0.3, 0.7, 1]


def case(seed, words=7):
    random = np.random.default_rng(seed)
    return random.normal(-1, 2, words), random.integers(1, 4, words)


def segmentations(words):
    return [(*cuts, words) for count in range(words) for cuts in combinations(range(1, words), count)]


def by_the_paper(ends, log_odds, sizes, phrasing, bonus):
    """The fusion written out in plain probabilities."""
    breaking = 1 / (1 + np.exp(-log_odds))
    a, b, rate, product = min(1, 1 + phrasing), min(1, 1 - phrasing), 1 / METRE.mean, 1.0
    for start, stop in pairwise([0, *ends]):
        length = sizes[start:stop].sum()
        chance = rate * (1 - rate) ** (length - 1)
        syntax = np.prod(1 - breaking[start : stop - 1]) * breaking[stop - 1] / chance
        metre = lognorm.pdf(length, METRE.width, scale=np.exp(METRE.centre)) / chance
        product *= (
            chance * (a * (1 - b) * syntax + a * b * syntax * metre + b * (1 - a) * metre) * np.exp(bonus)
        )
    return np.log(product)


@pytest.mark.parametrize("phrasing", PHRASINGS)
@pytest.mark.parametrize("seed", range(3))
def test_the_best_paths_are_those_of_brute_force(phrasing, seed):
    log_odds, sizes = case(seed)
    truth = {ends: by_the_paper(ends, log_odds, sizes, phrasing, 0.4) for ends in segmentations(7)}
    found = best_paths(segment_scores(log_odds, sizes, METRE, phrasing, 0.4), 15)
    assert [score for score, _ in found] == pytest.approx(sorted(truth.values(), reverse=True)[:15])
    assert [score for score, _ in found] == pytest.approx([truth[ends] for _, ends in found])
    assert len({ends for _, ends in found}) == 15


@pytest.mark.parametrize("phrasing", PHRASINGS[1:])
def test_a_draw_without_luck_is_the_best_path(phrasing):
    scores = segment_scores(*case(5, 12), METRE, phrasing, 0.0)
    assert tuple(draw_path(scores, np.zeros(12))) == best_paths(scores, 1)[0][1]


def test_syntax_alone_breaks_wherever_a_break_is_likelier_than_not():
    log_odds, sizes = case(1, 20)
    ends = draw_path(segment_scores(log_odds, sizes, METRE, 1, 0.0), np.zeros(20))
    assert ends == [*(np.flatnonzero(log_odds[:-1] > 0) + 1), 20]


def test_metre_alone_ignores_the_text():
    (one, sizes), (other, _) = case(1), case(2)
    assert segment_scores(one, sizes, METRE, -1, 0) == pytest.approx(
        segment_scores(other, sizes, METRE, -1, 0)
    )


def test_constraints_leave_exactly_the_paths_that_obey_them():
    scores = constrain(segment_scores(*case(3, 6), METRE, 0.3, 0.0), np.arange(6) == 1, np.arange(6) == 3)
    obeying = {ends for ends in segmentations(6) if 2 in ends and 4 not in ends}
    assert {ends for _, ends in best_paths(scores, 100)} == obeying
