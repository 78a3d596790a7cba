"""Fitting the trees that tell, from text, where boundaries and accents are likely."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.prosody.forest import Forest, Leaf, Tree
from melos_live.prosody.model import EVENTS
from melos_live.text.contexts.rows import COLUMN, FEATURES, SETTLED, Contexts
from melos_live.training.corpora.utterance import ACCENT, MINOR, Utterance
from melos_live.training.trees.mdl_tree import Problem
from melos_live.training.trees.method import Method

_FOLDS, _RUN, _FOLD_EFFORT = 3, 25, 0.5


@dataclass(frozen=True, slots=True)
class EventTable:
    """`labels` is (rows, EVENTS), with NaN for what is not known. Each row has its style and its fold."""

    contexts: Contexts
    labels: Floats
    styles: NDArray[np.str_]
    folds: NDArray[np.int64]


def fold_of(place: int) -> int:
    """Cross-validation goes by runs of sentences."""
    return place // _RUN % _FOLDS


def event_table(
    utterances: Sequence[Utterance], whole: Sequence[Contexts], openings: Sequence[Contexts | None]
) -> EventTable:
    """Every syllable of the whole sentences, and those near the cut in their openings."""
    rows, labels, places = [], [], []
    for place, (utterance, described, opening) in enumerate(zip(utterances, whole, openings, strict=True)):
        own = _labels(utterance)
        parts = [(described, own)]
        if opening is not None:
            near = opening[:, COLUMN["ahead"]] < SETTLED
            parts.append((opening[near], own[: len(opening)][near]))
        for part, labelled in parts:
            rows.append(part)
            labels.append(labelled)
            places += [place] * len(part)
    styles = np.array([utterance.style for utterance in utterances])[places]
    return EventTable(np.vstack(rows), np.vstack(labels), styles, np.array([fold_of(at) for at in places]))


def fit_events(table: EventTable, method: Method, base: Forest | None, without_fold: int = -1) -> Forest:
    """With a `base`, the trees learn what it misses, and an event with no labels is the base's alone."""
    start = base.predict(table.contexts) if base else np.zeros_like(table.labels)
    outputs: list[list[Tree]] = []
    for event, labels, known in zip(EVENTS, table.labels.T, start.T, strict=True):
        kept = np.isfinite(labels) & (table.folds != without_fold)
        rows, targets = table.contexts[kept], labels[kept]
        if len(np.unique(targets)) < 2:
            outputs.append([[Leaf({}, 0.0)]])
            continue
        # Each style's own rate, at punctuation and away from it, is left for its transform to carry.
        offsets = known[kept] + _style_offsets(targets, table.styles[kept], rows[:, COLUMN["mark"]] > 0)
        allowed, weights = method.allowed(FEATURES), np.ones(len(rows))
        effort = method.effort(adapting=bool(base)) * (1 if without_fold < 0 else _FOLD_EFFORT)
        outputs.append(
            method.learner(Problem(event, FEATURES, allowed, rows, targets, weights, True, offsets, effort))
        )
    own = Forest.of(outputs, len(FEATURES))
    return own.plus(base, len(EVENTS)) if base else own


def forests_by_fold(table: EventTable, method: Method, base: Forest | None) -> list[Forest]:
    """For each fold, trees fitted on the others."""
    return [fit_events(table, method, base, fold) for fold in range(_FOLDS)]


def _labels(utterance: Utterance) -> Floats:
    """(syllables, EVENTS). A minor boundary is only in question where there is no major one."""
    labels = np.column_stack([utterance.major, utterance.observed[:, [MINOR, ACCENT]]])
    labels[labels[:, 0] == 1, 1] = labels[-1, 1] = np.nan
    if not utterance.labelled:
        labels[:, 1:] = np.nan
    return labels


def _log_odds(targets: Floats) -> float:
    return float(np.log((targets.sum() + 1) / (len(targets) - targets.sum() + 1)))


def _style_offsets(targets: Floats, styles: NDArray[np.str_], punctuated: NDArray[np.bool_]) -> Floats:
    offsets = np.zeros(len(targets))
    for place in (punctuated, ~punctuated):
        for style in np.unique(styles):
            own = place & (styles == style)
            offsets[own] = _log_odds(targets[own]) - _log_odds(targets[place])
    return offsets
