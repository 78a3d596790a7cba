"""What the recorder and its process tell each other. Times are on the engine's clock."""

from dataclasses import dataclass

from melos_live.live.events import Event
from melos_live.music.notes import Message

# A voice, a time, MIDI messages, and the event behind them if a plan or a lyric needs it.
Entry = tuple[str, float, list[Message], Event | None]


@dataclass(frozen=True, slots=True)
class BeginTake:
    """`set_up` is what a MIDI port has been told before."""

    time: float
    bpm: float
    meter: int
    set_up: list[Message]


@dataclass(frozen=True, slots=True)
class TakeBatch:
    """All that happened up to `time`. The `last` ends the take."""

    time: float
    bpm: float
    meter: int
    entries: list[Entry]
    last: bool = False


@dataclass(frozen=True, slots=True)
class TakeNews:
    """The take that began at `time` has been given its `name`, or has `ended`, perhaps by a `problem`."""

    time: float
    name: str
    ended: bool = False
    problem: str | None = None
