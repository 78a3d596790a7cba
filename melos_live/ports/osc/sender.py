"""OSC out, to one destination in the forms that it asks for."""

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
from melos_live.live.events import Atom, ControlEvent, Event
from melos_live.ports import addresses
from melos_live.ports.osc.address import resolve
from melos_live.ports.osc.listener import ORIGIN
from melos_live.ports.osc.wire import bundle, pack

# What Unicode's decomposition leaves whole.
_FOLDS = str.maketrans(
    {"œ": "oe", "Œ": "Oe", "æ": "ae", "Æ": "Ae", "ß": "ss", "ø": "o", "Ø": "O", "€": "EUR", "£": "GBP"}
    | dict.fromkeys("’‘ʼ", "'")
    | dict.fromkeys("“”«»", '"')
    | dict.fromkeys("‐‑–—", "-")
)


def fold(text: str) -> str:
    return unicodedata.normalize("NFKD", text.translate(_FOLDS)).encode("ascii", "ignore").decode()


class OscSender:
    """Its socket is not connected and is never read, so a receiver that is away cannot make it fail."""

    def __init__(self, engine: Engine, destination: Destination) -> None:
        self._engine = engine
        self._form = destination
        self._failing = False
        self._count = 0
        self._packed: dict[tuple[str, type], tuple[Event, bytes]] = {}
        self.ahead = destination.ahead - destination.offset
        family, self._place = resolve(destination.address)
        if not self._place[1]:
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
        """Packing at the onset itself would double its error."""
        if not (self._form.numbers or self._form.ascii) and (output := addresses.output_of(event)):
            packet = pack("/melos/" + output.path(event), output.values(event))
            self._packed[event.voice, type(event)] = event, packet

    def handle(self, event: Event) -> None:
        if (packed := self._packed.pop((event.voice, type(event)), None)) and packed[0] is event:
            self._post_packet(packed[1], event.time)
        elif output := addresses.output_of(event):
            self.send(output.path(event), output.values(event), event.time, output.fields)
        elif answer := addresses.answer_of(event):
            self.send(*answer, event.time)
        # A fader that is sent its own move jitters, or sends it again.
        if (
            self._form.controls
            and isinstance(event, ControlEvent)
            and (event.asked or event.origin != ORIGIN)
        ):
            self.send(f"{event.voice or MAIN}/{event.name}", event.atoms, event.time)

    def send(self, path: str, atoms: Sequence[Atom], due: float, fields: Sequence[str] = ()) -> None:
        """`fields` name the atoms, for a destination that wants one address a number."""
        if self._form.ascii:
            atoms = [fold(atom) if isinstance(atom, str) else atom for atom in atoms]
        if not self._form.numbers:
            self._post(path, atoms, due)
            return
        numbers = [(place, float(atom)) for place, atom in enumerate(atoms) if not isinstance(atom, str)]
        for place, number in numbers:
            suffix = "" if len(atoms) == 1 else f"/{fields[place] if fields else place}"
            self._post(path + suffix, (number,), due)
        if not atoms or "text" in fields:
            # A channel shows a change of value, not an arrival.
            self._count = self._count % 1_000_000 + 1
            self._post(f"{path}/count", (float(self._count),), due)

    def _post(self, path: str, atoms: Sequence[Atom], due: float) -> None:
        self._post_packet(pack("/melos/" + path, atoms), due)

    def _post_packet(self, packet: bytes, due: float) -> None:
        if self._form.ahead:
            packet = bundle(packet, time.time() + due + self._form.offset - self._engine.clock.now())
        try:
            self._socket.sendto(packet, self._place)
        except (BlockingIOError, ConnectionError):
            pass
        except OSError as error:
            if not self._failing:
                self._failing = True
                self._engine.report(
                    f"cannot send OSC to {self._form.address}: {error.strerror}; still trying"
                )
        else:
            self._failing = False
