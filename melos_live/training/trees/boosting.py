"""Boosted context trees: fitted by LightGBM, and handed over as plain leaves."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from melos_live.errors import MelosError
from melos_live.prosody.forest import LEAVES, Leaf, Tree
from melos_live.text.contexts.rows import LEVELS
from melos_live.training.trees.mdl_tree import Admitted, Problem

# Every tree costs time on stage, so each target gets as many as it repays. The longer domains get the rest.
_ROUNDS = {"major": 340, "minor": 80, "accent": 140, "duration": 260, "pitch": 320, "fall": 70, "dip": 40}
_OTHER_ROUNDS = 30
_FEWEST_IN_LEAF = 60


def boost(problem: Problem) -> list[Tree]:
    try:
        import lightgbm
    except ImportError as error:
        raise MelosError('Fitting models needs LightGBM. Install "melos-live[recipe]".') from error

    rounds, amount = round(problem.effort * _ROUNDS.get(problem.name, _OTHER_ROUNDS)), problem.weights.sum()
    if amount < 2 * _FEWEST_IN_LEAF:
        return [[Leaf({}, 0.0)]]
    settings = {
        "objective": "binary" if problem.binary else "regression",
        # More speech bears a longer way down the gradient.
        "learning_rate": min(float(np.clip(amount / 3000, 3, 30)) / rounds, 0.15 / problem.effort**0.5),
        "num_leaves": LEAVES,
        "min_data_in_leaf": _FEWEST_IN_LEAF,
        "lambda_l2": 30,
        "feature_fraction": 0.4,
        "bagging_fraction": 0.7,
        "bagging_freq": 1,
        "cat_smooth": 60,
        "cat_l2": 60,
        "max_cat_threshold": 12,
        "use_missing": False,
        "deterministic": True,
        "force_row_wise": True,
        "num_threads": 1,
        "seed": 0,
        "verbose": -1,
    }
    categorical = [at for at, column in enumerate(problem.allowed) if problem.features[column].categorical]
    data = lightgbm.Dataset(
        problem.contexts[:, problem.allowed].astype(np.float32),
        problem.targets,
        weight=problem.weights,
        init_score=problem.offsets,
        categorical_feature=categorical,
    )
    trees = lightgbm.train(settings, data, rounds).dump_model()["tree_info"]
    return [list(_leaves(tree["tree_structure"], {}, problem.allowed)) for tree in trees]


def _leaves(node: dict[str, Any], admitted: Admitted, columns: Sequence[int]) -> Iterator[Leaf]:
    if "leaf_value" in node:
        yield Leaf(admitted, node["leaf_value"])
        return
    feature, threshold, values = columns[node["split_feature"]], node["threshold"], np.arange(LEVELS)
    if node["decision_type"] == "==":
        left = np.isin(values, [int(value) for value in str(threshold).split("||")])
    else:
        left = values <= threshold
    for child, side in (("left_child", left), ("right_child", ~left)):
        yield from _leaves(node[child], admitted | {feature: side & admitted.get(feature, side)}, columns)
