"""Counting a language's words and timing its phones."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from melos_live.text.contexts.lexicon import Lexicon, lexical_form
from melos_live.text.contexts.rows import LEVELS
from melos_live.training.corpora.utterance import DURATION, Utterance

_MOST_WORDS = 4095
# Rarer words are left out, so that training meets unknown words about as often as playing does.
_FEWEST_USES = 5
_RIDGE = 20.0


def fit_lexicon(utterances: Sequence[Utterance]) -> Lexicon:
    words = [word for utterance in utterances for word in utterance.sentence.words]
    syllables = [syllable for word in words for syllable in word.syllables]
    common = Counter(lexical_form(word.text) for word in words).most_common(_MOST_WORDS)
    sounds = Counter(phone for syllable in syllables for phone in syllable.phones).most_common(LEVELS - 1)
    phones = {phone: rank for rank, (phone, _) in enumerate(sounds, 1)}
    counts = np.zeros((len(syllables), LEVELS), dtype=np.float32)
    for row, syllable in zip(counts, syllables, strict=True):
        for phone in syllable.phones:
            row[phones.get(phone, 0)] += 1
    durations = np.concatenate([utterance.observed[:, DURATION] for utterance in utterances])
    counts, durations = counts[np.isfinite(durations)], durations[np.isfinite(durations)]
    usual = durations.sum() / counts.sum()
    prior = _RIDGE * np.eye(LEVELS)
    lengths = np.linalg.solve(counts.T @ counts + prior, counts.T @ durations + _RIDGE * usual)
    return Lexicon(
        {word: rank for rank, (word, uses) in enumerate(common, 1) if uses >= _FEWEST_USES},
        phones,
        {phone: round(float(lengths[rank]), 4) for phone, rank in phones.items()},
    )
