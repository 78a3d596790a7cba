"""Fitting the trees, shared by all speakers, that give durations, pauses, pitch and loudness."""

from collections.abc import Sequence

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.event_contexts import SOUND_FEATURES
from melos_live.prosody.forest import LEAVES, Forest, Leaf, Tree
from melos_live.prosody.model import SOUND, SOUNDS
from melos_live.prosody.styles.regression import regressors
from melos_live.prosody.styles.transform import ADAPTED, Transform
from melos_live.training.prosody.event_model import Learner
from melos_live.training.prosody.mdl_tree import Problem, grow_tree
from melos_live.training.prosody.sound_adaptation import fit_regression
from melos_live.training.prosody.sound_table import SoundTable
from melos_live.training.workers import Progress

# Past this many syllables a style's weight stops growing in step, so that one long corpus does not rule.
_FULL_WEIGHT = 15_000
# The variance of a sound that the corpus lacks, such as the dip in French: its neighbours then decide it.
_FREE_VARIANCE = 0.15


def fit_sounds(
    tables: Sequence[SoundTable], learner: Learner, families: str, adaptive: bool, progress: Progress
) -> Forest:
    """`tables` has one for each style. Speaker-adaptive training (thesis 12) takes out what each one's MLLR
    explains, and fits again, so that the trees spend themselves on what the styles share.
    """
    contexts = np.vstack([table.contexts for table in tables])
    targets = np.vstack([_with_own_pause_level_out(table) for table in tables])
    weights = np.vstack([_balanced(table) for table in tables])
    allowed = [column for column, feature in enumerate(SOUND_FEATURES) if feature.family in f"-{families}"]

    def problem(sound: int, values: Floats) -> Problem:
        kept = np.isfinite(values)
        return Problem(
            SOUNDS[sound], SOUND_FEATURES, allowed, contexts[kept], values[kept], weights[kept, sound]
        )

    def fit(task: str, count: int) -> list[list[Tree]]:
        outputs = []
        for sound in range(count):
            observed = np.isfinite(targets[:, sound]).any()
            outputs.append(learner(problem(sound, targets[:, sound])) if observed else _constant(0.0))
            progress(task, sound + 1, count)
        return outputs

    if adaptive:
        first = Forest.of(fit("Fitting the average voice", len(ADAPTED)), len(SOUND_FEATURES))
        targets[:, : len(ADAPTED)] -= _own_shifts(tables, first)
    means = fit("Fitting the shared trees", len(SOUNDS))
    misses = targets - Forest.of(means, len(SOUND_FEATURES)).predict(contexts)
    variances = [
        grow_tree(problem(sound, own**2), LEAVES) if np.isfinite(own).any() else _constant(_FREE_VARIANCE)
        for sound, own in enumerate(misses.T)
    ]
    return Forest.of(means + variances, len(SOUND_FEATURES))


def _constant(value: float) -> list[Tree]:
    return [[Leaf({}, value)]]


def _balanced(table: SoundTable) -> Floats:
    amounts = table.weights @ np.isfinite(table.targets)
    return np.outer(table.weights, np.minimum(1, _FULL_WEIGHT / np.maximum(amounts, 1)) ** 0.8)


def _with_own_pause_level_out(table: SoundTable) -> Floats:
    targets = table.targets.copy()
    if np.isfinite(targets[:, SOUND["pause"]]).any():
        targets[:, SOUND["pause"]] -= np.nanmean(targets[:, SOUND["pause"]])
    return targets


def _own_shifts(tables: Sequence[SoundTable], forest: Forest) -> Floats:
    """What sets each style apart. The part that all the regressions share is the trees' to learn."""
    means = [forest.predict(table.contexts) for table in tables]
    fitted = [fit_regression(*pair, Transform().regression) for pair in zip(tables, means, strict=True)]
    shared = np.mean(fitted, axis=0)
    return np.vstack(
        [
            regressors(table.contexts, own) @ (regression - shared)
            for table, own, regression in zip(tables, means, fitted, strict=True)
        ]
    )
