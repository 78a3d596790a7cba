"""What a voice asks of the planner, and what it gets back.

A job holds all that is needed to do it, so a planner that was restarted loses nothing.
"""

import copyreg
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Protocol

from melos_live.live.voice.text_buffer import Piece
from melos_live.prosody.manner import Manner
from melos_live.score import Syllable
from melos_live.text.sentence import Carried

_FIELDS = attrgetter(*(each.name for each in fields(Syllable)))
# Several times faster than the way in which dataclasses pickle themselves.
copyreg.pickle(Syllable, lambda syllable: (Syllable, _FIELDS(syllable)))

LOOK_AHEAD = 5  # Whole words that settle the phrase before them, in a text still being written.


@dataclass(frozen=True, slots=True)
class Offer:
    """The `count` best readings in this manner."""

    manner: Manner
    count: int


@dataclass(frozen=True, slots=True)
class Job:
    """Plan the phrase after `played`, or, with an `offer` and no `pick`, list the readings on offer."""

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


@dataclass(frozen=True, slots=True)
class Answer:
    """`words` has one entry a syllable. `last` says that nothing follows in this piece, and
    `settled` that more words would not change this phrase. `carried` is for the next sentence.
    """

    syllables: tuple[Syllable, ...] = ()
    words: tuple[str, ...] = ()
    language: str | None = None
    last: bool = False
    readings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    settled: bool = False
    carried: Carried | None = None


class Client(Protocol):
    """A voice. It makes up its job only when the planner is free, so a flood of changes costs one job."""

    def deadline(self) -> float: ...

    def job(self) -> Job | None: ...

    def receive(self, answer: Answer) -> None: ...


class Planning:
    """Gives the planner one job at a time, the most urgent first."""

    takes_time = True

    def __init__(self) -> None:
        self._waiting: dict[Client, None] = {}
        self._current: tuple[Client, Job] | None = None

    async def start(self) -> None:
        raise NotImplementedError

    async def close(self) -> None:
        raise NotImplementedError

    def _begin(self, job: Job) -> None:
        """Start the job, and call `_finish` later."""
        raise NotImplementedError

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
