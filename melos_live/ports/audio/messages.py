"""The audio port and its processes send each other these messages, beside the engine's events."""

import struct
import time
from dataclasses import dataclass
from pathlib import Path

from melos_live.live.events import SyllableEvent
from melos_live.score import Syllable
from melos_live.sound.catalogue import Timing

_STALE = 0.25  # Seconds of lateness past which a note is left out.
# A packet of the mix has its first sample's time and number, and the rate. Then comes 16-bit stereo.
PACKET_HEADER = struct.Struct("<3d")
BROWSER_LATENCY = 0.16  # Seconds for a packet to fill, the network, the browser and its sound card.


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


@dataclass(frozen=True, slots=True)
class Inlet:
    """The page's server takes the mix at this loopback UDP port, in packets that open with `secret`."""

    port: int
    secret: bytes


@dataclass(frozen=True, slots=True)
class Broadcast:
    """The mix is to be sent to this inlet, if any, and made so many seconds before the card takes it."""

    inlet: Inlet | None
    early: float


def is_stale(note: SyllableEvent) -> bool:
    """Whether it is too late to be worth making. All processes share this clock."""
    return time.perf_counter() > note.time + _STALE
