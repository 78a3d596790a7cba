"""Counting a language's words, timing its phones, and noting how each word is usually said."""

import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.text.contexts.lexicon import TRAITS, USUAL_TRAIT, Lexicon, lexical_form
from melos_live.text.contexts.rows import LEVELS
from melos_live.text.phonetics.phones import CLASSES
from melos_live.training.corpora.utterance import DURATION, PITCH, Utterance

_MOST_WORDS = 4095
# Rarer words are left out, so that training meets unknown words about as often as playing does.
_FEWEST_USES = 5
_RIDGE = 20.0
_SYLLABLE_SECONDS = 0.2
_FOLDS = 5
# For each of TRAITS: the uses that the ordinary word counts for, and what one letter is worth.
_PRIOR_USES, _STEPS = np.array([15, 15, 6, 6]), np.array([0.012, 0.012, 0.05, 0.02])
_FURTHEST = ord(USUAL_TRAIT) - ord("A")


def fit_lexicon(utterances: Sequence[Utterance], targets: Sequence[Floats], prior: Lexicon | None) -> Lexicon:
    """Without traits. `targets` are normalized. A phone that is seldom heard keeps its length in `prior`."""
    words = [word for utterance in utterances for word in utterance.sentence.words]
    syllables = [syllable for word in words for syllable in word.syllables]
    common = Counter(lexical_form(word.text) for word in words).most_common(_MOST_WORDS)
    sounds = Counter(phone for syllable in syllables for phone in syllable.phones).most_common(LEVELS - 1)
    column = {phone: at for at, phone in enumerate(CLASSES)}
    counts = np.zeros((len(syllables), len(column)), dtype=np.float32)
    for row, syllable in zip(counts, syllables, strict=True):
        for phone in syllable.phones:
            row[column[phone]] += 1
    durations = _SYLLABLE_SECONDS * np.exp(np.concatenate([own[:, DURATION] for own in targets]))
    counts, durations = counts[np.isfinite(durations)], durations[np.isfinite(durations)]
    even = durations.sum() / counts.sum()
    usual = np.array([prior.lengths.get(phone, even) if prior else even for phone in column])
    lengths = np.linalg.solve(
        counts.T @ counts + _RIDGE * np.eye(len(column)), counts.T @ durations + _RIDGE * usual
    )
    return Lexicon(
        {word: rank for rank, (word, uses) in enumerate(common, 1) if uses >= _FEWEST_USES},
        {phone: rank for rank, (phone, _) in enumerate(sounds, 1)},
        dict(zip(column, lengths.round(4).tolist(), strict=True)),
    )


def with_traits(
    lexicon: Lexicon, utterances: Sequence[Utterance], targets: Sequence[Floats]
) -> tuple[Lexicon, list[Lexicon]]:
    """The lexicon to play with, and for each utterance one that has not heard its text, to train with."""
    texts = [[lexical_form(word.text) for word in each.sentence.words] for each in utterances]
    folds = [zlib.crc32(" ".join(text).encode()) % _FOLDS for text in texts]
    forms, which = np.unique([form for text in texts for form in text], return_inverse=True)
    values = np.array(
        [row for pair in zip(utterances, targets, strict=True) for row in _said(lexicon, *pair)]
    )
    # What punctuation explains is no trait of the word's.
    marked = np.array([bool(word.punctuation) for each in utterances for word in each.sentence.words])
    for column, groups in enumerate([np.roll(marked, 1), marked, marked, marked]):
        for group in (groups, ~groups):
            heard = group & np.isfinite(values[:, column])
            values[heard, column] -= values[heard, column].sum() / max(heard.sum(), 1)
    sums, uses = np.zeros((2, _FOLDS, len(forms), len(TRAITS)))
    places = np.repeat(folds, [len(text) for text in texts]), which
    np.add.at(sums, places, np.nan_to_num(values))
    np.add.at(uses, places, np.isfinite(values))

    def of(kept: np.typing.NDArray[np.bool_]) -> Lexicon:
        count = uses[kept].sum(axis=0)
        steps = np.round(sums[kept].sum(axis=0) / (count + _PRIOR_USES) / _STEPS).clip(-_FURTHEST, _FURTHEST)
        traits = {
            str(forms[at]): "".join(chr(ord(USUAL_TRAIT) + int(step)) for step in steps[at])
            for at in np.flatnonzero(count.max(axis=1) >= _FEWEST_USES)
        }
        return replace(lexicon, traits=traits)

    unseen = [of(np.arange(_FOLDS) != fold) for fold in range(_FOLDS)]
    return of(np.ones(_FOLDS, dtype=bool)), [unseen[fold] for fold in folds]


def _said(lexicon: Lexicon, utterance: Utterance, targets: Floats) -> Iterator[tuple[float, ...]]:
    """TRAITS for each word as it was said here. Height is against the sentence's own falling line."""
    pauses, heights = [np.nan, *utterance.major[utterance.word_ends].tolist()], targets[:, PITCH]
    voiced = np.flatnonzero(np.isfinite(heights))
    if len(voiced) > 3:
        heights = heights - np.polyval(np.polyfit(voiced, heights[voiced], 1), np.arange(len(heights)))
    highs, logs, first = heights.tolist(), targets[:, DURATION].tolist(), 0
    for at, word in enumerate(utterance.sentence.words):
        own = slice(first, first := first + len(word.syllables))
        seconds = sum(lexicon.lengths[phone] for syllable in word.syllables for phone in syllable.phones)
        expected = np.log(max(seconds, 0.02) / len(word.syllables) / _SYLLABLE_SECONDS)
        means = sum(highs[own]) / len(word.syllables), sum(logs[own]) / len(word.syllables) - expected
        yield pauses[at], pauses[at + 1], *means
