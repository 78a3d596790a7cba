"""This module sends MIDI: notes, bends, the mixer, clock and transport."""

import math
from typing import Self

from melos_live.formats.show.values import Midi
from melos_live.live import events
from melos_live.live.beat.ticks import TransportEvent
from melos_live.live.engine import Engine
from melos_live.music.notes import NOTE_OFF, NOTE_ON, Message, centred
from melos_live.ports.midi.connection import MidiConnection
from melos_live.ports.midi.stream import MidiStream
from melos_live.ports.midi.transport import CLOCK, STOP, running_from

_SET_UP_EVERY = 10.0
_SIGN_OF_LIFE = 0.25
_LAST_WAIT = 2.0  # Closing waits this many seconds for a lost port, to end the notes that it left.


class MidiSender:
    """A sender plays the engine on one MIDI output while it is entered, and leaves no note sounding."""

    def __init__(self, engine: Engine, midi: Midi) -> None:
        self.stream = MidiStream(engine, midi.form)
        self._engine, self._midi, self._notes = engine, midi, self.stream.notes
        self._note_offs: set[Message] = set()  # These end every note that this connection has carried.
        self._earlier_note_offs: list[Message] = []  # Those of the connection before wait for a panic.
        self._set_up_at = self._sent_at = -math.inf
        self._awaits_follower = False
        self._port = MidiConnection(
            "output",
            midi.output or "",
            engine.report,
            on_open=self._reset_receiver,
            on_peer=self._update_new_peer,
        )

    async def __aenter__(self) -> Self:
        await self._port.open()
        self.stream.add(self._send)
        return self

    async def __aexit__(self, *_: object) -> None:
        self.stream.emit("", self._notes.end_all())
        self.stream.remove(self._send)
        if self._note_offs and self._port.is_virtual:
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
            case events.SyllableEvent() | events.OnsetEvent() | events.NoteEvent() | events.VowelEvent():
                notes = (it for it in messages if it[0] & 0xF0 == NOTE_ON)
                self._note_offs.update((NOTE_OFF | status & 15, number, 64) for status, number, _ in notes)
            case events.TickEvent() if self._midi.clock:
                messages = [(CLOCK,)]
            case TransportEvent() if self._midi.clock:
                self._awaits_follower = False
                meter = self._engine.beat.meter
                messages = running_from(event.position, meter) if event.running else [(STOP,)]
            case events.PanicEvent():
                messages, self._earlier_note_offs = self._earlier_note_offs + messages, []
            case events.PhraseEvent():
                self._repeat_set_up(event.time)
        # A flat note needs no bends, but the port's process ends the notes of an engine that falls silent.
        if messages or (self._notes.sounding and event.time > self._sent_at + _SIGN_OF_LIFE):
            self._sent_at = event.time
            self._port.send(messages)

    def _reset_receiver(self) -> None:
        """Ends the notes and bends that a synthesizer still holds if its cable was pulled."""
        ended = self._notes.end_all()
        self.stream.emit("", ended)
        channels = sorted({message[0] & 15 for message in self._note_offs})
        self._earlier_note_offs, self._note_offs = sorted(self._note_offs), set()
        others = [message for message in self._earlier_note_offs if message not in ended]
        self._port.send([*others, *map(centred, channels if self._midi.bends else ()), *self._notes.set_up()])
        self._engine.beat.ticks.remind()

    def _update_new_peer(self) -> None:
        """Sends the bend range and the transport to a program that has just connected."""
        beat = self._engine.beat
        self.stream.emit("", self._notes.state())
        if self._awaits_follower and not beat.running:
            beat.enter(self._engine.clock.now())
        else:
            beat.ticks.remind()

    def _repeat_set_up(self, now: float) -> None:
        """Repeats the set-up, since a program may have connected unseen or loaded another instrument."""
        if self._port.is_virtual and not self._notes.sounding and now >= self._set_up_at + _SET_UP_EVERY:
            self._set_up_at = now
            self.stream.emit("", self._notes.set_up())
            if not self._port.sees_peers and not self._awaits_follower:
                self._engine.beat.ticks.remind()
