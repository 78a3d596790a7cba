"""These events are all that the engine tells its ports, of a text or of a living voice."""

from dataclasses import dataclass, field

from melos_live.music.harmony.symbols import Chord
from melos_live.score import Syllable
from melos_live.sound.catalogue import DEFAULT_SOUND, Timing

Atom = str | int | float


@dataclass(frozen=True, slots=True)
class Event:
    """An event is due at `time` on the engine's clock. `voice` is empty for news of the whole engine."""

    voice: str
    time: float


@dataclass(frozen=True, slots=True)
class PhraseEvent(Event):
    """A phrase starts. `duration` is what is expected if no control moves.

    The end of an `unfinished` phrase has not been written yet, and the other fields cover the words so far.
    """

    syllables: int
    duration: float
    text: str
    unfinished: bool = False


@dataclass(frozen=True, slots=True)
class WordEvent(Event):
    """A word starts."""

    text: str


@dataclass(frozen=True, slots=True)
class SyllableEvent(Event):
    """A note starts, with scale and grid applied, and lasts until the voice's next `ReleaseEvent`.

    A `heard` syllable is reported as it ends, and starts nothing: its note began with an `OnsetEvent`.
    `gain` is the mixer's, and is not part of the syllable's velocity. `spoken` is None unless a key holds the
    note: it is then the syllable's natural length, and the duration is only the longest that it can last.
    """

    syllable: Syllable
    heard: bool = False
    language: str = ""
    gain: float = 1.0
    spoken: float | None = None
    sound: str = DEFAULT_SOUND
    timing: Timing = "free"  # Filled in by the port that makes sound.


@dataclass(frozen=True, slots=True)
class OnsetEvent(Event):
    """A living speaker starts a syllable: a note of unknown length."""

    pitch: float
    velocity: float
    gain: float = 1.0
    sound: str = DEFAULT_SOUND


@dataclass(frozen=True, slots=True)
class NoteEvent(Event):
    """The sounding syllable goes on to its next note, of this `pitch`. Its contour is then at `bent`."""

    pitch: float
    bent: float


@dataclass(frozen=True, slots=True)
class VowelEvent(Event):
    """A living speaker's syllable has settled on this `pitch`, `again` if it is a later note of it."""

    pitch: float
    again: bool = False


@dataclass(frozen=True, slots=True)
class PitchEvent(Event):
    """The sounding note has reached this pitch. `sound` is given only for a living speaker's."""

    pitch: float
    sound: str = field(default="", compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class ReleaseEvent(Event):
    """The voice's note ends: `cut` if sooner than announced, `joined` if the next one starts at once.

    `heard` marks the end of a living speaker's note.
    """

    cut: bool = False
    joined: bool = False
    heard: bool = field(default=False, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class RestEvent(Event):
    """A pause starts."""

    duration: float


@dataclass(frozen=True, slots=True)
class DoneEvent(Event):
    """The voice's queue is empty."""


@dataclass(frozen=True, slots=True)
class PlannedEvent(Event):
    """This forecast of the voice's next notes replaces any earlier one. Starts are on the engine's clock.

    `words` and `languages` have one entry a syllable: its written word, and its sentence's language.
    """

    syllables: tuple[Syllable, ...]
    words: tuple[str, ...]
    languages: tuple[str, ...]
    sound: str = DEFAULT_SOUND


@dataclass(frozen=True, slots=True)
class HarmonyEvent(Event):
    """The chord of `chords` changes, or ends if it is None."""

    chord: Chord | None


@dataclass(frozen=True, slots=True)
class AlternativesEvent(Event):
    """These are the best readings of the current sentence, with their marks. `pick 1` takes the first."""

    readings: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SpeakerEvent(Event):
    """A living speaker has this centre pitch, standard deviation in semitones, and syllables a second."""

    key: float
    range: float
    rate: float


@dataclass(frozen=True, slots=True)
class TurnEvent(Event):
    """A visitor has finished speaking, after so many seconds and syllables."""

    seconds: float
    syllables: int


@dataclass(frozen=True, slots=True)
class TextEvent(Event):
    """These words were recognised in a visitor's turn."""

    text: str
    language: str


@dataclass(frozen=True, slots=True)
class ControlEvent(Event):
    """A control has the value that these atoms would set.

    `origin` is whatever the sender gave, so that a port can avoid echoing a change back to its source.
    `asked` marks an answer to `state`.
    """

    name: str
    atoms: tuple[Atom, ...]
    origin: object = None
    asked: bool = False


@dataclass(frozen=True, slots=True)
class LayerEvent(Event):
    """A mapping holds a control at the value that these atoms would set. Its own value has not moved."""

    name: str
    atoms: tuple[Atom, ...]


@dataclass(frozen=True, slots=True)
class VoicesEvent(Event):
    """These voices exist. It is sent when one is made or removed, and in answer to `state`."""

    names: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class MixEvent(Event):
    """The voice has this gain, after `level`, `mute` and `solo`, which is 1 at first. The rest start at 0."""

    gain: float
    pan: float
    place: float = 0.0
    room: float = 0.0


@dataclass(frozen=True, slots=True)
class PausedEvent(Event):
    """The voice is paused, or no longer."""

    paused: bool


@dataclass(frozen=True, slots=True)
class ScenesEvent(Event):
    """These scenes exist, in order. `current` was the last stored, or recalled over `seconds`."""

    names: tuple[str, ...]
    current: str | None = None
    seconds: float = 0.0


@dataclass(frozen=True, slots=True)
class RecordingEvent(Event):
    """This `take` is being recorded, if any. `possible` says that there is somewhere to put one."""

    take: str | None
    possible: bool = True


@dataclass(frozen=True, slots=True)
class TickEvent(Event):
    """One of the 24 pulses of a beat is due. `count` is 0 for the first one sent."""

    count: int


@dataclass(frozen=True, slots=True)
class PanicEvent(Event):
    """Ports should silence everything, including what was scheduled ahead."""


@dataclass(frozen=True, slots=True)
class PongEvent(Event):
    """The engine answers `ping`."""


@dataclass(frozen=True, slots=True)
class ErrorEvent(Event):
    """Something was refused or has failed."""

    message: str
