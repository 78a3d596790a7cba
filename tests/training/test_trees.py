import numpy as np
import pytest

from melos_live.prosody.forest import Forest
from melos_live.text.contexts.rows import features
from melos_live.training.trees.boosting import boost
from melos_live.training.trees.mdl_tree import Problem, grow_tree

FEATURES = features("-", "kind", "size noise")
RANDOM = np.random.default_rng(0)
CONTEXTS = RANDOM.integers(0, 10, (6000, 3)).astype(np.uint8)
TRUTH = 2.0 * np.isin(CONTEXTS[:, 0], [1, 4, 7]) + (CONTEXTS[:, 1] > 5)
NOISE = RANDOM.normal(0, 0.3, len(TRUTH))


def problem(targets, allowed=(0, 1, 2), binary=False):
    return Problem("duration", FEATURES, list(allowed), CONTEXTS, targets, np.ones(len(targets)), binary)


def predicted(trees):
    return Forest.of([trees], len(FEATURES)).predict(CONTEXTS)[:, 0]


def walked(trees, row):
    return sum(
        leaf.value
        for tree in trees
        for leaf in tree
        if all(admitted[row[feature]] for feature, admitted in leaf.admits.items())
    )


def test_mdl_finds_the_true_classes_and_stops():
    (tree,) = grow_tree(problem(TRUTH + NOISE))
    assert sorted(leaf.value for leaf in tree) == pytest.approx([0, 1, 2, 3], abs=0.05)


def test_mdl_does_not_split_noise():
    assert len(grow_tree(problem(NOISE))[0]) == 1


def test_a_binary_tree_gives_log_odds():
    chances = np.where(CONTEXTS[:, 1] > 5, 0.8, 0.1)
    drawn = (np.random.default_rng(1).random(len(chances)) < chances).astype(float)
    assert 1 / (1 + np.exp(-predicted(grow_tree(problem(drawn, binary=True))))) == pytest.approx(
        chances, abs=0.03
    )


def test_a_forest_equals_walking_its_trees_even_those_wider_than_a_column():
    wide = grow_tree(problem(CONTEXTS[:, 0] * 10.0 + CONTEXTS[:, 1] + NOISE))
    narrow = grow_tree(problem(TRUTH + NOISE))
    assert len(wide[0]) > 32
    outputs = Forest.of([wide + narrow, narrow], len(FEATURES)).predict(CONTEXTS[:200])
    expected = [(walked(wide + narrow, row), walked(narrow, row)) for row in CONTEXTS[:200]]
    assert outputs == pytest.approx(np.array(expected), abs=1e-4)


def test_two_forests_add_up_in_their_first_outputs():
    kinds, sizes = (grow_tree(problem(TRUTH + NOISE, allowed=[column])) for column in (0, 1))
    own, other = (
        Forest.of([kinds, sizes, kinds], len(FEATURES)),
        Forest.of([sizes + kinds] * 3, len(FEATURES)),
    )
    expected = own.predict(CONTEXTS) + other.predict(CONTEXTS) * [1, 1, 0]
    assert own.plus(other, 2).predict(CONTEXTS) == pytest.approx(expected)


def test_boosted_trees_keep_their_fit_when_run_with_numpy():
    pytest.importorskip("lightgbm")
    assert np.corrcoef(predicted(boost(problem(TRUTH + NOISE, allowed=(1, 0)))), TRUTH)[0, 1] > 0.99
