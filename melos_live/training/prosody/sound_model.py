"""Fitting the trees, shared by all speakers, that give durations, pauses, pitch and loudness."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.prosody.event_contexts import SOUND_COLUMN, SOUND_FEATURES
from melos_live.prosody.forest import LEAVES, Forest, Leaf, Tree
from melos_live.prosody.model import SOUND, SOUNDS
from melos_live.prosody.styles.regression import regressors
from melos_live.prosody.styles.transform import ADAPTED, Transform
from melos_live.prosody.tunes import TunedForest, tune_shifts
from melos_live.text.contexts.rows import ENDINGS
from melos_live.text.language import Melodics
from melos_live.training.prosody.sound_adaptation import fit_regression
from melos_live.training.prosody.sound_table import SoundTable
from melos_live.training.prosody.tune_model import TuneRows, fit_tunes
from melos_live.training.trees.mdl_tree import Problem, grow_tree
from melos_live.training.trees.method import Method
from melos_live.training.workers import Progress

# Past this many syllables a style's weight stops growing in step, so that one long corpus does not rule.
_FULL_WEIGHT = 24_000
# The variance of a sound that the corpus lacks, such as the dip in French: its neighbours then decide it.
_FREE_VARIANCE = 0.15
_MOST_ROWS_FOR_VARIANCE = 30_000
# A sentence's own level is drawn to its speaker's, which counts for this many syllables.
_PRIOR_SYLLABLES = 6.0
_FIRST_EFFORT = 0.25
# With this many sentences that are no statements, the trees may refine their tunes.
_ENOUGH_TUNES = 1000
_OWN = slice(len(ADAPTED))

Flags = NDArray[np.bool_]


class SoundFitting:
    """`tables` has one for each style. The trees learn what `base` misses; the tunes start from `lent`."""

    def __init__(
        self,
        tables: Sequence[SoundTable],
        method: Method,
        base: Forest | None,
        lent: Floats | None,
        melody: Melodics,
    ) -> None:
        self._method, self._base, self._lent, self._melody = method, base, lent, melody
        self._contexts = np.vstack([table.contexts for table in tables])
        self._targets = np.vstack([_with_own_pause_level_out(table) for table in tables])
        self._weights = np.concatenate([table.weights for table in tables])
        self._balanced = np.vstack([_balanced(table) for table in tables])
        self._styles = np.repeat(np.arange(len(tables)), [len(table.weights) for table in tables])
        lines = np.concatenate([table.lines for table in tables]) * len(tables) + self._styles
        self._lines = np.unique(lines, return_inverse=True)[1]
        self._stated = self._contexts[:, SOUND_COLUMN["ending"]] == ENDINGS["statement"]
        self._allowed = method.allowed(SOUND_FEATURES)
        if not method.shared and len(np.unique(self._lines[~self._stated])) >= _ENOUGH_TUNES:
            self._allowed += [SOUND_COLUMN["ending"], SOUND_COLUMN["part"]]
        self._start = self._means(base) if base else np.zeros_like(self._targets)

    def fit(self, progress: Progress) -> TunedForest:
        """Speaker-adaptive training (thesis 12) takes out what each style's MLLR explains, and fits again.

        The tunes and each sentence's own level are taken out too, so that the trees spend themselves on what
        all statements share.
        """
        stated = np.where(self._stated[:, None], self._targets, np.nan)
        first = self._trees(stated[:, _OWN], _FIRST_EFFORT, "Fitting the average voice", progress)
        means = self._start[:, _OWN] + self._means(Forest.of(first, len(SOUND_FEATURES)))
        unstyled = self._targets.copy()
        if self._method.adaptive:
            unstyled[:, _OWN] -= self._own_shifts(means)
        # The longer domains are learned from statements alone.
        plain = np.where(self._stated[:, None], unstyled, np.nan)
        plain[:, _OWN] = unstyled[:, _OWN] - tune_shifts(self._tunes(means, unstyled), self._contexts, means)
        levels = self._sentence_levels(plain[:, _OWN] - means)
        for name in ("duration", "pitch", "loudness", "minor0", "major0"):
            plain[:, SOUND[name]] -= levels[:, SOUND[name if name in ADAPTED else "pitch"]]
        trees = self._trees(plain, 1.0, "Fitting the shared trees", progress)
        means = self._start + self._means(Forest.of(trees, len(SOUND_FEATURES)))
        misses = np.where(self._stated[:, None], unstyled, plain) - means
        variances = [self._variance(sound, own) for sound, own in enumerate(misses.T)]
        forest = Forest.of(trees + variances, len(SOUND_FEATURES))
        return TunedForest(
            forest.plus(self._base, len(SOUNDS)) if self._base else forest, self._tunes(means, unstyled)
        )

    def _means(self, forest: Forest) -> Floats:
        return forest.predict(self._contexts)[:, : len(SOUNDS)]

    def _problem(self, sound: int, values: Floats, kept: NDArray[np.intp], effort: float = 1.0) -> Problem:
        allowed, rows, weights = self._allowed, self._contexts[kept], self._balanced[kept, sound]
        return Problem(SOUNDS[sound], SOUND_FEATURES, allowed, rows, values[kept], weights, effort=effort)

    def _trees(self, targets: Floats, effort: float, task: str, progress: Progress) -> list[list[Tree]]:
        outputs, effort = [], effort * self._method.effort(adapting=bool(self._base))
        for sound, values in enumerate(targets.T):
            kept = np.flatnonzero(np.isfinite(values))
            problem = self._problem(sound, values - self._start[:, sound], kept, effort)
            outputs.append(self._method.learner(problem) if len(kept) else _constant(0.0))
            progress(task, sound + 1, targets.shape[1])
        return outputs

    def _variance(self, sound: int, misses: Floats) -> list[Tree]:
        kept = np.flatnonzero(np.isfinite(misses))
        if len(kept) < LEAVES:
            return _constant(_FREE_VARIANCE)
        some = kept[:: 1 + len(kept) // _MOST_ROWS_FOR_VARIANCE]
        return grow_tree(self._problem(sound, misses**2, some), LEAVES)

    def _own_shifts(self, means: Floats) -> Floats:
        """What sets each style's statements apart. The part that all share is the trees' to learn."""
        fitted, styles = [], [self._styles == style for style in np.unique(self._styles)]
        for style in styles:
            own = style & self._stated
            table = SoundTable(self._contexts[own], self._targets[own], self._weights[own], self._lines[own])
            fitted.append(fit_regression(table, means[own], Transform().regression))
        shared, shifts = np.mean(fitted, axis=0), np.zeros_like(means)
        for own, regression in zip(styles, fitted, strict=True):
            shifts[own] = regressors(self._contexts[own], means[own]) @ (regression - shared)
        return shifts

    def _tunes(self, means: Floats, targets: Floats) -> Floats:
        own = ~self._stated
        said = means[own, _OWN], targets[own, _OWN]
        rows = TuneRows(self._contexts[own], *said, self._weights[own], self._lines[own])
        return fit_tunes(rows, self._lent, self._melody)

    def _sentence_levels(self, misses: Floats) -> Floats:
        """How much higher, slower and louder than expected each row's sentence is, which no text tells."""
        levels = []
        for own in misses.T:
            weights = self._weights * np.isfinite(own)
            sums, amounts = (np.bincount(self._lines, weights * each) for each in (np.nan_to_num(own), 1))
            levels.append((sums / (amounts + _PRIOR_SYLLABLES))[self._lines])
        return np.column_stack(levels)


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
