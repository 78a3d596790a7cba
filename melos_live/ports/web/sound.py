"""This module has the mix made and sent to the page's server, for as long as a browser wants it."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from melos_live.formats.show.values import Audio
from melos_live.ports.audio.messages import Inlet
from melos_live.ports.audio.output import AudioOutput

if TYPE_CHECKING:
    from melos_live.live.engine import Engine

_CHECK_EVERY = 0.1
_LINGER = 3.0  # Seconds for which a page may be away, as for a reload, before the mixer is stopped.


class PageSound:
    """The page's sound is the `card`'s own mix. While there is no card, a mixer is run for the page alone.

    Stopping that mixer shifts every port, so it waits until the engine is not `busy`.
    """

    def __init__(
        self, engine: "Engine", audio: Audio, card: AudioOutput | None, busy: Callable[[], bool]
    ) -> None:
        self._engine, self._audio, self._card, self._busy = engine, audio, card, busy
        self._inlet: Inlet | None = None
        self._own: AudioOutput | None = None
        self._task: asyncio.Task[None] | None = None

    def send_to(self, inlet: Inlet | None) -> None:
        self._inlet = inlet
        for output in filter(None, (self._card, self._own)):
            output.broadcast(inlet)
        if inlet and (not self._task or self._task.done()):
            self._task = asyncio.create_task(self._keep_mixing())

    async def close(self) -> None:
        if self._task:
            self._task.cancel()
            with suppress(asyncio.CancelledError):
                await self._task

    @property
    def _card_plays(self) -> bool:
        return bool(self._card and self._card.running)

    async def _keep_mixing(self) -> None:
        while self._inlet:
            if not self._card_plays:
                await self._mix_without_card()
            await asyncio.sleep(_CHECK_EVERY)

    async def _mix_without_card(self) -> None:
        self._own = AudioOutput(self._engine, self._audio, wait_for_device=True, has_card=False)
        self._own.broadcast(self._inlet)
        async with self._own as own:
            if own.problem:
                self._engine.report(f"The page has no sound yet. {own.problem}")
            unwanted = 0.0
            while not self._card_plays and (unwanted < _LINGER or self._busy()):
                await asyncio.sleep(_CHECK_EVERY)
                unwanted = 0.0 if self._inlet else unwanted + _CHECK_EVERY
            own.broadcast(None)
        self._own = None
        if self._card and self._card.running:
            self._card.take_orders()
