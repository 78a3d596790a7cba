"""This module runs a child process, and starts it again whenever it ends or hangs.

Drivers block, crash and print, and plans and sound take time to compute; none of that may reach the process
that keeps time. Every wait on a child has its deadline here: starting, sending, answering and closing.
"""

import asyncio
import subprocess
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from melos_live.errors import MelosError
from melos_live.processes.child import LAST_SECONDS
from melos_live.processes.framing import Ping, Unpacker, pack
from melos_live.processes.starting import Child, start_child

_BACKLOG = 8 << 20  # Bytes unread, past which the child is taken to hang.
_ANSWER_LIMIT = 5.0
_CHECKS = 5  # At least so many fall within a deadline.
_FIRST_RETRY, _SLOWEST_RETRY = 0.5, 8.0


def _ignore(_: object) -> None:
    pass


class _Connection(asyncio.Protocol):
    """A connection unpacks one process's messages. `over` is set when it has gone, failed or `hung`."""

    def __init__(self, on_message: Callable[[Any], None]) -> None:
        self.over = asyncio.Event()
        self.failure: MelosError | None = None
        self.hung = False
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
    """This runs `module`, which calls `child.run_child`, and hands it `setup`. Callbacks come on the loop.

    `on_ready` gets each new process's first message, and `on_message` the others. `report` is told once when
    the process is lost, with `cure` if it died without a word, and once when it is back. One that was
    working is started again after `retry` seconds. It is killed, and so lost, if it takes more than
    `start_limit` seconds to start, or `answer_limit` to come back for its next message.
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
        answer_limit: float = _ANSWER_LIMIT,
    ) -> None:
        self._name, self._module, self._setup, self._environment = name, module, setup, environment or {}
        self._report, self._on_ready, self._on_message = report, on_ready, on_message
        self._cure, self._retry, self._start_limit = cure, retry, start_limit
        self._answer_limit = answer_limit
        self._unanswered = 0  # Checks since the last sign of life.
        self._connection: _Connection | None = None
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
            self._give_up("no longer takes what it is sent")
        return True

    async def close(self, grace: float = LAST_SECONDS) -> None:
        """Gives the process `grace` seconds to finish what it was sent, and take its leave of the driver."""
        self._closing.set()
        self._say_goodbye()
        if self._task:
            await asyncio.wait([self._task], timeout=grace)
            if grace and self._ready and self._process and self._process.poll() is None:
                self._report(f"The process for {self._name} did not end within {grace:g} s, and was killed.")
            self._give_up("was closed")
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
        self._connection, self._unanswered = connection, 0
        watchdog = asyncio.create_task(self._watch())
        try:
            if child := await self._spawn(connection):
                self._process, ours = child
                self._transport, _ = await loop.create_connection(lambda: connection, sock=ours)
                if not self._closing.is_set():
                    self._transport.write(pack(self._setup))
                    await connection.over.wait()
                self._say_goodbye()
                # JACK stalls all its clients for a while when one dies without taking its leave.
                await self._ended_within(0 if connection.hung else LAST_SECONDS)
        finally:
            watchdog.cancel()
            self._kill()
            if self._transport:
                self._transport.abort()
                self._transport = None
        await self._ended_within(LAST_SECONDS)
        return connection.failure or self._failure("stopped")

    async def _spawn(self, connection: _Connection) -> Child | None:
        """None if even making the process outlasts the deadline."""
        # In a thread, since making a process takes long enough to delay a note.
        making = asyncio.create_task(asyncio.to_thread(start_child, self._module, self._environment))
        giving_up = asyncio.create_task(connection.over.wait())
        try:
            await asyncio.wait([making, giving_up], return_when=asyncio.FIRST_COMPLETED)
        finally:
            giving_up.cancel()
            if not making.done():
                making.add_done_callback(_discard)
        return making.result() if making.done() else None

    async def _watch(self) -> None:
        """Counting checks, not seconds, keeps a suspended computer from looking like a hang."""
        interval = min(self._answer_limit, self._start_limit, _ANSWER_LIMIT) / _CHECKS
        while self._unanswered < (self._answer_limit if self._ready else self._start_limit) / interval:
            self._unanswered += 1
            self.send(Ping(interval))
            await asyncio.sleep(interval)
        if self._ready:
            self._give_up(f"did not answer for {self._answer_limit:g} s")
        else:
            self._give_up(f"did not start within {self._start_limit:g} s")

    def _give_up(self, what_happened: str) -> None:
        """It does not wait for the end: a process that is stuck in a driver may outlive being killed."""
        self._writable = False
        self._kill()
        if (connection := self._connection) and not connection.over.is_set():
            connection.failure, connection.hung = self._failure(what_happened), True
            connection.over.set()

    def _kill(self) -> None:
        if self._process:
            self._process.kill()

    def _failure(self, what_happened: str) -> MelosError:
        return MelosError(f"The process for {self._name} {what_happened}. {self._cure}".strip())

    def _received(self, message: object) -> None:
        if isinstance(message, Ping):
            self._unanswered = 0
        elif self._ready:
            self._on_message(message)
        elif not self._closing.is_set():
            self._unanswered = 0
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


def _discard(making: asyncio.Task[Child]) -> None:
    """Ends a process that was made too late."""
    if not making.cancelled() and not making.exception():
        process, connection = making.result()
        process.kill()
        connection.close()
        with suppress(subprocess.TimeoutExpired):
            process.wait(0.1)
