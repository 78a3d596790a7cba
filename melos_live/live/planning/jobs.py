"""A voice sends the planner jobs, and gets answers back.

A job holds all that is needed to do it, so a planner that was restarted loses nothing.
"""

import asyncio
import copyreg
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Protocol

from melos_live.live.controls.settings import Settings
from melos_live.live.planning.rework import ReadyPhrase
from melos_live.music.fitting.fit import Fit
from melos_live.music.harmony.values import Choice, HarmonyJob
from melos_live.music.setting.melody import GivenTune
from melos_live.music.song.controls import Song
from melos_live.prosody.manner import Manner
from melos_live.score import Placed, SungLine, Syllable, Written
from melos_live.text.sentence import Carried

_FIELDS = attrgetter(*(each.name for each in fields(Syllable)))
# Several times faster than the way in which dataclasses pickle themselves.
copyreg.pickle(Syllable, lambda syllable: (Syllable, _FIELDS(syllable)))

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


class Client(Protocol):
    """A client makes up its job only when the planner is free, so a flood of changes costs one job."""

    def deadline(self) -> float: ...

    def job(self) -> AnyJob | None: ...

    def receive(self, answer: Answer) -> None: ...


class _Preloader:
    """This client has a figure read in each language, which any script can do. It is served last."""

    def __init__(self, languages: list[str], report: Callable[[str], None]) -> None:
        self.done = asyncio.Event()
        self._languages, self._report = languages, report

    def deadline(self) -> float:
        return math.inf

    def job(self) -> Job | None:
        if not self._languages:
            self.done.set()
            return None
        return Job("", Piece("12.", 0), 0, self._languages.pop(), Carried(), False, Manner(), 0)

    def receive(self, answer: Answer) -> None:
        for problem in answer.problems:
            self._report(problem)


class Planning:
    """Planning gives the planner one job at a time, the most urgent first."""

    takes_time = True

    def __init__(self) -> None:
        self._waiting: dict[Client, None] = {}
        self._current: tuple[Client, AnyJob] | None = None

    async def start(self) -> None:
        raise NotImplementedError

    async def close(self) -> None:
        raise NotImplementedError

    def _begin(self, job: AnyJob) -> None:
        """Starts the job, and call `_finish` later."""
        raise NotImplementedError

    async def preload(self, languages: Iterable[str], report: Callable[[str], None]) -> None:
        """On the virtual clock loading takes no time, and is left until it is needed."""
        if self.takes_time:
            self.wake(preloader := _Preloader(sorted(set(languages) - {"auto"}), report))
            await preloader.done.wait()

    def wake(self, client: Client) -> None:
        """The client may have a job."""
        self._waiting[client] = None
        self._dispatch()

    def _dispatch(self) -> None:
        while self._waiting and not self._current:
            client = min(self._waiting, key=lambda client: client.deadline())
            del self._waiting[client]
            if job := client.job():
                self._current = client, job
                self._begin(job)

    def _finish(self, answer: Answer) -> None:
        if self._current:
            client = self._current[0]
            try:
                client.receive(answer)
            finally:
                self._current = None
                self.wake(client)
