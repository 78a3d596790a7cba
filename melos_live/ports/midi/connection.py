"""One MIDI port's process, as the engine's side sees it."""

import asyncio
from collections.abc import Callable
from typing import Any

from melos_live.music.notes import Message
from melos_live.ports.midi.devices import Direction, is_virtual
from melos_live.processes.supervised import Supervised

_RECONNECTING = 1.0


class MidiConnection:
    """Gives a virtual port its peers back when its process has had to be started again.

    `on_open` is called each time the port is ready, `on_lost` when it has gone, and `on_peer` when a program
    has connected to it, which is known only if it `sees_peers`.
    """

    def __init__(
        self,
        direction: Direction,
        wanted: str,
        report: Callable[[str], None],
        *,
        on_open: Callable[[], object] = lambda: None,
        on_lost: Callable[[], object] = lambda: None,
        on_peer: Callable[[], object] = lambda: None,
        on_message: Callable[[Message, float], object] = lambda message, when: None,
    ) -> None:
        self.is_virtual, self.sees_peers = is_virtual(wanted), False
        self._name, self._report = f"the MIDI {direction}", report
        self._on_open, self._on_lost, self._on_peer, self._on_message = on_open, on_lost, on_peer, on_message
        self._peers: frozenset[str] = frozenset()  # The last that were known, and are to be restored.
        self._seen = self._peers  # Those that the present process has told of.
        self._verdict: asyncio.TimerHandle | None = None
        self._process = Supervised(
            self._name,
            "melos_live.ports.midi.process",
            (direction, wanted),
            self._tell,
            self._ready,
            self._receive,
            retry=0.2 if self.is_virtual else 0.5,
        )
        self.send = self._process.send

    async def open(self) -> None:
        if failure := await self._process.start():
            await self._process.close()
            raise failure

    async def wait_for_return(self, seconds: float) -> None:
        for _ in range(round(seconds / 0.02)):
            if self._process.running:
                return
            await asyncio.sleep(0.02)

    async def close(self) -> None:
        if self._verdict:
            self._verdict.cancel()
        await self._process.close()

    def _ready(self, sees_peers: bool) -> None:
        self.sees_peers = sees_peers
        if self._peers:
            self._process.send(self._peers)
        self._on_open()

    def _receive(self, news: Any) -> None:
        if not isinstance(news, frozenset):
            self._on_message(*news)
            return
        arrived, self._peers, self._seen = news - self._peers, news, news
        if arrived:
            self._on_peer()

    def _tell(self, line: str) -> None:
        if not self._process.running:
            self._on_lost()
        elif self.is_virtual:
            self._seen = frozenset()
            loop = asyncio.get_running_loop()
            self._verdict = loop.call_later(_RECONNECTING, self._tell_return, self._peers)
            return
        self._report(line)

    def _tell_return(self, before: frozenset[str]) -> None:
        if self._process.running:
            self._peers = self._seen
            whole = self.sees_peers and before <= self._seen
            state = "with its connections" if whole else "as a new port; connect to it again, and send panic"
            self._report(f"{self._name} is back {state}")
