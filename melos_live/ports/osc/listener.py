"""This module receives OSC messages and hands them to the engine."""

import asyncio
import errno
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Self

from melos_live.automation.mappings import ControlMapping
from melos_live.errors import InputError, MelosError
from melos_live.live.controls.arguments import quoted
from melos_live.live.engine import Engine
from melos_live.ports import addresses
from melos_live.ports.osc.address import resolve
from melos_live.ports.osc.wire import unpack

ORIGIN = "osc"
_LARGEST_PACKET = 65536
_READING_SECONDS = 0.0003  # After this long, the clock has its turn again.


class OscListener:
    """A listener passes the messages at one UDP port to the engine while it is entered.

    It binds when it is made, so that a busy port is known at once.
    """

    def __init__(
        self, engine: Engine, address: str, mapped: Sequence[tuple[str, ControlMapping]] = ()
    ) -> None:
        self._engine, self._mapped = engine, mapped
        family, place = resolve(address)
        self._socket = socket.socket(family, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        with suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        try:
            self._socket.bind(place)
        except OSError as error:
            self._socket.close()
            busy = error.errno == errno.EADDRINUSE
            cause = "the UDP port is in use. Close the program that holds it, or choose" if busy else ""
            cause = cause or f"{error.strerror}. Choose"
            raise MelosError(f"Cannot listen on {address}: {cause} another with --listen.") from error
        host, port = self._socket.getsockname()[:2]
        self.address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"

    async def __aenter__(self) -> Self:
        asyncio.get_running_loop().add_reader(self._socket, self._read)
        return self

    async def __aexit__(self, *_: object) -> None:
        asyncio.get_running_loop().remove_reader(self._socket)
        self._socket.close()

    def _read(self) -> None:
        deadline = time.perf_counter() + _READING_SECONDS
        while time.perf_counter() < deadline:
            try:
                packet = self._socket.recv(_LARGEST_PACKET)
            except OSError:
                return
            try:
                messages = unpack(packet)
            except InputError as error:
                self._engine.report(str(error))
                continue
            for address, arguments in messages:
                self._obey(address, arguments)

    def _obey(self, address: str, arguments: list[object]) -> None:
        root, *path = address[1:].split("/")
        if mappings := [mapping for own, mapping in self._mapped if own == address]:
            for mapping in mappings:
                mapping.take(arguments)
            return
        if root == "melos" and addresses.is_output(path):
            return
        if root == "melos" and (target := addresses.input_of(path)):
            self._engine.send(*target, *arguments, origin=ORIGIN)
        else:
            self._engine.report(
                f"there is no address {quoted(address)}; use /melos/NAME or /melos/VOICE/NAME"
            )
