"""MLLR: a style moves the average model's means by a linear function of them and of broad classes.

The classes mean the same in every language, which is what lets one language borrow another's style.
"""

from typing import get_args

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.event_contexts import PROGRESS_STEPS, SOUND_COLUMN
from melos_live.prosody.styles.transform import ADAPTED, CLASSES, ENDING_CLASSES, REGRESSOR_NAMES
from melos_live.text.contexts.rows import LEVELS, Contexts
from melos_live.text.sentence import Ending

_VALUES = np.arange(LEVELS)
_PROGRESS = np.pi * _VALUES / PROGRESS_STEPS


def _ends_as(*endings: Ending) -> tuple[str, Floats]:
    return "ending", np.isin(_VALUES, [get_args(Ending).index(ending) + 1 for ending in endings]).astype(
        float
    )


# Each factor is a column of the contexts, and what each value of it is worth. A class is a product of them.
_FACTORS = {
    "all": ("boundary", _VALUES >= 0),
    "ends_group": ("boundary", _VALUES == 1),
    "ends_phrase": ("boundary", _VALUES == 2),
    "ends_sentence": ("boundary", _VALUES == 3),
    "opens_group": ("boundary_before", _VALUES == 1),
    "opens_phrase": ("boundary_before", _VALUES == 2),
    "phrase_last_word": ("word_boundary", _VALUES == 2),
    "sentence_last_word": ("word_boundary", _VALUES == 3),
    "accent": ("accent", _VALUES == 1),
    "after_accent": ("accent_before", _VALUES == 1),
    "before_accent": ("next_accent", _VALUES == 1),
    "no_accent_yet": ("accents_done", _VALUES == 0),
    "one_accent_done": ("accents_done", _VALUES == 1),
    "no_accent_left": ("accents_left", _VALUES == 0),
    "stress": ("stress", _VALUES == 2),
    "opens_word": ("word_done", _VALUES == 0),
    "ends_word": ("word_left", _VALUES == 0),
    "onset": ("onset", np.minimum(_VALUES, 2) - 1),
    "coda": ("coda", np.minimum(_VALUES, 2)),
    "common_word": ("rarity", _VALUES <= 6),
    "phrase_slope": ("progress", np.cos(_PROGRESS)),
    "phrase_dip": ("progress", np.cos(2 * _PROGRESS)),
    "phrase_wave": ("progress", np.cos(3 * _PROGRESS)),
    "phrase_start": ("phrase_done", np.exp(-_VALUES / 3)),
    "phrase_end": ("phrase_left", np.exp(-_VALUES / 3)),
    "sentence_first": ("done", _VALUES == 0),
    "sentence_start": ("done", np.exp(-_VALUES / 3)),
    "sentence_early": ("done", np.exp(-_VALUES / 10)),
    "sentence_late": ("left", np.maximum(1 - _VALUES / 12, 0)),
    "sentence_end": ("left", np.exp(-_VALUES / 4)),
    "sentence_tip": ("left", np.exp(-_VALUES / 1.5)),
    "last_phrase": ("closes", _VALUES == 1),
    "rising": _ends_as("polar question", "tag question"),
    "wh": _ends_as("wh question"),
    "exclaimed": _ends_as("exclamation"),
}
_COLUMNS = [SOUND_COLUMN[column] for column, _ in _FACTORS.values()]
_TABLE = np.array([values for _, values in _FACTORS.values()], dtype=np.float64)
_ROWS, _PLACE = np.arange(len(_TABLE)), {name: place for place, name in enumerate(_FACTORS)}
_FIRST, _SECOND, _THIRD = np.array(
    [[_PLACE[factor] for factor in [*name.split(), "all", "all"][:3]] for name in CLASSES]
).T
_GENERAL = slice(len(REGRESSOR_NAMES) - len(ENDING_CLASSES))


def regressors(contexts: Contexts, means: Floats) -> Floats:
    """(syllables, REGRESSORS): the means of ADAPTED, then the classes."""
    factors = _TABLE[_ROWS, contexts[:, _COLUMNS]]
    classes = factors[:, _FIRST] * factors[:, _SECOND] * factors[:, _THIRD]
    inputs = np.hstack([means[:, : len(ADAPTED)], classes])
    # A style is learned mostly from statements, and its way of ending them must not undo a question's rise.
    inputs[:, _GENERAL] *= 1 - factors[:, [_PLACE["rising"]]] * factors[:, [_PLACE["sentence_tip"]]]
    return inputs
