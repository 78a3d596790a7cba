"""A child process, started again whenever it ends.

Drivers block, crash and print, and plans and sound take time to compute; none of that may reach the process
that keeps time.
"""

import asyncio
import subprocess
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from melos_live.errors import MelosError
from melos_live.processes.child import LAST_SECONDS
from melos_live.processes.framing import Unpacker, pack
from melos_live.processes.starting import start_child

_BACKLOG = 8 << 20  # Bytes unread, past which the child is taken to hang.
_FIRST_RETRY, _SLOWEST_RETRY = 0.5, 8.0


def _ignore(_: object) -> None:
    pass


class _Connection(asyncio.Protocol):
    """`over` is set when the child has gone, or has sent its `failure`."""

    def __init__(self, on_message: Callable[[Any], None]) -> None:
        self.over = asyncio.Event()
        self.failure: MelosError | None = None
        self._on_message, self._unpacker = on_message, Unpacker()

    def data_received(self, data: bytes) -> None:
        for message in self._unpacker.feed(data):
            if isinstance(message, MelosError):
                self.failure = self.failure or message
                self.over.set()
            elif not self.over.is_set():
                try:
                    self._on_message(message)
                except Exception as error:  # Raised from here, it would close the connection.
                    context = {"message": "a child's message was not handled", "exception": error}
                    asyncio.get_running_loop().call_exception_handler(context)

    def connection_lost(self, error: Exception | None) -> None:
        self.over.set()


class Supervised:
    """Runs `module`, which calls `child.run_child`, and hands it `setup`. Callbacks come on the event loop.

    `on_ready` gets each new process's first message, and `on_message` the others. `report` is told once when
    the process is lost, with `cure` if it died without a word, and once when it is back. One that was
    working is started again after `retry` seconds. A start may take `start_limit` seconds.
    """

    def __init__(
        self,
        name: str,
        module: str,
        setup: object,
        report: Callable[[str], None],
        on_ready: Callable[[Any], None] = _ignore,
        on_message: Callable[[Any], None] = _ignore,
        *,
        cure: str = "Check the device's driver.",
        environment: Mapping[str, str] | None = None,
        retry: float = _FIRST_RETRY,
        start_limit: float = 30.0,
    ) -> None:
        self._name, self._module, self._setup, self._environment = name, module, setup, environment or {}
        self._report, self._on_ready, self._on_message = report, on_ready, on_message
        self._cure, self._retry, self._start_limit = cure, retry, start_limit
        self._ready = self._writable = False
        self._closing, self._tried = asyncio.Event(), asyncio.Event()
        self._first_failure: MelosError | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._transport: asyncio.Transport | None = None
        self._task: asyncio.Task[None] | None = None

    @property
    def running(self) -> bool:
        return self._writable

    async def start(self) -> MelosError | None:
        """Why the first attempt failed, if it did. Attempts go on until `close`."""
        self._task = asyncio.create_task(self._supervise())
        try:
            await self._tried.wait()
        except asyncio.CancelledError:
            await self.close()
            raise
        return self._first_failure

    def send(self, message: object) -> bool:
        """Never blocks. While the process is away, the message is dropped, and this gives False."""
        if not (self._writable and self._transport) or self._transport.is_closing():
            return False
        self._transport.write(pack(message))
        if self._transport.get_write_buffer_size() > _BACKLOG:
            self.kill()
        return True

    def kill(self) -> None:
        """Ends a process that hangs. It is started again."""
        if self._process:
            self._process.kill()

    async def close(self, grace: float = LAST_SECONDS) -> None:
        """Gives the process `grace` seconds to finish what it was sent, and take its leave of the driver."""
        self._closing.set()
        self._say_goodbye()
        if self._task:
            await asyncio.wait([self._task], timeout=grace)
            self.kill()
            await asyncio.wait([self._task], timeout=LAST_SECONDS)

    async def _supervise(self) -> None:
        delay = _FIRST_RETRY
        while not self._closing.is_set():
            try:
                failure = await self._run_once()
            except OSError as error:
                failure = MelosError(f"Cannot start a process for {self._name}: {error.strerror}.")
            was_ready, self._ready = self._ready, False
            if not self._tried.is_set():
                self._first_failure = failure
                self._tried.set()
            elif was_ready and not self._closing.is_set():
                self._report(f"{failure} The performance goes on, and {self._name} is tried again.")
            delay = self._retry if was_ready else min(max(delay * 1.5, _FIRST_RETRY), _SLOWEST_RETRY)
            # Not wait_for: in Python 3.11 it swallows a cancellation that comes with the result.
            with suppress(TimeoutError):
                async with asyncio.timeout(delay):
                    await self._closing.wait()

    async def _run_once(self) -> MelosError:
        loop, connection = asyncio.get_running_loop(), _Connection(self._received)
        # In a thread, since making a process takes long enough to delay a note.
        self._process, ours = await asyncio.to_thread(start_child, self._module, self._environment)
        watchdog = loop.call_later(self._start_limit, lambda: None if self._ready else self.kill())
        try:
            self._transport, _ = await loop.create_connection(lambda: connection, sock=ours)
            if not self._closing.is_set():
                self._transport.write(pack(self._setup))
                await connection.over.wait()
            self._say_goodbye()
            # JACK stalls all its clients for a while when one dies without taking its leave.
            await self._ended_within(LAST_SECONDS)
        finally:
            watchdog.cancel()
            self.kill()
            if self._transport:
                self._transport.abort()
                self._transport = None
        await self._ended_within(LAST_SECONDS)
        return connection.failure or MelosError(f"The process for {self._name} stopped. {self._cure}".strip())

    def _received(self, message: object) -> None:
        if self._ready:
            self._on_message(message)
        elif not self._closing.is_set():
            self._ready = self._writable = True
            if self._tried.is_set():
                self._report(f"{self._name} is back")
            self._tried.set()
            self._on_ready(message)

    def _say_goodbye(self) -> None:
        """The child reads what is left, then the end of its input. Nothing more can be sent."""
        self._writable = False
        if self._transport and not self._transport.is_closing():
            with suppress(OSError):
                self._transport.write_eof()

    async def _ended_within(self, seconds: float) -> None:
        for _ in range(round(seconds / 0.005)):
            if not self._process or self._process.poll() is not None:
                return
            await asyncio.sleep(0.005)
