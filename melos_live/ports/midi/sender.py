"""MIDI out: notes, bends and clock."""

import math
from typing import Self

from melos_live.formats.show.values import Midi
from melos_live.live import events
from melos_live.live.engine import Engine
from melos_live.music.notes import NOTE_OFF, NOTE_ON, Message, Notes
from melos_live.ports.midi.devices import is_virtual
from melos_live.processes.supervised import Supervised

CLOCK, START, STOP = 0xF8, 0xFA, 0xFC
_REMINDER = 10.0
_SIGN_OF_LIFE = 0.25


class MidiSender:
    ahead = 0.0

    def __init__(self, engine: Engine, midi: Midi) -> None:
        self._engine, self._midi = engine, midi
        self._notes = Notes(midi.form)
        self._played: set[Message] = set()
        self._reminded = self._sent = -math.inf
        self._clock_started = False
        self._device = Supervised(
            "the MIDI output",
            "melos_live.ports.midi.process",
            ("output", midi.output),
            engine.report,
            self._greet,
        )

    async def __aenter__(self) -> Self:
        if failure := await self._device.start():
            await self._device.close()
            raise failure
        self._engine.attach(self)
        if self._midi.clock:
            self._engine.send_ticks()
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.detach(self)
        self._device.send(self._notes.end_all() + ([(STOP,)] if self._clock_started else []))
        await self._device.close()

    def handle(self, event: events.Event) -> None:
        messages = self._messages(event)
        # A flat note needs no bends, but the port's process ends the notes of an engine that falls silent.
        if messages or (self._notes.sounding and event.time > self._sent + _SIGN_OF_LIFE):
            self._sent = event.time
            self._device.send(messages)

    def _greet(self, _name: str) -> None:
        """A synthesizer whose cable was pulled still holds whichever notes it last heard."""
        self._notes.end_all()
        self._device.send([*sorted(self._played), *self._notes.set_up()])
        self._played.clear()
        self._clock_started = False

    def _messages(self, event: events.Event) -> list[Message]:
        match event:
            case events.PitchEvent():
                return self._notes.bend(event.voice, event.pitch)
            case events.SyllableEvent(syllable=syllable, heard=False):
                return self._begin(event.voice, syllable.pitch, syllable.contour[0], syllable.velocity)
            case events.OnsetEvent():
                return self._begin(event.voice, event.pitch, event.pitch, event.velocity)
            case events.ReleaseEvent(joined=True) if self._midi.legato:
                return []
            case events.ReleaseEvent() | events.RestEvent() | events.DoneEvent():
                return self._notes.end(event.voice)
            case events.PanicEvent():
                return self._notes.end_all()
            case events.PhraseEvent():
                return self._remind(event.time)
            case events.TickEvent() if self._midi.clock:
                if self._clock_started:
                    return [(CLOCK,)]
                self._clock_started = event.count % 24 == 0
                return [(START,), (CLOCK,)] if self._clock_started else []
        return []

    def _begin(self, voice: str, pitch: float, first: float, velocity: float) -> list[Message]:
        messages = self._notes.begin(voice, self._engine.channel(voice) - 1, pitch, first, velocity)
        self._played.update(
            (NOTE_OFF | message[0] & 15, message[1], 64)
            for message in messages
            if message[0] & 0xF0 == NOTE_ON
        )
        return messages

    def _remind(self, now: float) -> list[Message]:
        """Programs connect to a virtual port at any time, unseen, and have missed its bend range."""
        if (
            not is_virtual(self._midi.output or "")
            or self._notes.sounding
            or now < self._reminded + _REMINDER
        ):
            return []
        self._reminded = now
        return self._notes.set_up()
