"""Fitting the tunes of questions, exclamations and trailing off."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.prosody.event_contexts import SOUND_COLUMN
from melos_live.prosody.tunes import PLACES, TERMS, tune_terms
from melos_live.text.contexts.rows import ENDINGS, Contexts
from melos_live.text.language import Melodics
from melos_live.training.corpora.utterance import FALL, PITCH

# Shrinkage, in syllables: of a tune to the one that is lent, and of a first tune to its nearest kin.
_LENT_SYLLABLES, _KIN_SYLLABLES = 100.0, 25.0
_POLAR, _TAG, _CHOICE = (ENDINGS[f"{kind} question"] for kind in ("polar", "tag", "alternative"))
_WH = ENDINGS["wh question"]
# A rare ending comes after the common one that it starts from.
_ORDER = (ENDINGS["exclamation"], ENDINGS["trailing off"], _WH, _POLAR, _TAG, _CHOICE)
# People end these questions either way, and the mean of a rise and a fall is neither. So a sentence that ends
# against its usual direction (1 is up) counts for little.
_DIRECTIONS, _CONTRARY = {_POLAR: 1, _TAG: 1, _CHOICE: -1}, 0.1
# Spreads, for two rules where the data is too thin: the rise before "or", and a peak on the last accent.
_TURN_RISE, _ACCENT_PEAK = 0.8, 1.5


@dataclass(frozen=True, slots=True)
class TuneRows:
    """`means` (rows, ADAPTED) are the statement's, and `said` what was heard. `lines` are sentences."""

    contexts: Contexts
    means: Floats
    said: Floats
    weights: Floats
    lines: NDArray[np.int64]


def fit_tunes(rows: TuneRows, lent: Floats | None, melody: Melodics) -> Floats:
    """(endings, TERMS, ADAPTED), by ridge regression. What is seldom heard stays near the `lent` tunes."""
    sounds, endings = rows.means.shape[1], rows.contexts[:, SOUND_COLUMN["ending"]]
    tunes, directions = np.zeros((len(ENDINGS) + 1, TERMS, sounds)), _directions(rows)
    ridge = np.eye(TERMS) * (_KIN_SYLLABLES if lent is None else _LENT_SYLLABLES)
    for ending in _ORDER:
        own, prior = endings == ending, _kin(ending, tunes) if lent is None else _lent(ending, lent, melody)
        terms, misses = tune_terms(rows.contexts[own], rows.means[own]), (rows.said - rows.means)[own]
        weights = rows.weights[own]
        if ending in _DIRECTIONS and not melody.question_peaks_on_accent:
            weights = weights * np.where(directions[own] == _DIRECTIONS[ending], 1.0, _CONTRARY)
        for sound in range(sounds):
            inputs = terms[:, :, sound]
            weighted = inputs.T * weights * np.isfinite(misses[:, sound])
            pulls = weighted @ np.nan_to_num(misses[:, sound]) + ridge @ prior[:, sound]
            tunes[ending, :, sound] = np.linalg.solve(weighted @ inputs + ridge, pulls)
    return tunes


def _directions(rows: TuneRows) -> Floats:
    """By row: 1 if its sentence's last syllable rises, -1 if it falls, 0 if it has no pitch."""
    last = rows.contexts[:, SOUND_COLUMN["left"]] == 0
    by_line = np.zeros(rows.lines.max(initial=0) + 1)
    by_line[rows.lines[last]] = np.sign(np.nan_to_num(-rows.said[last, FALL]))
    return by_line[rows.lines]


def _kin(ending: int, tunes: Floats) -> Floats:
    """A tag question starts from the yes/no tune, and a choice from a statement rising before "or"."""
    prior: Floats = tunes[_POLAR] * (ending == _TAG)
    if ending == _CHOICE:
        prior[PLACES.index("turn's end"), PITCH] = _TURN_RISE
    return prior


def _lent(ending: int, tunes: Floats, melody: Melodics) -> Floats:
    """The average's tune, changed where the language is known to differ."""
    lent: Floats = tunes[ending].copy()
    if ending == _WH and not melody.wh_question_falls:
        lent = (lent + tunes[_POLAR]) / 2
    if ending == _POLAR and melody.question_peaks_on_accent:
        lent /= 3
        lent[PLACES.index("nucleus"), PITCH] += _ACCENT_PEAK
    return lent
