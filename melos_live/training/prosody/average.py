"""The average over all languages, which each new one is adapted from and a borrowed one plays with."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from melos_live.prosody.model import Model
from melos_live.text.languages import language_named
from melos_live.text.sentence import Sentence, Token
from melos_live.training.corpora.utterance import PITCH, Utterance
from melos_live.training.prosody.examples import grouped
from melos_live.training.prosody.fitting import fit_language
from melos_live.training.trees.method import Method
from melos_live.training.workers import Progress

# Of each kind of speech in a language, so that the long corpora do not rule.
_MOST_SYLLABLES = 16_000
# One sentence in this many is seen as a borrowed language's would be.
_UNTAGGED = 4


def fit_average(corpora: Mapping[str, Sequence[Utterance]], progress: Progress) -> Model:
    """From each language's training speech."""
    pooled: list[Utterance] = []
    for language, utterances in corpora.items():
        stressed = language_named(language).melody.accent_needs_stress
        for kind, own in grouped(utterances, _kind).items():
            step = 1 + sum(len(each.observed) for each in own) // _MOST_SYLLABLES
            # Tunes are scarce, so every sentence with a melody and an ending of note is kept.
            tuned = "voiced" in kind
            kept = [
                u for at, u in enumerate(own) if not at % step or (tuned and u.sentence.ending != "statement")
            ]
            for at, each in enumerate(kept):
                seen = as_borrowed(each) if stressed and not at % _UNTAGGED else each
                pooled.append(replace(seen, style=f"{language} {kind.split()[0]}"))
    return fit_language(pooled, Method(shared=True), progress)[0]


def _kind(utterance: Utterance) -> str:
    """Its first word is the style that the utterance counts under."""
    voiced = np.isfinite(utterance.observed[:, PITCH]).any()
    source = "labelled" if utterance.labelled else "aligned" if utterance.aligned else "timed"
    return f"{source} {'voiced' if voiced else 'mute'}"


def as_borrowed(utterance: Utterance) -> Utterance:
    """With only the grammar that stress suggests, as in a language that has no treebank."""
    opening = utterance.opening and _by_stress(utterance.opening)
    return replace(utterance, sentence=_by_stress(utterance.sentence), opening=opening)


def _by_stress(sentence: Sentence) -> Sentence:
    tokens = tuple(
        Token(word.text, "NOUN", -1, "dep")
        if word is sentence.words[-1] or any(syllable.stress == 2 for syllable in word.syllables)
        else Token(word.text, "ADP", at + 1, "case")
        for at, word in enumerate(sentence.words)
    )
    words = tuple(replace(word, tokens=range(at, at + 1)) for at, word in enumerate(sentence.words))
    return replace(sentence, words=words, tokens=tokens)
