"""This module receives MIDI: a keyboard, controllers, program changes, clock and transport."""

from typing import Self

from melos_live.formats.show.values import Knob, Midi
from melos_live.live.controls.table import MAIN, find
from melos_live.live.engine import Engine
from melos_live.live.events import Atom
from melos_live.music import notes
from melos_live.music.notes import Message
from melos_live.ports.midi.connection import MidiConnection
from melos_live.ports.midi.knobs import knob_value
from melos_live.ports.midi.transport import CLOCK, CONTINUE, SONG_POSITION, START, STOP

ORIGIN = "midi"


class MidiListener:
    """A listener passes the messages of one MIDI input to the engine while it is entered."""

    def __init__(self, engine: Engine, midi: Midi) -> None:
        self._engine, self._midi = engine, midi
        self._pressed: set[Knob] = set()
        self._chosen: dict[Knob, Atom] = {}
        self._port = MidiConnection(
            "input",
            midi.input or "",
            engine.report,
            on_lost=engine.keyboard.release_all,
            on_message=self.obey,
        )

    async def __aenter__(self) -> Self:
        await self._port.open()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._port.close()

    def obey(self, message: Message, when: float) -> None:
        kind, channel = message[0] & 0xF0, (message[0] & 15) + 1
        if kind in (notes.NOTE_ON, notes.NOTE_OFF):
            self._engine.keyboard.note(channel, message[1], message[2] if kind == notes.NOTE_ON else 0)
        elif kind == notes.CONTROL:
            self._obey_controller(channel, message[1], message[2])
        elif kind == notes.PROGRAM:
            # Keyboards and DAWs send these unasked, which is no mistake while there are no scenes.
            if self._engine.scenes:
                self._engine.send(MAIN, "recall", message[1] + 1, origin=ORIGIN)
        # The clock's sender does not follow it too: its own pulses may come back round a cable.
        elif not self._midi.clock:
            self._follow_clock(message, when)

    def _follow_clock(self, message: Message, when: float) -> None:
        clock = self._engine.beat.midi_clock
        if message[0] == CLOCK:
            clock.tick(when)
        elif message[0] == START:
            clock.start()
        elif message[0] == CONTINUE:
            clock.resume()
        elif message[0] == STOP:
            clock.pause()
        elif message[0] == SONG_POSITION:
            clock.locate(message[1] | message[2] << 7)

    def _obey_controller(self, channel: int, controller: int, position: int) -> None:
        knobs = [knob for knob in self._midi.map if knob.cc == controller and knob.channel in (None, channel)]
        for knob in knobs:
            self._turn_knob(knob, position)
        if not knobs and controller == notes.SUSTAIN:
            self._engine.keyboard.pedal(channel, position >= 64)
        elif not knobs and controller in (notes.ALL_SOUND_OFF, notes.ALL_NOTES_OFF):
            self._engine.keyboard.release_all()

    def _turn_knob(self, knob: Knob, position: int) -> None:
        engine, control = self._engine, find(knob.control)
        if control.kind == "trigger":
            # A pedal passes through many values on its way down; a button may send only 127.
            held = knob in self._pressed
            if position < 64:
                self._pressed.discard(knob)
            elif position < 127:
                self._pressed.add(knob)
            if position < 64 or held:
                return
        value = knob_value(knob, position, engine.styles, engine.voices, engine.scenes)
        if control.kind == "scene":
            # A knob sends many positions within one scene; a button, whose ends are equal, recalls each time.
            is_button = knob.low is not None and knob.low == knob.high
            if position < 64 if is_button else self._chosen.get(knob) == value:
                return
            self._chosen[knob] = value
        engine.send(knob.voice, knob.control, value, origin=ORIGIN)
