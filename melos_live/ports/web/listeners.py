"""This module passes the mix from the sound's process to the browsers that play it."""

import asyncio
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress

from aiohttp import web

from melos_live.ports.audio.messages import Inlet
from melos_live.ports.web.browsers import HEARTBEAT, MAX_PAGES

BACKLOG = 24  # Packets that may wait for one browser: half a second.
_SYSTEM_BACKLOG = 1 << 15  # Bytes. The system would otherwise hoard many seconds for a slow one.


class Listeners(asyncio.DatagramProtocol):
    """Listeners are the browsers whose Sound is on. One that falls behind loses its own oldest packets.

    `tell_engine` gets ("sound", where to send the mix) for the first, and ("sound", None) after the last.
    """

    def __init__(self, tell_engine: Callable[[object], None]) -> None:
        self._tell_engine = tell_engine
        self._outboxes: dict[asyncio.Transport, asyncio.Queue[bytes]] = {}
        self._secret = secrets.token_bytes(16)  # Any program on this machine can reach the port.
        self._inlet: asyncio.Task[tuple[asyncio.DatagramTransport, Listeners]] | None = None

    def datagram_received(self, data: bytes, _sender: object) -> None:
        secret, packet = data[: len(self._secret)], data[len(self._secret) :]
        for outbox in self._outboxes.values() if secrets.compare_digest(secret, self._secret) else ():
            if outbox.full():
                outbox.get_nowait()
            outbox.put_nowait(packet)

    def hang_up(self) -> None:
        for transport in self._outboxes:
            transport.abort()
        if self._inlet and self._inlet.done():
            self._inlet.result()[0].close()

    async def welcome(self, request: web.Request) -> web.WebSocketResponse:
        inlet, transport = await self._open_inlet(), request.transport
        if len(self._outboxes) >= MAX_PAGES or not transport:
            raise web.HTTPServiceUnavailable(text=f"{MAX_PAGES} pages are sounding already. Close one.")
        with suppress(OSError):
            own = transport.get_extra_info("socket")
            own.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SYSTEM_BACKLOG)
        browser = web.WebSocketResponse(heartbeat=HEARTBEAT, max_msg_size=256, compress=False)
        outbox = self._outboxes[transport] = asyncio.Queue[bytes](BACKLOG)
        if len(self._outboxes) == 1:
            self._tell_engine(("sound", inlet))
        try:
            await browser.prepare(request)
            await _feed(browser, outbox)
        finally:
            del self._outboxes[transport]
            if not self._outboxes:
                self._tell_engine(("sound", None))
        return browser

    async def _open_inlet(self) -> Inlet:
        if not self._inlet:
            opening = asyncio.get_running_loop().create_datagram_endpoint(lambda: self, ("127.0.0.1", 0))
            self._inlet = asyncio.create_task(opening)
        transport, _ = await asyncio.shield(self._inlet)
        return Inlet(transport.get_extra_info("sockname")[1], self._secret)


async def _feed(browser: web.WebSocketResponse, outbox: asyncio.Queue[bytes]) -> None:
    async def write() -> None:
        with suppress(ConnectionError):
            while True:
                await browser.send_bytes(await outbox.get())

    writer = asyncio.create_task(write())
    try:
        await browser.receive()  # A browser has nothing to say here but goodbye.
    finally:
        writer.cancel()
