"""This module sends the engine's events over OSC."""

import socket
import time
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import Self

from melos_live.errors import InputError, MelosError
from melos_live.formats.show.values import Destination
from melos_live.live.controls.table import MAIN
from melos_live.live.engine import Engine
from melos_live.live.events import Atom, ControlEvent, Event, PhraseEvent, SyllableEvent, WordEvent
from melos_live.ports import addresses
from melos_live.ports.osc.address import resolve
from melos_live.ports.osc.listener import ORIGIN
from melos_live.ports.osc.wire import bundle, pack

_AT_AN_ONSET = frozenset({PhraseEvent, WordEvent, SyllableEvent})
# Unicode's decomposition gives no ASCII for these.
_ASCII_STAND_INS = str.maketrans(
    {"œ": "oe", "Œ": "Oe", "æ": "ae", "Æ": "Ae", "ß": "ss", "ø": "o", "Ø": "O", "€": "EUR", "£": "GBP"}
    | dict.fromkeys("’‘ʼ", "'")
    | dict.fromkeys("“”«»", '"')
    | dict.fromkeys("‐‑–—", "-")
)


def fold(text: str) -> str:
    return unicodedata.normalize("NFKD", text.translate(_ASCII_STAND_INS)).encode("ascii", "ignore").decode()


def _message(path: str, atoms: Sequence[Atom]) -> bytes:
    return pack(f"/melos/{path}", atoms)


class OscSender:
    """A sender sends every event to one destination, in the forms that the destination asks for.

    Its socket is not connected and is never read, so a receiver that is away cannot make it fail.
    """

    def __init__(self, engine: Engine, destination: Destination) -> None:
        self._engine = engine
        self._destination = destination
        self._failing = False
        self._count = 0
        self._packed: dict[tuple[str, type], tuple[Event, bytes]] = {}
        self.ahead = destination.ahead - destination.offset
        family, self._socket_address = resolve(destination.address)
        if not self._socket_address[1]:
            raise InputError(f"Cannot send to {destination.address}. Give a port from 1 to 65535.")
        try:
            self._socket = socket.socket(family, socket.SOCK_DGRAM)
        except OSError as error:
            raise MelosError(f"Cannot send to {destination.address}: {error.strerror}. Try IPv4.") from error
        self._socket.setblocking(False)
        with suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)

    async def __aenter__(self) -> Self:
        self._engine.attach(self)
        return self

    async def __aexit__(self, *_: object) -> None:
        self._engine.detach(self)
        self._socket.close()

    def prepare_event(self, event: Event) -> None:
        """Packs an event ahead of its time, since packing at the onset itself would double its error."""
        is_plain = not (self._destination.numbers or self._destination.ascii)
        if is_plain and type(event) in _AT_AN_ONSET:
            output = addresses.OUTPUTS[type(event)]
            self._packed[event.voice, type(event)] = event, _message(output.path(event), output.values(event))

    def handle(self, event: Event) -> None:
        if type(event) in _AT_AN_ONSET and (packet := self._take_packed(event)):
            self._send_packet(packet, event.time)
        elif output := addresses.output_of(event):
            self.send(output.path(event), output.values(event), event.time, output.fields)
        elif answer := addresses.answer_of(event):
            self.send(*answer, event.time)
        # A fader that is sent its own move jitters, or sends it again.
        if (
            self._destination.controls
            and isinstance(event, ControlEvent)
            and (event.asked or event.origin != ORIGIN)
        ):
            self.send(f"{event.voice or MAIN}/{event.name}", event.atoms, event.time)

    def send(self, path: str, atoms: Sequence[Atom], due: float, fields: Sequence[str] = ()) -> None:
        """Sends one message. `fields` name the atoms, for a destination that wants an address for each
        number.
        """
        if self._destination.ascii:
            atoms = [fold(atom) if isinstance(atom, str) else atom for atom in atoms]
        if not self._destination.numbers:
            self._send_packet(_message(path, atoms), due)
            return
        numbers = [(place, float(atom)) for place, atom in enumerate(atoms) if not isinstance(atom, str)]
        for place, number in numbers:
            suffix = "" if len(atoms) == 1 else f"/{fields[place] if fields else place}"
            self._send_packet(_message(path + suffix, (number,)), due)
        if not atoms or "text" in fields:
            # A channel shows a change of value, not an arrival.
            self._count = self._count % 1_000_000 + 1
            self._send_packet(_message(f"{path}/count", (float(self._count),)), due)

    def _take_packed(self, event: Event) -> bytes | None:
        """What was packed may be for another event, if the onset has been planned again since."""
        prepared, packet = self._packed.pop((event.voice, type(event)), (None, None))
        return packet if prepared is event else None

    def _send_packet(self, packet: bytes, due: float) -> None:
        if self._destination.ahead:
            packet = bundle(packet, time.time() + due + self._destination.offset - self._engine.clock.now())
        try:
            self._socket.sendto(packet, self._socket_address)
        except (BlockingIOError, ConnectionError):
            pass
        except OSError as error:
            if not self._failing:
                self._failing = True
                self._engine.report(
                    f"cannot send OSC to {self._destination.address}: {error.strerror}; still trying"
                )
        else:
            self._failing = False
