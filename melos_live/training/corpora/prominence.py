"""Model-labelled accents and minor boundaries, for speech that comes without any (thesis 5.3)."""

from dataclasses import replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.text.contexts.syntax import Syntax
from melos_live.training.corpora.utterance import ACCENT, DURATION, LOUDNESS, MINOR, PITCH, Utterance

_REACH = 3
# How much longer (log), higher (semitones) and louder (decibels) than its neighbours counts as one unit.
_UNITS = np.array([0.5, 2.0, 5.0])
_PROMINENT = 0.4
_LENGTHENED = 0.45


def with_derived_events(utterance: Utterance) -> Utterance:
    """An accent is a stressed syllable that stands out.

    A minor boundary is such a word ending a chunk, slowly.
    """
    observed, sentence = utterance.observed.copy(), utterance.sentence
    cues = np.column_stack([np.log(observed[:, DURATION]), observed[:, [PITCH, LOUDNESS]]])
    relief = _against_neighbours(cues)
    salience = (relief / _UNITS).sum(axis=1)
    for word, last, ends_chunk in zip(
        sentence.words, utterance.word_ends, Syntax(sentence).ends_chunk, strict=True
    ):
        first = last + 1 - len(word.syllables)
        stressed = last - int(np.argmax([syllable.stress for syllable in reversed(word.syllables)]))
        if np.isfinite(cues[stressed, :2]).all():
            accent = salience[stressed] > _PROMINENT
            observed[first : last + 1, ACCENT] = 0.0
            observed[stressed, ACCENT] = accent
            observed[last, MINOR] = accent and ends_chunk and relief[last, 0] > _LENGTHENED
    return replace(utterance, observed=observed)


def _against_neighbours(cues: Floats) -> Floats:
    index = np.arange(len(cues))
    near = (np.abs(index - index[:, None]) <= _REACH).astype(np.float64)
    local = near @ np.nan_to_num(cues) / np.maximum(near @ np.isfinite(cues), 1)
    return np.nan_to_num(cues - local)
