"""The song's decoder finds what trying every path finds."""

from itertools import product

import numpy as np
import pytest

from melos_live.music.song.decoder import best_path


@pytest.mark.parametrize(("order", "length", "seed"), list(product((1, 2), (0, 1, 4), range(8))))
def test_the_best_path_is_that_of_brute_force(order, length, seed):
    chance = np.random.default_rng(seed)
    start, steps = chance.normal(size=(4,) * order), chance.normal(size=(length, *(4,) * (order + 1)))

    def score(path):
        return start[path[:order]] + sum(step[path[at : at + order + 1]] for at, step in enumerate(steps))

    assert tuple(best_path(start, steps)) == max(product(range(4), repeat=order + length), key=score)
