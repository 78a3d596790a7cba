"""The recorder and its process send each other these messages. Times are on the engine's clock."""

import errno
from dataclasses import dataclass
from typing import Self

from melos_live.live.events import Event
from melos_live.music.meter import Meter
from melos_live.music.notes import Message

# A voice, a time, MIDI messages, and the event behind them if a plan or a lyric needs it.
Entry = tuple[str, float, list[Message], Event | None]


@dataclass(frozen=True, slots=True)
class BeginTake:
    """This starts a take. `set_up` is what a MIDI port has been told before."""

    time: float
    bpm: float
    meter: Meter
    set_up: list[Message]


@dataclass(frozen=True, slots=True)
class TakeBatch:
    """A batch holds all that happened up to `time`. The `last` ends the take."""

    time: float
    bpm: float
    meter: Meter
    entries: list[Entry]
    last: bool = False


@dataclass(frozen=True, slots=True)
class DiskProblem:
    """This says why a take cannot be written, and what the user can do about it."""

    cause: str
    cure: str

    @classmethod
    def of(cls, error: BaseException) -> Self:
        number, cause = getattr(error, "errno", None), getattr(error, "strerror", None) or str(error)
        if number in (errno.ENOSPC, errno.EDQUOT):
            return cls(cause, "make room there")
        if number in (errno.EACCES, errno.EPERM, errno.EROFS):
            return cls(cause, "make the folder writable")
        return cls(cause, "check the folder and its disk")


@dataclass(frozen=True, slots=True)
class TakeNews:
    """The take that began at `time` has been given its `name`, or has `ended`, perhaps by a `problem`.

    `spare_midi` names the file that holds its whole MIDI, if another program kept the usual one open.
    """

    time: float
    name: str
    ended: bool = False
    problem: DiskProblem | None = None
    spare_midi: str = ""
