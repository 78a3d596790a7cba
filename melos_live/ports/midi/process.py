"""The process that holds one MIDI port."""

import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import mido

from melos_live.errors import MelosError
from melos_live.music.notes import NOTE_OFF, NOTE_ON, Message
from melos_live.ports.midi.devices import Direction, check_present, open_port
from melos_live.processes.child import Parent, run_child
from melos_live.processes.priority import real_time

_WATCH = 0.25
_ABANDONED = 2.0  # While a note sounds, the engine gives a sign of life far more often than this.
# JACK makes a connection, and sends a message, only at its next period.
_SETTLE = 0.1


def _work(parent: Parent, setup: tuple[Direction, str]) -> None:
    direction, wanted = setup
    port = open_port(direction, wanted)
    time.sleep(_SETTLE)
    parent.send(port.name)
    if direction == "input":
        # Stamped here, since a clock's tempo is read from these times. Every process shares this counter.
        port.callback = lambda message: parent.send((tuple(message.bytes()), time.perf_counter()))
    try:
        _carry(parent, port, direction, wanted)
    except MelosError as error:
        parent.send(error)  # First, since closing may hang.
    finally:
        port.close()


@real_time()
def _carry(parent: Parent, port: Any, direction: Direction, wanted: str) -> None:
    """Ends the notes of an engine that was killed outright, or that is suspended."""
    output = _Output(port)
    heard = checked = time.monotonic()
    with suppress(EOFError):
        while True:
            messages, now = parent.receive(_WATCH), time.monotonic()
            if messages is not None:
                heard = now
                output.send(messages)
            elif now - heard > _ABANDONED:
                output.end_notes()
            if now - checked >= _WATCH:
                checked = now
                check_present(port, direction, wanted)
    output.end_notes()
    time.sleep(_SETTLE)


class _Output:
    def __init__(self, port: Any) -> None:
        self._port = port
        self._sounding: set[tuple[int, int]] = set()

    def send(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self._port.send(mido.Message.from_bytes(message))
            if message[0] & 0xF0 == NOTE_ON:
                self._sounding.add((message[0] & 15, message[1]))
            elif message[0] & 0xF0 == NOTE_OFF:
                self._sounding.discard((message[0] & 15, message[1]))

    def end_notes(self) -> None:
        self.send([(NOTE_OFF | channel, number, 64) for channel, number in self._sounding])


if __name__ == "__main__":
    run_child(_work)
