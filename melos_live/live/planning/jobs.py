"""A voice sends the planner jobs, and gets answers back.

A job holds all that is needed to do it, so a planner that was restarted loses nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from melos_live.music.harmony.values import Choice, HarmonyJob
from melos_live.prosody.manner import Manner
from melos_live.score import Placed, SungLine, Syllable, Written
from melos_live.text.sentence import Carried

if TYPE_CHECKING:  # The planner of a plain text starts sooner without these.
    from melos_live.live.controls.settings import Settings
    from melos_live.live.planning.rework import ReadyPhrase
    from melos_live.music.fitting.fit import Fit
    from melos_live.music.setting.melody import GivenTune
    from melos_live.music.song.controls import Song

LOOK_AHEAD = 5  # Whole words that settle the phrase before them, in a text still being written.


@dataclass(frozen=True, slots=True)
class Piece:
    """A piece is a sentence, or a part of one if `unfinished`. A `growing` one may get more words.

    `ahead` is what bears on it of the text after it.
    """

    text: str
    offset: int
    unfinished: bool = False
    growing: bool = False
    ahead: str = ""

    @property
    def end(self) -> int:
        return self.offset + len(self.text)


@dataclass(frozen=True, slots=True)
class Request:
    """A request is how a voice wants its materials planned. `language` is that of its last sentence."""

    voice: str
    manner: Manner
    alternatives: int
    language: str | None
    report: Callable[[str], None]
    song: Song | None = None
    # Gives the quarters from bar 1 at which what is planned ends, or, if asked so, at which it starts.
    position: Callable[[bool], float] = lambda at_start: 0.0
    tune: GivenTune | None = None


@dataclass(frozen=True, slots=True)
class Offer:
    """An offer asks for the `count` best readings in this manner."""

    manner: Manner
    count: int


@dataclass(frozen=True, slots=True)
class Job:
    """A job asks for the phrase after `played`; or, with an `offer` and no `pick`, for the readings."""

    voice: str
    piece: Piece
    index: int
    language: str
    carried: Carried
    verse: bool
    manner: Manner
    seed: int
    played: tuple[Syllable, ...] = ()
    look_ahead: int = field(default=LOOK_AHEAD, compare=False)
    offer: Offer | None = None
    pick: int | None = None
    first_id: int = field(default=0, compare=False)  # Of the piece's first syllable.
    song: Song | None = None
    sung: tuple[SungLine, ...] = field(default=(), compare=False)  # What is remembered of earlier sentences.
    start: float | None = field(default=None, compare=False)  # Quarters from bar 1, under a progression.
    tune: GivenTune | None = None
    placed: Placed | None = field(default=None, compare=False)  # How far earlier sentences have taken it.
    # Some of the text after the piece, and whether that is all of it.
    following: tuple[str, bool] = field(default=("", False), compare=False)

    @property
    def excerpt(self) -> str:
        return repr(self.piece.text.strip()[:40])


@dataclass(frozen=True, slots=True)
class Rework:
    """This job asks for a ready-made phrase under these controls."""

    phrase: ReadyPhrase
    settings: Settings

    @property
    def excerpt(self) -> str:
        return "the changes to a recorded phrase"


@dataclass(frozen=True, slots=True)
class Fitting:
    """This job asks for the beat and the key of a clip that opens with these syllables."""

    syllables: tuple[Syllable, ...]
    written: Written | None

    @property
    def excerpt(self) -> str:
        return "the search for a clip's beat and key"


AnyJob = Job | Rework | Fitting | HarmonyJob


@dataclass(frozen=True, slots=True)
class Answer:
    """An answer holds a planned phrase, or the readings on offer, and any problems.

    `last` says that nothing follows in this piece, and `settled` that more words would not change this
    phrase. `carried` is for the next sentence. `phrase` answers a `Rework`, `fit` a `Fitting`, and
    `choices` a `HarmonyJob`.
    """

    syllables: tuple[Syllable, ...] = ()
    language: str | None = None
    last: bool = False
    readings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    settled: bool = False
    carried: Carried | None = None
    phrase: ReadyPhrase | None = None
    fit: Fit | None = None
    choices: tuple[Choice, ...] = ()
