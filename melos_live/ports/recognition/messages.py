"""These messages pass between the engine and the recogniser's process. None of them holds sound."""

from dataclasses import dataclass, field

from melos_live.score import Syllable


@dataclass(frozen=True, slots=True)
class Request:
    """A request is for the words from `start` to `end` seconds of a microphone's `tape`.

    With no `number`, the speaker has only paused: the words are found in case that was all, and not sent.
    """

    number: int | None
    tape: str = field(repr=False)
    start: float
    end: float
    syllables: int
    language: str


@dataclass(frozen=True, slots=True)
class Found:
    """These are a request's words, which may be none. They come first, since an answer waits for them."""

    number: int
    text: str = ""
    language: str = ""
    problem: str = ""


@dataclass(frozen=True, slots=True)
class Aligned:
    """These are the syllables of the words that were found, each with its place on the tape."""

    number: int
    syllables: tuple[Syllable, ...]
