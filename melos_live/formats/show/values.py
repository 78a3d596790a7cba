"""These values describe a performance, whether a show file or the command line gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from melos_live.music.notes import NoteForm
from melos_live.recognition.sizes import DEFAULT_SIZE
from melos_live.sound.catalogue import DEFAULT_SOUND, OFF, SOUNDS

SoundName = Annotated[str, (*SOUNDS, OFF)]
Channel = Annotated[int, 1, 16]
MOST_SPEAKERS = 64


@dataclass(frozen=True, slots=True)
class Destination:
    """A destination says where OSC goes, and in which forms. `ahead` above 0 asks for timetagged bundles."""

    address: str
    ahead: Annotated[float, 0, 2] = 0.0
    offset: Annotated[float, -2, 2] = 0.0
    numbers: bool = False
    ascii: bool = False
    intsint: bool = False
    controls: bool = False


@dataclass(frozen=True, slots=True)
class Osc:
    """This says where OSC is taken, and where it is sent."""

    listen: str = "127.0.0.1:9000"
    send: tuple[Destination, ...] = (Destination("127.0.0.1:9001"),)


@dataclass(frozen=True, slots=True)
class Knob:
    """A knob is a MIDI controller that moves a control, over its whole range or from `low` to `high`."""

    cc: Annotated[int, 0, 127]
    control: str
    voice: str = "main"
    channel: Channel | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True, slots=True)
class Midi:
    """This names the MIDI ports, and says in which form notes are sent."""

    output: str | None = None
    input: str | None = None
    mpe: bool = False
    legato: bool = False
    bend_range: Annotated[int, 1, 96] | None = None
    clock: bool = False
    map: tuple[Knob, ...] = ()
    bends: bool = True

    @property
    def form(self) -> NoteForm:
        return NoteForm(self.mpe, self.bend_range, self.legato, self.bends)


@dataclass(frozen=True, slots=True)
class Mqtt:
    """This names the broker, the login and the engine's topics."""

    url: str | None = field(default=None, repr=False)
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    ca_file: Path | None = None
    prefix: str = "melos"
    common: str = "melos-all"


@dataclass(frozen=True, slots=True)
class Audio:
    """This sets up the sound. `enabled` is None where the command decides; `sound` is the voices' default."""

    enabled: bool | None = None
    device: str | None = None
    sound: SoundName = DEFAULT_SOUND
    speakers: Annotated[int, 1, MOST_SPEAKERS] | None = None


@dataclass(frozen=True, slots=True)
class Web:
    """This says where the stage page is served. With no `port`, it is not."""

    port: Annotated[int, 0, 65535] | None = None
    host: str = "127.0.0.1"


@dataclass(frozen=True, slots=True)
class Listening:
    """This names the voice that a microphone drives, or a sound file in its place."""

    voice: str | None = None
    device: str | None = None
    file: Path | None = None


@dataclass(frozen=True, slots=True)
class Part:
    """A part holds one voice's controls, which the engine checks, and what it starts by reading."""

    text: str | None = None
    file: Path | None = None
    controls: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class ClipFile:
    """This names a clip's file. Of a recording it may give the words, and the seconds from and to."""

    file: Path
    text: str | Path | None = None
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True, slots=True)
class CueRow:
    """A cue row names a moment and what to do then, as they are written."""

    when: str
    do: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class MappingRow:
    """A mapping row is written with `from` for its `source`. `field` picks a number out of a message."""

    source: str
    to: str
    input: tuple[float, ...] = ()
    output: tuple[object, ...] = ()
    smooth: Annotated[float, 0, 86_400] = 0.0
    field: str | None = None


@dataclass(frozen=True, slots=True)
class Show:
    """A show holds all that a performance starts with.

    `controls` hold for every voice that does not set its own, and the command line's `overrides` for all.
    `source` is the show file.
    """

    styles: tuple[Path, ...] = ()
    controls: Mapping[str, object] = field(default_factory=dict)
    overrides: Mapping[str, object] = field(default_factory=dict)
    voices: Mapping[str, Part] = field(default_factory=dict)
    osc: Osc = Osc()
    midi: Midi = Midi()
    mqtt: Mqtt = Mqtt()
    audio: Audio = Audio()
    web: Web = Web()
    microphone: Listening = Listening()
    source: Path | None = None
    link: bool = False
    scenes: Path | None = None
    takes: Path | None = None
    record: bool = False
    scene: str | None = None
    resume: Path | None = None
    pronunciations: Path | None = None
    recognise: bool = False
    recogniser: str = DEFAULT_SIZE
    cues: tuple[CueRow, ...] = ()
    mappings: tuple[MappingRow, ...] = ()
    clips: Mapping[str, ClipFile] = field(default_factory=dict)
    link_follow: bool = False

    @property
    def sounds(self) -> frozenset[str]:
        """The sounds that its voices start with, which have to be there before it begins."""
        default = self.controls.get("sound", self.audio.sound)
        named = (default, *(part.controls.get("sound", default) for part in self.voices.values()))
        return frozenset(str(name).strip().lower() for name in named).intersection(SOUNDS)
