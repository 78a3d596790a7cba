"""Real speech, laid over the syllables that the text front end gives for its transcript."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.text.sentence import Sentence

# The columns of what is observed of a syllable. Seconds; MIDI pitch and the next two DCT weights; decibels;
# seconds of silence after it; 0 or 1.
DURATION, PITCH, FALL, DIP, LOUDNESS, PAUSE, MINOR, ACCENT = range(8)
PAUSE_THRESHOLD = 0.15
# Choices are made on the development split, and the test split is scored only to report.
Split = Literal["development", "test"]


def unobserved(syllables: int) -> Floats:
    return np.full((syllables, ACCENT + 1), np.nan)


@dataclass(frozen=True, slots=True)
class HeardWord:
    """A word as a corpus has it, with one row of observations for each syllable that was really said."""

    text: str
    syllables: Floats


@dataclass(frozen=True, slots=True)
class Utterance:
    """`observed` has a row for each of the sentence's syllables, and NaN for what is not known.

    `heard` has the rows as they were said, which may be more or fewer. `labelled` says that minor boundaries
    and accents are the corpus's own, and not derived here from the signal. `goes_on` says that the voice did
    not conclude where the sentence does. A `prompt` is a short sentence read by itself, which says little of
    how a text is phrased. `aligned` says that the times are our own aligner's. `opening` is the sentence's
    first words, read as an open sentence.
    """

    style: str
    speaker: str
    sentence: Sentence
    observed: Floats
    heard: Floats
    labelled: bool = False
    goes_on: bool = False
    prompt: bool = False
    aligned: bool = False
    opening: Sentence | None = None

    def cut_short(self) -> "Utterance":
        """The speech of the `opening`. Whether a boundary follows it is left for the decoder to say."""
        sentence = self.opening or self.sentence
        observed = self.observed[: sum(len(word.syllables) for word in sentence.words)].copy()
        observed[-1, MINOR] = np.nan
        return replace(self, sentence=sentence, observed=observed, goes_on=False, opening=None)

    @property
    def word_ends(self) -> NDArray[np.int64]:
        return np.cumsum([len(word.syllables) for word in self.sentence.words]) - 1

    @property
    def major(self) -> Floats:
        """By syllable: 1 before a pause, 0 at other word ends inside the sentence, NaN elsewhere."""
        inside = self.word_ends[:-1]
        pauses = self.observed[inside, PAUSE]
        labels = np.full(len(self.observed), np.nan)
        labels[inside] = np.where(np.isnan(pauses), np.nan, pauses >= PAUSE_THRESHOLD - 1e-6)
        return labels


@dataclass(frozen=True, slots=True)
class Corpus:
    """`test` is the split that is held out. With the development split, the true test is in neither part."""

    training: list[Utterance]
    test: list[Utterance]

    def __add__(self, other: "Corpus") -> "Corpus":
        return Corpus(self.training + other.training, self.test + other.test)
