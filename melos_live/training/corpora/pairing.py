"""Pairing a corpus's words with the written words of its transcript, which are often cut differently."""

import difflib
from collections.abc import Sequence

import numpy as np

from melos_live.contour.units import Floats
from melos_live.text.reading import read_sentences
from melos_live.text.sentence import Word
from melos_live.training.corpora.utterance import (
    ACCENT,
    DURATION,
    MINOR,
    PAUSE,
    HeardWord,
    Utterance,
    unobserved,
)


def pair(
    text: str, language: str, heard: Sequence[HeardWord], style: str, speaker: str, labelled: bool = False
) -> list[Utterance]:
    """One utterance for each sentence that the front end reads in the raw `text`."""
    sentences = list(read_sentences(text, language=language))
    said = iter(_by_written_word([word for sentence in sentences for word in sentence.words], heard))
    utterances = []
    for sentence in sentences:
        rows = [next(said) for _ in sentence.words]
        observed = [_fitted(word, own) for word, own in zip(sentence.words, rows, strict=True)]
        utterances.append(Utterance(style, speaker, sentence, np.vstack(observed), np.vstack(rows), labelled))
    return utterances


def _letters(words: Sequence[str]) -> tuple[str, list[int]]:
    """All the letters in a row, and the word that each is in."""
    kept = ["".join(filter(str.isalnum, word.lower())) for word in words]
    return "".join(kept), [index for index, letters in enumerate(kept) for _ in letters]


def _by_written_word(words: Sequence[Word], heard: Sequence[HeardWord]) -> list[Floats]:
    written, written_owners = _letters([word.text for word in words])
    spoken, spoken_owners = _letters([word.text for word in heard])
    blocks: Sequence[tuple[int, int, int]] = [(0, 0, len(written))]
    if written != spoken:
        blocks = difflib.SequenceMatcher(None, written, spoken, autojunk=False).get_matching_blocks()
    # A heard word goes to the written one that its last matching letter is in.
    owners = {spoken_owners[b + at]: written_owners[a + at] for a, b, size in blocks for at in range(size)}
    parts: list[list[Floats]] = [[unobserved(0)] for _ in words]
    for index, owner in owners.items():
        parts[owner].append(heard[index].syllables)
    return [np.vstack(rows) for rows in parts]


def _fitted(word: Word, heard: Floats) -> Floats:
    """Where a schwa came or went, the word's pitch and events still hold, but not its durations."""
    count = len(word.syllables)
    if len(heard) == count:
        return heard
    if not len(heard):
        return unobserved(count)
    rows: Floats = heard[((np.arange(count) + 0.5) * len(heard) / count).astype(int)]
    rows[:, DURATION] = np.nan
    rows[:-1, [PAUSE, MINOR]] = np.nan
    rows[-1, [PAUSE, MINOR]] = heard[-1, [PAUSE, MINOR]]
    if count > len(heard):
        rows[:-1, ACCENT] = np.nan
    return rows
