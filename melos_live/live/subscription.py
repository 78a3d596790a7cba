"""A subscription gives the events to an `async for` loop."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator, Callable

from melos_live.live.events import Event

BACKLOG = 8192


class Subscription:
    """This port keeps events for a reader. One that falls behind loses the oldest, and delays nothing."""

    ahead = 0.0

    def __init__(self) -> None:
        self._events: deque[Event] = deque(maxlen=BACKLOG)
        self._arrival = asyncio.Event()
        self._closed = False

    def handle(self, event: Event) -> None:
        self._events.append(event)
        self._arrival.set()

    def close(self) -> None:
        self._closed = True
        self._arrival.set()

    async def read(self, on_leaving: Callable[[], None]) -> AsyncIterator[Event]:
        try:
            while self._events or not self._closed:
                if self._events:
                    yield self._events.popleft()
                else:
                    self._arrival.clear()
                    await self._arrival.wait()
        finally:
            on_leaving()
