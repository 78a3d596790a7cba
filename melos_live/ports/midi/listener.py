"""MIDI in: notes as taps, controllers as controls, and clock."""

from typing import Self

from melos_live.formats.show.values import Knob, Midi
from melos_live.live.controls.table import find
from melos_live.live.engine import Engine
from melos_live.music.notes import CONTROL, NOTE_ON, Message
from melos_live.ports.midi.knobs import knob_value
from melos_live.ports.midi.sender import CLOCK, START
from melos_live.processes.supervised import Supervised


class MidiListener:
    def __init__(self, engine: Engine, midi: Midi) -> None:
        self._engine, self._midi = engine, midi
        self._pressed: set[Knob] = set()
        self._device = Supervised(
            "the MIDI input",
            "melos_live.ports.midi.process",
            ("input", midi.input),
            engine.report,
            on_message=lambda stamped: self.obey(*stamped),
        )

    async def __aenter__(self) -> Self:
        if failure := await self._device.start():
            await self._device.close()
            raise failure
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._device.close()

    def obey(self, message: Message, when: float) -> None:
        kind, channel = message[0] & 0xF0, (message[0] & 15) + 1
        # The clock's sender does not follow it too: its own pulses may come back round a cable.
        if message[0] == CLOCK and not self._midi.clock:
            self._engine.beat.tick(when)
        elif message[0] == START and not self._midi.clock:
            self._engine.beat.start()
        elif kind == NOTE_ON and message[2]:
            self._tap(channel)
        elif kind == CONTROL:
            for knob in self._midi.map:
                if knob.cc == message[1] and knob.channel in (None, channel):
                    self._turn(knob, message[2])

    def _tap(self, channel: int) -> None:
        """A note goes to the tapping voices on its channel, or to all of them if none is on it."""
        engine = self._engine
        tapping = [voice for voice in engine.voices if engine.settings(voice).mode == "tap"]
        for voice in [voice for voice in tapping if engine.channel(voice) == channel] or tapping:
            engine.send(voice, "tap", origin="midi")

    def _turn(self, knob: Knob, position: int) -> None:
        if find(knob.control).kind == "trigger":
            # A pedal passes through many values on its way down; a button may send only 127.
            held = knob in self._pressed
            if position < 64:
                self._pressed.discard(knob)
            elif position < 127:
                self._pressed.add(knob)
            if position < 64 or held:
                return
        value = knob_value(knob, position, self._engine.styles, self._engine.voices)
        self._engine.send(knob.voice, knob.control, value, origin="midi")
