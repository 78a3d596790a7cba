"""The Helsinki Prosody Corpus: English words with prominence and boundary labels, made automatically."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from melos_live.text.contexts.syntax import Syntax
from melos_live.training.corpora.pairing import pair
from melos_live.training.corpora.utterance import ACCENT, MINOR, HeardWord, Split, Utterance, unobserved

STYLE = "helsinki"
_DEVELOPMENT_SHARE = 0.15

Passage = list[list[str]]


def split_passages(folder: Path, split: Split) -> tuple[list[Passage], list[Passage]]:
    """Those to train on, and those held out. The corpus's own "dev" file is what we train on."""
    training = passages(folder / "dev.txt")
    if split == "test":
        return training, passages(folder / "test.txt")
    cut = round(len(training) * (1 - _DEVELOPMENT_SHARE))
    return training[:cut], training[cut:]


def passages(path: Path) -> list[Passage]:
    """Each passage as its rows: word, prominence, boundary."""
    blocks = path.read_text(encoding="utf-8").split("<file>")[1:]
    return [[line.split("\t")[:3] for line in block.strip().splitlines()[1:]] for block in blocks]


def read_passage(rows: Passage) -> list[Utterance]:
    text = "".join(f" {word}" if any(map(str.isalnum, word)) else word for word, _, _ in rows)
    heard = []
    for word, prominence, boundary in rows:
        if prominence != "NA" and boundary != "NA":
            labels = unobserved(1)
            labels[0, [ACCENT, MINOR]] = prominence != "0", boundary != "0"
            heard.append(HeardWord(word, labels))
    return [_on_stresses(each) for each in pair(text, "en", heard, STYLE, STYLE, labelled=True)]


def _on_stresses(utterance: Utterance) -> Utterance:
    """A word's accent goes to its stressed syllable. A boundary is minor where a chunk ends."""
    observed = unobserved(len(utterance.observed))
    ends_chunk = Syntax(utterance.sentence).ends_chunk
    for word, last, ends in zip(utterance.sentence.words, utterance.word_ends, ends_chunk, strict=True):
        first = last + 1 - len(word.syllables)
        accent, boundary = utterance.observed[last, [ACCENT, MINOR]]
        observed[first : last + 1, ACCENT] = 0 * accent
        observed[first + np.argmax([syllable.stress for syllable in word.syllables]), ACCENT] = accent
        observed[last, MINOR] = boundary * ends
    return replace(utterance, observed=observed)
