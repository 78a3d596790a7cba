"""This module is the engine's side of the process that holds a MIDI port."""

import asyncio
from collections.abc import Callable
from typing import Any

from melos_live.music.notes import Message
from melos_live.ports.midi.devices import Direction, is_virtual
from melos_live.processes.supervised import Supervised

_RECONNECTING_SECONDS = 1.0


class MidiConnection:
    """A connection keeps one MIDI port open, and reconnects a virtual port's peers after a restart.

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
        self._peers: frozenset[str] = frozenset()  # A new process is told to connect to these.
        self._present_peers = self._peers  # The present process has reported these.
        self._return_report: asyncio.TimerHandle | None = None
        self._process = Supervised(
            self._name,
            "melos_live.ports.midi.process",
            (direction, wanted),
            self._report_change,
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
        if self._return_report:
            self._return_report.cancel()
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
        arrived, self._peers, self._present_peers = news - self._peers, news, news
        if arrived:
            self._on_peer()

    def _report_change(self, line: str) -> None:
        if not self._process.running:
            self._on_lost()
        elif self.is_virtual:
            self._present_peers = frozenset()
            loop = asyncio.get_running_loop()
            self._return_report = loop.call_later(_RECONNECTING_SECONDS, self._report_return, self._peers)
            return
        self._report(line)

    def _report_return(self, before: frozenset[str]) -> None:
        if self._process.running:
            self._peers = self._present_peers
            whole = self.sees_peers and before <= self._present_peers
            state = "with its connections" if whole else "as a new port; connect to it again, and send panic"
            self._report(f"{self._name} is back {state}")
