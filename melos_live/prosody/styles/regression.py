"""MLLR: a style moves the average model's means by a linear function of them and of a few broad classes.

The classes mean the same in every language, which is what lets one language borrow another's style.
"""

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.event_contexts import PROGRESS_STEPS, SOUND_COLUMN
from melos_live.prosody.styles.transform import ADAPTED
from melos_live.text.contexts.rows import LEVELS, Contexts

_VALUES = np.arange(LEVELS)
_PROGRESS = np.pi * _VALUES / PROGRESS_STEPS
# Stored styles hold one weight for each of these, in this order, after those of the means.
_CLASSES = (
    ("boundary", _VALUES >= 0),
    ("boundary", _VALUES == 1),
    ("boundary", _VALUES == 2),
    ("boundary", _VALUES == 3),
    ("boundary_before", _VALUES == 1),
    ("boundary_before", _VALUES == 2),
    ("word_boundary", _VALUES == 2),
    ("word_boundary", _VALUES == 3),
    ("accent", _VALUES == 1),
    ("accent_before", _VALUES == 1),
    ("next_accent", _VALUES == 1),
    ("accents_done", _VALUES == 0),
    ("accents_done", _VALUES == 1),
    ("accents_left", _VALUES == 0),
    ("stress", _VALUES == 2),
    ("word_done", _VALUES == 0),
    ("word_left", _VALUES == 0),
    ("onset", np.minimum(_VALUES, 2) - 1),
    ("coda", np.minimum(_VALUES, 2)),
    ("rarity", _VALUES <= 6),
    ("progress", np.cos(_PROGRESS)),
    ("progress", np.cos(2 * _PROGRESS)),
    ("phrase_done", np.exp(-_VALUES / 3)),
    ("phrase_left", np.exp(-_VALUES / 3)),
    ("done", np.exp(-_VALUES / 3)),
    ("done", np.exp(-_VALUES / 10)),
    ("left", np.exp(-_VALUES / 4)),
)
_COLUMNS = [SOUND_COLUMN[name] for name, _ in _CLASSES]
_TABLE = np.array([values for _, values in _CLASSES], dtype=np.float64)


def regressors(contexts: Contexts, means: Floats) -> Floats:
    """(syllables, REGRESSORS): the means of ADAPTED, a constant, then the classes."""
    return np.hstack([means[:, : len(ADAPTED)], _TABLE[np.arange(len(_TABLE)), contexts[:, _COLUMNS]]])
