"""The player turns the engine's events into clips and fader moves in a mixer."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from melos_live.contour.units import Floats
from melos_live.live import events
from melos_live.sound.catalogue import EARLIEST, SOUNDS, has_consonants, ring_of
from melos_live.sound.instruments.follower import FollowedNote
from melos_live.sound.instruments.instrument import Instrument
from melos_live.sound.mixer import Clip, Mixer
from melos_live.sound.sustain import HoldingSound, sing_held
from melos_live.sound.timing import FOLLOWS, OnTime, TimedVoice, load_voices

if TYPE_CHECKING:
    from melos_live.sound.source.library import TapeLibrary

# Takes a note's samples; if a key holds the note, the ending to play when it is let go; and how many of the
# samples come before the note.
Deliver = Callable[[Floats, Floats | None, int], None]


def affects_sound(event: events.Event) -> bool:
    """Whether a player has any use for this event."""
    match event:
        case events.SyllableEvent():
            if event.sound not in SOUNDS:
                return False
            # A living speaker's syllable comes as it ends, with no words. An instrument has played it.
            return not (event.heard and (SOUNDS[event.sound].speaks or ring_of(event.sound)))
        case events.OnsetEvent() | events.PitchEvent():
            return bool(ring_of(event.sound))
        case events.PlannedEvent():
            return has_consonants(event.sound)
        case events.ReleaseEvent():
            return event.cut or event.heard
        case events.PausedEvent():
            return event.paused
    return isinstance(event, events.DoneEvent | events.PanicEvent | events.VoicesEvent | events.MixEvent)


class Singers(Protocol):
    """Singers make the samples of notes, at once or a moment later."""

    def sing(self, note: events.SyllableEvent, deliver: Deliver) -> None:
        """Calls `deliver` when the note is made, or never if it cannot be."""

    def tell(self, news: events.PlannedEvent | events.VoicesEvent) -> None:
        """Takes in what a voice will say next, or which voices are left."""


class LocalSingers:
    """These singers make each note at once, in this process. `voices` has a singer of one sound for each."""

    def __init__(self, sound: str, rate: int, tapes: "Callable[[], TapeLibrary] | None" = None) -> None:
        new_voice, self._rate = load_voices(sound, tapes), rate
        self._reach = EARLIEST if SOUNDS[sound].speaks else 0.0  # Only these are sent their notes so early.
        self.voices: dict[str, TimedVoice] = defaultdict(lambda: new_voice(rate))

    def sing(self, note: events.SyllableEvent, deliver: Deliver) -> None:
        voice = self.voices[note.voice]
        if note.spoken is None:
            early, samples = voice.sing(note.syllable, note.language, note.timing, self._reach)
            deliver(samples, None, early)
        elif isinstance(voice, OnTime) and isinstance(voice.voice, HoldingSound):
            deliver(*voice.voice.hold(note.syllable, note.spoken), 0)
        else:
            held = sing_held(
                lambda it: voice.sing(it, "", "tap", 0.0)[1], note.syllable, note.spoken, self._rate
            )
            deliver(*held, 0)

    def tell(self, news: events.PlannedEvent | events.VoicesEvent) -> None:
        if isinstance(news, events.PlannedEvent):
            self.voices[news.voice].expect(news.syllables, news.languages)
        else:
            for gone in self.voices.keys() - set(news.names):
                del self.voices[gone]


@dataclass(slots=True)
class _Ending:
    """An ending is heard when a key is let go. Either its samples or its place in the mix may come first."""

    samples: Floats | None = None
    clip: Clip | None = None

    def fill_if_complete(self, mixer: Mixer) -> None:
        if self.clip and self.samples is not None:
            mixer.fill(self.clip, self.samples)


class Player:
    """A player has each note sung, and puts it into the mixer at its time."""

    def __init__(self, singers: Singers, mixer: Mixer) -> None:
        self._singers, self._mixer = singers, mixer
        self._endings: dict[str, _Ending] = {}  # Of the notes that keys are holding.
        self._rings: dict[str, float] = {}  # The seconds for which each voice's last note rings on.
        self._followed: dict[str, FollowedNote] = {}  # The notes that double living speakers.
        self._tape_ends: dict[str, float] = {}  # When each voice's sounding pause is over.

    def play(self, event: events.Event) -> None:
        mixer, voice = self._mixer, event.voice
        match event:
            case events.SyllableEvent():
                self._start_note(event)
            case events.PlannedEvent():
                self._singers.tell(event)
            case events.OnsetEvent():
                instrument = Instrument(event.sound, mixer.rate)
                self._followed[voice] = FollowedNote(
                    instrument, mixer, voice, event.time, event.pitch, event.velocity
                )
            case events.PitchEvent() if voice in self._followed:
                self._followed[voice].bend(event.time, event.pitch)
            case events.ReleaseEvent(heard=True):
                if followed := self._followed.pop(voice, None):
                    followed.release(event.time)
            case events.ReleaseEvent():
                # An instrument rings on after a tap or a key, but not after `stop`.
                played_on = event.joined or voice in self._endings
                mixer.cut(voice, event.time, self._rings.get(voice, 0.0) if played_on else 0.0)
                if ending := self._endings.pop(voice, None):
                    ending.clip = mixer.place(voice, event.time, 0.0)
                    ending.fill_if_complete(mixer)
            case events.DoneEvent() | events.PausedEvent():
                self._stop_tape(event)
            case events.MixEvent():
                mixer.move_fader(voice, event.time, event.gain, event.pan, event.place, event.room)
            case events.PanicEvent():
                mixer.cut(None, event.time)
            case events.VoicesEvent():
                self._endings = {name: it for name, it in self._endings.items() if name in event.names}
                self._rings = {name: it for name, it in self._rings.items() if name in event.names}
                self._followed = {name: it for name, it in self._followed.items() if name in event.names}
                self._tape_ends = {name: it for name, it in self._tape_ends.items() if name in event.names}
                self._singers.tell(event)
                mixer.keep_only(event.names)

    def _stop_tape(self, event: events.Event) -> None:
        """A pause that is recorded, or holds the next consonants, has no note, so no release ends it."""
        if event.time < self._tape_ends.pop(event.voice, 0.0) - FOLLOWS:
            self._mixer.cut(event.voice, event.time)

    def _start_note(self, note: events.SyllableEvent) -> None:
        self._stop_tape(note)
        sound = SOUNDS[note.sound]
        if (sound.plays_tapes or sound.sings) and note.syllable.pause and note.timing != "tap":
            self._tape_ends[note.voice] = note.time + note.syllable.duration + note.syllable.pause
        clip, ending = self._mixer.place(note.voice, note.time, note.syllable.duration), _Ending()
        self._rings[note.voice] = ring_of(note.sound)
        if note.spoken is None:
            self._endings.pop(note.voice, None)
        else:
            self._endings[note.voice] = ending

        def deliver(samples: Floats, last_samples: Floats | None, early: int = 0) -> None:
            self._mixer.fill(clip, samples, early)
            ending.samples = last_samples
            ending.fill_if_complete(self._mixer)

        self._singers.sing(note, deliver)
