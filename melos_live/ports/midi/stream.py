"""This module turns the engine's events into MIDI messages, for the port and for a take alike."""

from collections.abc import Callable

from melos_live.live import events
from melos_live.live.clock import Timer
from melos_live.live.engine import Engine
from melos_live.music.notes import (
    ALL_NOTES_OFF,
    ALL_SOUND_OFF,
    BEND,
    CONTROL,
    Message,
    NoteForm,
    Notes,
    centred,
)

Sink = Callable[[events.Event, list[Message]], None]

_RELEASE_SECONDS = 1.0  # A note that was cut dies away for this long before its bend is centred.
_PANIC = [
    message
    for channel in range(16)
    for message in (
        (CONTROL | channel, ALL_SOUND_OFF, 0),
        (CONTROL | channel, ALL_NOTES_OFF, 0),
        centred(channel),
    )
]


class MidiStream:
    """A stream makes the MIDI messages of each event once, and hands both to every sink.

    It is attached to the engine only while it has a sink.
    """

    ahead = 0.0

    def __init__(self, engine: Engine, form: NoteForm) -> None:
        self.notes = Notes(form)
        self._engine, self._legato, self._bends = engine, form.legato, form.bends
        self._waiting: dict[str, events.OnsetEvent] = {}  # Without bends, until its pitch is known.
        self._sinks: list[Sink] = []
        self._centring: dict[str, Timer] = {}

    def add(self, sink: Sink) -> None:
        if not self._sinks:
            self.notes.set_up()
            self._engine.attach(self)
        self._sinks.append(sink)

    def remove(self, sink: Sink) -> None:
        """Removes a sink. The last one is first sent the end of its notes."""
        if self._sinks == [sink]:
            self._engine.detach(self)
            for timer in self._centring.values():
                timer.cancel()
            self.emit("", self.notes.end_all())
        self._sinks.remove(sink)

    def emit(self, voice: str, messages: list[Message]) -> None:
        """Hands the sinks messages that no event has caused."""
        self._hand_to_sinks(events.Event(voice, self._engine.clock.now()), messages)

    def handle(self, event: events.Event) -> None:
        self._hand_to_sinks(event, self._messages(event))

    def _hand_to_sinks(self, event: events.Event, messages: list[Message]) -> None:
        for sink in self._sinks:
            sink(event, messages)

    def _messages(self, event: events.Event) -> list[Message]:
        voice, notes = event.voice, self.notes
        if self._waiting and isinstance(event, events.ReleaseEvent):
            self._waiting.pop(voice, None)
        match event:
            case events.PitchEvent():
                return notes.bend(voice, event.pitch)
            case events.SyllableEvent(syllable=it, heard=False):
                sound = it.note_at(0.0), it.contour[0], it.velocity, it.phonemes
                return self._begin_note(voice, event.gain, *sound) + notes.add_chord(voice, it.chord)
            case events.NoteEvent():
                return notes.go_on(voice, event.pitch, event.bent)
            case events.VowelEvent() if onset := self._waiting.pop(voice, None):
                return self._begin_note(voice, onset.gain, event.pitch, event.pitch, onset.velocity, "")
            case events.VowelEvent() if event.again or not self._bends:
                return notes.go_on(voice, event.pitch, event.pitch)
            case events.OnsetEvent() if not self._bends:
                self._waiting[voice] = event
            case events.OnsetEvent():
                return self._begin_note(voice, event.gain, event.pitch, event.pitch, event.velocity, "")
            case events.ReleaseEvent(joined=True):
                return [] if self._legato else notes.end(voice)
            case events.ReleaseEvent(cut=True):
                self._centre_soon(voice)
                return notes.end(voice)
            case events.ReleaseEvent() | events.RestEvent():
                return notes.end(voice)
            case events.DoneEvent():
                self._centring.pop(voice, Timer()).cancel()
                return notes.end(voice) + notes.centre(voice)
            case events.MixEvent():
                return notes.mix(voice, self._engine.channel(voice) - 1, event.gain, event.pan)
            case events.VoicesEvent():
                notes.keep_mixes_of(event.names)
            case events.PanicEvent():
                self._waiting.clear()
                return notes.end_all() + [it for it in _PANIC if self._bends or it[0] & 0xF0 != BEND]
        return []

    def _begin_note(
        self, voice: str, gain: float, pitch: float, first: float, velocity: float, phonemes: str
    ) -> list[Message]:
        if timer := self._centring.pop(voice, None):
            timer.cancel()
        if not gain:  # Many instruments ignore CC 7, and a muted voice has to be silent on those too.
            return self.notes.end(voice)
        channel = self._engine.channel(voice) - 1
        mix = self.notes.mix(voice, channel, *self._engine.mix(voice))
        return mix + self.notes.begin(voice, channel, pitch, first, velocity, phonemes)

    def _centre_soon(self, voice: str) -> None:
        def centre() -> None:
            del self._centring[voice]
            self.emit(voice, self.notes.centre(voice))

        self._centring.pop(voice, Timer()).cancel()
        self._centring[voice] = self._engine.clock.call_at(
            self._engine.clock.now() + _RELEASE_SECONDS, centre
        )
