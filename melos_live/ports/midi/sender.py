"""MIDI out: notes, bends, the mixer, clock and transport."""

import math
from typing import Self

from melos_live.formats.show.values import Midi
from melos_live.live import events
from melos_live.live.beat.ticks import TransportEvent
from melos_live.live.engine import Engine
from melos_live.music.notes import NOTE_OFF, NOTE_ON, Message, centred
from melos_live.ports.midi.connection import MidiConnection
from melos_live.ports.midi.stream import MidiStream
from melos_live.ports.midi.system import CLOCK, STOP, running_from

_REMINDER = 10.0
_SIGN_OF_LIFE = 0.25
_LAST_WAIT = 2.0  # Seconds that the end waits for a lost port, to end the notes that it left.


class MidiSender:
    def __init__(self, engine: Engine, midi: Midi) -> None:
        self.stream = MidiStream(engine, midi.form)
        self._engine, self._midi, self._notes = engine, midi, self.stream.notes
        self._played: set[Message] = set()  # The note-off of every note that this connection has carried.
        self._orphans: list[Message] = []  # The same for the connection before, until a panic.
        self._reminded = self._sent = -math.inf
        self._awaits_follower = False
        self._port = MidiConnection(
            "output", midi.output or "", engine.report, on_open=self._greet, on_peer=self._welcome
        )

    async def __aenter__(self) -> Self:
        await self._port.open()
        self.stream.add(self._send)
        return self

    async def __aexit__(self, *_: object) -> None:
        self.stream.emit("", self._notes.end_all())
        self.stream.remove(self._send)
        if self._played and self._port.is_virtual:
            await self._port.wait_for_return(_LAST_WAIT)
        await self._port.close()

    def start_clock(self) -> None:
        """Nobody can have connected to a virtual port yet, so its Start waits for a follower or a note."""
        beat = self._engine.beat
        if self._port.is_virtual and beat.source.name == "internal":
            beat.stop(rewind=True)
            self._awaits_follower = True
        beat.send_ticks()

    def _send(self, event: events.Event, messages: list[Message]) -> None:
        match event:
            case events.SyllableEvent() | events.OnsetEvent():
                notes = (it for it in messages if it[0] & 0xF0 == NOTE_ON)
                self._played.update((NOTE_OFF | status & 15, number, 64) for status, number, _ in notes)
            case events.TickEvent() if self._midi.clock:
                messages = [(CLOCK,)]
            case TransportEvent() if self._midi.clock:
                self._awaits_follower = False
                meter = self._engine.beat.meter
                messages = running_from(event.position, meter) if event.running else [(STOP,)]
            case events.PanicEvent():
                messages, self._orphans = self._orphans + messages, []
            case events.PhraseEvent():
                self._remind(event.time)
        # A flat note needs no bends, but the port's process ends the notes of an engine that falls silent.
        if messages or (self._notes.sounding and event.time > self._sent + _SIGN_OF_LIFE):
            self._sent = event.time
            self._port.send(messages)

    def _greet(self) -> None:
        """A synthesizer whose cable was pulled still holds whichever notes and bends it last heard."""
        ended = self._notes.end_all()
        self.stream.emit("", ended)
        channels = sorted({message[0] & 15 for message in self._played})
        self._orphans, self._played = sorted(self._played), set()
        others = [message for message in self._orphans if message not in ended]
        self._port.send([*others, *map(centred, channels), *self._notes.set_up()])
        self._engine.beat.ticks.remind()

    def _welcome(self) -> None:
        """A program has connected, and has missed the bend range and the transport."""
        beat = self._engine.beat
        self.stream.emit("", self._notes.state())
        if self._awaits_follower and not beat.running:
            beat.enter(self._engine.clock.now())
        else:
            beat.ticks.remind()

    def _remind(self, now: float) -> None:
        """A program may have connected unseen, or have loaded another instrument."""
        if self._port.is_virtual and not self._notes.sounding and now >= self._reminded + _REMINDER:
            self._reminded = now
            self.stream.emit("", self._notes.set_up())
            if not self._port.sees_peers and not self._awaits_follower:
                self._engine.beat.ticks.remind()
