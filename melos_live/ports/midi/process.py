"""This process holds one MIDI port.

It is sent lists of messages, and a frozenset of peers to connect to. It sends what an input receives, and a
frozenset whenever a virtual port's peers have changed.
"""

import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from typing import Any

import mido

from melos_live.errors import MelosError
from melos_live.music.notes import BEND, NOTE_OFF, NOTE_ON, Message, centred
from melos_live.ports.midi.devices import Direction, check_present, is_virtual, open_port, port_names
from melos_live.ports.midi.patchbay import Patchbay, open_patchbay
from melos_live.ports.midi.transport import CONTINUE, START, STOP
from melos_live.processes.child import Parent, run_child
from melos_live.processes.priority import real_time

_WATCH_SECONDS, _WATCH_PEERS_SECONDS = 0.25, 0.1
_ABANDONED_SECONDS = 2.0  # While a note sounds, the engine gives a sign of life far more often than this.
# JACK makes a connection, and sends a message, only at its next period.
_SETTLE_SECONDS = 0.1


class _Peers:
    """This watches which programs are connected to a virtual port, and connects them again."""

    def __init__(self, patchbay: Patchbay, port: str, direction: Direction, parent: Parent) -> None:
        self._patchbay, self._port, self._direction, self._parent = patchbay, port, direction, parent
        self._known: frozenset[str] = frozenset()

    def watch(self) -> None:
        if (peers := frozenset(self._patchbay.peers(self._port))) != self._known:
            self._known = peers
            self._parent.send(peers)

    def connect(self, peers: Iterable[str]) -> None:
        for peer in peers:
            ends = (self._port, peer) if self._direction == "output" else (peer, self._port)
            self._patchbay.connect(*ends)
        time.sleep(_SETTLE_SECONDS)


def _work(parent: Parent, setup: tuple[Direction, str]) -> None:
    direction, wanted = setup
    with ExitStack() as stack:
        patchbay = None
        if is_virtual(wanted):
            with suppress(MelosError):  # Opening the port fails too, with a clearer message.
                port_names(direction)
                patchbay = open_patchbay()
        if patchbay:
            stack.callback(patchbay.close)
        before = patchbay.ports() if patchbay else set()
        port = open_port(direction, wanted)
        stack.callback(port.close)
        time.sleep(_SETTLE_SECONDS)
        # The system may have renamed the client, to tell it from another engine's.
        own = [it for it in patchbay.ports() - before if it.endswith(port.name)] if patchbay else []
        peers = _Peers(patchbay, own[0], direction, parent) if patchbay and len(own) == 1 else None
        parent.send(peers is not None)
        if direction == "input":
            # A clock's tempo is read from these times, so they are taken here. Processes share the counter.
            port.callback = lambda message: parent.send((tuple(message.bytes()), time.perf_counter()))
        try:
            _relay(parent, port, setup, peers)
        except MelosError as error:
            parent.send(error)  # It is sent before the port is closed, since closing may hang.


@real_time()
def _relay(parent: Parent, port: Any, setup: tuple[Direction, str], peers: _Peers | None) -> None:
    """Passes messages on, and ends the notes of an engine that was killed outright or is suspended."""
    output = _Output(port)
    heard = checked = time.monotonic()
    interval = _WATCH_PEERS_SECONDS if peers else _WATCH_SECONDS
    with suppress(EOFError):
        while True:
            received, now = parent.receive(interval), time.monotonic()
            if isinstance(received, frozenset):
                if peers:
                    peers.connect(received)
            elif received is not None:
                heard = now
                output.send(received)
            elif now - heard > _ABANDONED_SECONDS:
                output.end_notes()
            if now - checked >= interval:
                checked = now
                check_present(port, *setup)
                if peers:
                    peers.watch()
    output.end_notes()
    output.stop()
    time.sleep(_SETTLE_SECONDS)


class _Output:
    """An output sends messages and remembers what they left sounding, so that it can end them."""

    def __init__(self, port: Any) -> None:
        self._port = port
        self._sounding: set[tuple[int, int]] = set()
        self._bent: set[int] = set()
        self._started = False

    def send(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self._port.send(mido.Message.from_bytes(message))
            kind, channel = message[0] & 0xF0, message[0] & 15
            if kind == BEND:
                (self._bent.discard if message == centred(channel) else self._bent.add)(channel)
            elif kind == NOTE_ON:
                self._sounding.add((channel, message[1]))
            elif kind == NOTE_OFF:
                self._sounding.discard((channel, message[1]))
            elif message[0] in (START, CONTINUE, STOP):
                self._started = message[0] != STOP

    def end_notes(self) -> None:
        self.send([(NOTE_OFF | channel, number, 64) for channel, number in self._sounding])
        self.send([centred(channel) for channel in self._bent])

    def stop(self) -> None:
        if self._started:
            self.send([(STOP,)])


if __name__ == "__main__":
    run_child(_work)
