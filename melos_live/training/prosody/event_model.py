"""Fitting the trees that tell, from text, where boundaries and accents are likely."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.prosody.forest import Forest, Tree
from melos_live.prosody.model import EVENTS
from melos_live.text.contexts.rows import COLUMN, FEATURES, Contexts
from melos_live.training.corpora.utterance import ACCENT, MINOR, Utterance
from melos_live.training.prosody.mdl_tree import Problem

Learner = Callable[[Problem], list[Tree]]
ALL_FAMILIES = "MDCA"
_FOLDS, _RUN = 3, 25


def fit_events(
    utterances: Sequence[Utterance], contexts: Sequence[Contexts], learner: Learner, families: str
) -> Forest:
    rows = np.vstack(contexts)
    styles = np.repeat([utterance.style for utterance in utterances], [len(own) for own in contexts])
    labels = np.vstack([_labels(utterance) for utterance in utterances])
    allowed = [column for column, feature in enumerate(FEATURES) if feature.family in f"-{families}"]
    outputs = []
    for event, targets in zip(EVENTS, labels.T, strict=True):
        kept = np.isfinite(targets)
        # Each style's own rate, at punctuation and away from it, is left for its transform to carry.
        offsets = _style_offsets(targets[kept], styles[kept], rows[kept, COLUMN["mark"]] > 0)
        weights = np.ones(kept.sum())
        outputs.append(
            learner(Problem(event, FEATURES, allowed, rows[kept], targets[kept], weights, True, offsets))
        )
    return Forest.of(outputs, len(FEATURES))


def unseen_log_odds(
    utterances: Sequence[Utterance], contexts: Sequence[Contexts], learner: Learner, families: str
) -> list[Floats]:
    """Each utterance's log-odds from trees fitted on the others: cross-validation, by runs of sentences."""
    folds = np.arange(len(utterances)) // _RUN % _FOLDS
    forests = []
    for fold in range(_FOLDS):
        others = np.flatnonzero(folds != fold).tolist()
        forests.append(
            fit_events([utterances[at] for at in others], [contexts[at] for at in others], learner, families)
        )
    return [forests[fold].predict(own) for fold, own in zip(folds, contexts, strict=True)]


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
