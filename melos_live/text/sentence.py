"""A sentence as the text front end hands it to the prosody models."""

from dataclasses import dataclass
from typing import Literal

from melos_live.score import Boundary, pickled_quickly

# "open" is a sentence still being written, or a piece of one too long to plan whole: more follows.
# Models store an ending by its place here, so a new one goes last.
Ending = Literal[
    "statement",
    "exclamation",
    "polar question",
    "wh question",
    "open",
    "tag question",
    "alternative question",
    "trailing off",
]
# Names of moods, each with its amount.
Mood = tuple[tuple[str, float], ...]
# A checksum of how each recent sentence or line began, with how often it did.
Openings = tuple[tuple[int, int], ...]


@pickled_quickly
@dataclass(frozen=True, slots=True)
class SpokenSyllable:
    """`phones` are IPA without stress marks, a diphthong or affricate being one; `nucleus` indexes the vowel.

    `stress` is lexical: 0 none, 1 secondary, 2 primary. `length` multiplies its duration ("nooooo").
    Its first `linked` phones come from the word before; with a pause between, that word ends in `owed`.
    One that is `elided` is yet to be joined to the first of the next word.
    """

    text: str
    phones: tuple[str, ...]
    nucleus: int
    stress: int
    length: float = 1.0
    linked: int = 0
    owed: tuple[str, ...] = ()
    elided: bool = False


@pickled_quickly
@dataclass(frozen=True, slots=True)
class Token:
    """A Universal Dependencies node. `head` indexes the sentence's tokens, and is -1 for the root."""

    form: str
    tag: str
    head: int
    relation: str


@pickled_quickly
@dataclass(frozen=True, slots=True)
class Word:
    """A written word ("1984" and "l'an" are one each), with at least one syllable.

    `span` is its range in the whole text as the user gave it, without the punctuation around it.
    `tokens` is the range of its syntax nodes. `punctuation` is whatever stands between it and the next word,
    in plain forms: , ; : . ! ? … — ( ) and ". `forced_boundary` and `forced_accent` come from inline marks,
    a line's end in verse, or a language's rules.
    `mood` is set by a mark such as {anger=0.5}; None leaves it to the control.
    A word in `focus` is the one that its sentence is about. `repeats` counts the recent sentences or lines
    that began as its own does. A `tied` word shares a syllable with the next, so no break may follow it.
    """

    text: str
    span: tuple[int, int]
    syllables: tuple[SpokenSyllable, ...]
    tokens: range
    punctuation: str = ""
    forced_boundary: Boundary = "none"
    forced_accent: bool = False
    mood: Mood | None = None
    focus: bool = False
    repeats: int = 0
    tied: bool = False


@dataclass(frozen=True, slots=True)
class Metre:
    """The syllables in the last few `lines` of a verse, and those `said` so far in the present one."""

    lines: tuple[int, ...] = ()
    said: int = 0


@dataclass(frozen=True, slots=True)
class Carried:
    """All that a sentence hands to the next, so that a text read in pieces equals the text read whole.

    `opens_paragraph` is true of the sentence to come.
    """

    language: str | None = None
    mood: Mood | None = None
    opens_paragraph: bool = True
    metre: Metre = Metre()
    recent: Openings = ()


@dataclass(frozen=True, slots=True)
class Sentence:
    """At least one word. `index` counts from the start of the text; `tokens` include punctuation."""

    index: int
    language: str
    words: tuple[Word, ...]
    tokens: tuple[Token, ...]
    ending: Ending
    opens_paragraph: bool = False
    closes_paragraph: bool = False
    carried: Carried = Carried()
