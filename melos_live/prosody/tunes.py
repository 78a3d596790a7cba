"""The tunes of questions, exclamations and trailing off, each as a change to the tune of a statement.

The trees say every sentence as a statement. A tune is a regression on places in the sentence that mean the
same in every language, which lets one that has few questions borrow them.
"""

from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.event_contexts import SOUND_COLUMN
from melos_live.prosody.forest import Forest
from melos_live.prosody.styles.transform import ADAPTED
from melos_live.text.contexts.rows import ENDINGS, Contexts

PLACES = (
    *("all", "start", "early", "late", "tip", "accent", "first accent", "before nucleus"),
    *("nucleus", "tail", "last", "last nucleus", "before last", "turn", "turn's end", "second part"),
)
# A tune also keeps more or less of the statement's own shape: everywhere, on accents, and at the end.
_RESHAPED = [PLACES.index(name) for name in ("all", "accent", "tip", "last")]
TERMS = len(PLACES) + len(_RESHAPED)
_NAMES = "done left accent next_accent accents_done accents_left opens closes part word_left"
_COLUMNS = [SOUND_COLUMN[name] for name in _NAMES.split()]


@dataclass(frozen=True, slots=True, eq=False)
class TunedForest:
    """`forest` gives the means of the sounds, then their variances. `tunes` is (endings, TERMS, ADAPTED)."""

    forest: Forest
    tunes: Floats

    def predict(self, contexts: Contexts) -> Floats:
        """The forest's outputs, with the tune in the means of ADAPTED."""
        predicted = self.forest.predict(contexts)
        predicted[:, : len(ADAPTED)] += tune_shifts(self.tunes, contexts, predicted)
        return predicted


def tune_shifts(tunes: Floats, contexts: Contexts, means: Floats) -> Floats:
    """(syllables, ADAPTED): what each syllable's tune adds to the statement's `means`."""
    endings, shifts = contexts[:, SOUND_COLUMN["ending"]], np.zeros((len(contexts), len(ADAPTED)))
    for ending in set(endings.tolist()) - {ENDINGS["statement"]}:
        own = endings == ending
        shifts[own] = (tune_terms(contexts[own], means[own, : len(ADAPTED)]) * tunes[ending]).sum(axis=1)
    return shifts


def tune_terms(contexts: Contexts, means: Floats) -> Floats:
    """(syllables, TERMS, ADAPTED). The nucleus is the sentence's last accent; the tail follows it."""
    columns = contexts[:, _COLUMNS].T.astype(np.float64)
    done, left, accent, next_accent, accents_done, accents_left, opens, closes, part, word_left = columns
    ending, last = closes * (accents_left == 0), closes * (left == 0)
    places = np.column_stack(
        [
            *(np.ones(len(done)), np.exp(-done / 1.5), np.exp(-done / 5)),
            *(np.exp(-left / 6), np.exp(-left / 1.5)),
            *(accent, accent * opens * (accents_done == 0), closes * next_accent * (accents_left == 1)),
            *(ending * accent, ending * (1 - accent), last, last * accent, closes * (left == 1)),
            *(part == 1, (part == 1) * (word_left == 0), part == 2),
        ]
    )[:, :, None]
    return np.hstack([places.repeat(means.shape[1], axis=2), places[:, _RESHAPED] * means[:, None]])
