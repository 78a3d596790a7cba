"""This module talks to the open pages over their WebSockets."""

import asyncio
import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from aiohttp import WSMsgType, web

from melos_live.errors import MelosError
from melos_live.live.limits import MAX_TEXT
from melos_live.ports.web.messages import Message
from melos_live.ports.web.mirror import Mirror
from melos_live.text.notices import unreadable

MAX_PAGES = 32
BACKLOG = 512  # This many batches may wait for one page.
_LARGEST_REQUEST = 1 << 19
_MAX_ATOMS = 256
_LONGEST_ID = 40
_BETWEEN_COMMANDS = 0.002
HEARTBEAT = 20.0


@dataclass(eq=False, slots=True)
class _Page:
    """This holds what waits to be sent to one open page."""

    hang_up: Callable[[], None]
    outbox: asyncio.Queue[str] = field(default_factory=lambda: asyncio.Queue(BACKLOG))

    def post(self, text: str) -> None:
        try:
            self.outbox.put_nowait(text)
        except asyncio.QueueFull:
            # A page that missed messages would show a wrong state. It reconnects, and is told the true one.
            self.hang_up()


class Browsers:
    """This sends the engine's news to every open page, and passes their requests on.

    `tell_engine` gets ("request", a request). That is {"send": [voice, name, *atoms]}; or {"write": [voice,
    text, box, version, said, ends]} for a text that is said while it is written; or neither. Any of them may
    have an "id", which asks for a receipt.
    """

    def __init__(self, catalogue: Message, tell_engine: Callable[[object], None]) -> None:
        self._mirror, self._tell_engine = Mirror(catalogue), tell_engine
        self._pages: set[_Page] = set()
        self._turn = asyncio.Lock()

    def publish(self, batch: list[Message]) -> None:
        for message in batch:
            self._mirror.update(message)
        if batch and self._pages:
            text = _encoded(batch)
            for page in self._pages:
                page.post(text)

    def hang_up(self) -> None:
        for page in self._pages:
            page.hang_up()

    async def welcome(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._pages) >= MAX_PAGES or not request.transport:
            raise web.HTTPServiceUnavailable(text=f"{MAX_PAGES} pages are open already. Close one.")
        page = _Page(request.transport.abort)
        page.post(_encoded(self._mirror.greeting()))
        self._pages.add(page)
        socket = web.WebSocketResponse(heartbeat=HEARTBEAT, max_msg_size=_LARGEST_REQUEST, compress=False)
        try:
            await socket.prepare(request)
            await self._converse(page, socket)
        finally:
            self._pages.discard(page)
        return socket

    async def _converse(self, page: _Page, socket: web.WebSocketResponse) -> None:
        writer = asyncio.create_task(_write(page, socket))
        try:
            async for frame in socket:
                await self._answer(page, _decoded(frame.data) if frame.type is WSMsgType.TEXT else None)
        finally:
            writer.cancel()

    async def _answer(self, page: _Page, request: object) -> None:
        match request:
            case {"clock": int() | float() as asked}:
                page.post(_encoded([{"type": "clock", "asked": asked, "time": time.perf_counter()}]))
            case dict() if _is_request(request):
                if "id" in request and (text := _text_in(request)) and not text[1].isascii():
                    await self._warn_if_unreadable(page, request["id"], *text)
                # Pages take turns at a bounded pace: a flood waits in its own socket, not before the clock.
                async with self._turn:
                    self._tell_engine(("request", request))
                    await asyncio.sleep(_BETWEEN_COMMANDS)
            case _:
                problem = "the page sent something that cannot be read; reload it"
                page.post(_encoded([{"type": "error", "message": problem}]))

    async def _warn_if_unreadable(self, page: _Page, ticket: str, voice: str, text: str) -> None:
        """The page then keeps the text. The planner will give the reason, but only when it gets that far."""
        with suppress(MelosError):
            if await asyncio.to_thread(unreadable, text, self._mirror.language(voice)):
                page.post(_encoded([{"type": "unreadable", "id": ticket}]))


async def _write(page: _Page, socket: web.WebSocketResponse) -> None:
    with suppress(ConnectionError):
        while True:
            await socket.send_str(await page.outbox.get())


def _is_request(request: Message) -> bool:
    rest = {key: value for key, value in request.items() if key != "id"}
    if len(rest) > 1 or not _is_id(request.get("id", "")):
        return False
    match rest:
        case {"send": [str(), str(), *atoms]}:
            return len(atoms) <= _MAX_ATOMS and all(isinstance(atom, str | int | float) for atom in atoms)
        case {"write": [str(), str(text), box, int(), str(said), bool()]}:
            return _is_id(box) and max(len(text), len(said)) <= MAX_TEXT
    return not rest and "id" in request


def _is_id(value: object) -> bool:
    return isinstance(value, str) and len(value) <= _LONGEST_ID


def _text_in(request: Message) -> tuple[str, str] | None:
    """Gives the voice and the text of a request that has one."""
    match request:
        case {"send": [voice, "say" | "interrupt", str(text)]} | {"write": [voice, text, *_]}:
            return voice, text
    return None


def _decoded(text: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _encoded(batch: list[Message]) -> str:
    return json.dumps(_rounded(batch), separators=(",", ":"))


def _rounded(value: object) -> object:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return round(value, 4) if isinstance(value, float) else value
