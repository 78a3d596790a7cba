"""The audio port and its processes send each other these messages, beside the engine's events."""

import time
from dataclasses import dataclass
from pathlib import Path

from melos_live.live.events import SyllableEvent
from melos_live.score import Syllable
from melos_live.sound.catalogue import Timing

_STALE = 0.25  # Seconds of lateness past which a note is left out.


@dataclass(frozen=True, slots=True)
class LoadSound:
    """A voice has been given this sound, and will soon need it."""

    sound: str


@dataclass(frozen=True, slots=True)
class PhraseOrder:
    """An order asks for a whole phrase to be made ahead. It is answered with its `number`."""

    number: int
    voice: str
    sound: str
    notes: tuple[Syllable, ...]
    language: str
    timbre: str | None
    timing: Timing = "free"


@dataclass(frozen=True, slots=True)
class Record:
    """This starts a WAV file at `when`. With no path, it ends that file there."""

    path: Path | None
    when: float


def is_stale(note: SyllableEvent) -> bool:
    """Whether it is too late to be worth making. All processes share this clock."""
    return time.perf_counter() > note.time + _STALE
