from itertools import combinations_with_replacement

import numpy as np
import pytest

from melos_live.hearing.alignment.path import SHORTEST_PAUSE, Chain, best_path

PAUSE = np.array([True, False, True, False, True])
CHAIN = Chain(np.array([1, 2.0, 1, 4.0, 1]), PAUSE, np.array([0, 0, 1.0, 0, 0.5]))


def cost_of(edges, costs):
    lengths = np.diff(edges)
    if (lengths[~PAUSE] == 0).any() or ((lengths > 0) & (lengths < SHORTEST_PAUSE))[PAUSE].any():
        return np.inf
    stretching = 2 * (np.log(lengths[~PAUSE] / CHAIN.lengths[~PAUSE]) ** 2).sum()
    states = np.repeat(np.arange(len(lengths)), lengths)
    return costs[states, np.arange(len(states))].sum() + stretching + CHAIN.toll[lengths > 0].sum()


@pytest.mark.parametrize("seed", range(8))
def test_the_path_equals_brute_force(seed):
    frames = 7 + seed
    costs = np.random.default_rng(seed).uniform(0, 4, (len(PAUSE), frames))
    every = ([0, *cuts, frames] for cuts in combinations_with_replacement(range(frames + 1), len(PAUSE) - 1))
    found = best_path(CHAIN, lambda states, times: costs[states, times], frames)
    assert cost_of(found, costs) == pytest.approx(min(cost_of(edges, costs) for edges in every))


def test_too_few_frames_have_no_path():
    assert best_path(CHAIN, lambda states, times: np.zeros((5, 1)), 1) is None
