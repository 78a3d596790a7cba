"""These values are what the writers of files are given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from melos_live.music.compass import Compass
from melos_live.music.harmony.symbols import Chord
from melos_live.music.meter import Meter
from melos_live.music.scale import Scale
from melos_live.score import Plan, Syllable
from melos_live.sound.catalogue import DEFAULT_SOUND


class MixPoint(NamedTuple):
    """This is a voice's gain, pan, place and room from `time` on."""

    time: float
    gain: float
    pan: float
    place: float = 0.0
    room: float = 0.0


class TempoPoint(NamedTuple):
    """This is the tempo from `time` on."""

    time: float
    bpm: float


class ChordPoint(NamedTuple):
    """This is the chord from `time` on, or None for no chord."""

    time: float
    chord: Chord | None


@dataclass(frozen=True, slots=True)
class VoiceLine:
    """A line holds all that one voice plays. Its syllables may be a `Spool`: go through them, and keep none.

    `languages` has one a syllable, or none. `steps` divide the beat if the voice is on a grid.
    `sound` names one of the built-in sounds, or is "off".
    """

    name: str
    plan: Plan
    channel: int = 1
    mix: Sequence[MixPoint] = ()
    languages: Sequence[str] = ()
    steps: float | None = None
    swung: bool = False
    scale: Scale | None = None
    timbre: str | None = None
    sound: str = DEFAULT_SOUND
    role: str = ""  # Its `part`, if it follows another voice.
    compass: Compass | None = None


@dataclass(frozen=True, slots=True)
class Rendition:
    """A rendition puts voices on one clock, with a bar line at 0. It ends at `cut_off`, if it has one."""

    lines: tuple[VoiceLine, ...]
    tempos: Sequence[TempoPoint] = (TempoPoint(0.0, 120.0),)
    meter: Meter = Meter()
    stereo: bool = False
    cut_off: float | None = None
    speakers: int | None = None  # The channels of its sound, if they were asked for.
    pickup: float = 0.0  # Quarter notes before the first bar line, if that is not at 0.
    chords: Sequence[ChordPoint] = ()

    @property
    def duration(self) -> float:
        return self.cut_off or max(line.plan.duration for line in self.lines)

    @property
    def syllable_count(self) -> int:
        return sum(len(line.plan.syllables) for line in self.lines)


def continues_word(before: Syllable | None, syllable: Syllable) -> bool:
    """Whether a hyphen stands between the two. A word that is looped keeps its span, but ends a phrase."""
    if before is None or before.boundary == "major":
        return False
    return before.span == syllable.span and syllable.span[1] > syllable.span[0]
