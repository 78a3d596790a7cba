"""A port's own process, started again whenever it ends.

Drivers block, crash and print, and sound takes time to compute; none of that may reach the clock's process.
"""

import asyncio
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from melos_live.errors import MelosError
from melos_live.processes.child import LAST_SECONDS
from melos_live.processes.priority import real_time
from melos_live.processes.starting import child_environment

_BACKLOG = 20_000
_FIRST_RETRY, _SLOWEST_RETRY = 0.5, 8.0
_START_LIMIT = 30.0


def _ignore(_: object) -> None:
    pass


class Supervised:
    """Runs `module`, which calls `child.run_child`. Callbacks come on the event loop's thread.

    `on_ready` gets each new process's first message, and `on_message` the others. `report` is told once when
    the process is lost, and once when it is back.
    """

    def __init__(
        self,
        name: str,
        module: str,
        setup: object,
        report: Callable[[str], None],
        on_ready: Callable[[Any], None] = _ignore,
        on_message: Callable[[Any], None] = _ignore,
    ) -> None:
        self._name, self._module, self._setup = name, module, setup
        self._report, self._on_ready, self._on_message = report, on_ready, on_message
        self._loop = asyncio.get_running_loop()
        self._first: asyncio.Future[MelosError | None] = self._loop.create_future()
        self._closing = threading.Event()
        self._process: subprocess.Popen[bytes] | None = None
        self._outbox: queue.SimpleQueue[object] | None = None
        self._thread = threading.Thread(target=self._supervise, daemon=True)

    async def start(self) -> MelosError | None:
        """Why the first attempt failed, if it did. Attempts go on until `close`."""
        self._thread.start()
        try:
            return await self._first
        except asyncio.CancelledError:
            await self.close()
            raise

    def send(self, message: object) -> None:
        """Never blocks. While the process is away, messages are dropped."""
        if self._outbox is None:
            return
        if self._outbox.qsize() < _BACKLOG:
            self._outbox.put(message)
        elif self._process:
            self._process.kill()

    async def close(self) -> None:
        """Lets the process finish what it was sent, or its start, and take its leave of the driver."""
        self._closing.set()
        if self._outbox:
            self._outbox.put(None)
            self._outbox = None
        await asyncio.to_thread(self._thread.join, LAST_SECONDS)
        if self._process:
            self._process.kill()
        await asyncio.to_thread(self._thread.join, LAST_SECONDS)

    def _supervise(self) -> None:
        delay = _FIRST_RETRY
        while not self._closing.is_set():
            was_ready = False
            try:
                was_ready, failure = self._run_once()
            except OSError as error:
                failure = MelosError(f"Cannot start a process for {self._name}: {error.strerror}.")
            self._tell(self._lost, failure)
            delay = _FIRST_RETRY if was_ready else min(delay * 1.5, _SLOWEST_RETRY)
            self._closing.wait(delay)

    def _run_once(self) -> tuple[bool, MelosError]:
        outbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        outbox.put(self._setup)
        ready = False
        failure = MelosError(f"The process for {self._name} stopped. Check the device's driver.")
        self._process = process = _spawn(self._module)
        assert process.stdout
        watchdog = threading.Timer(_START_LIMIT, process.kill)
        watchdog.daemon = True
        watchdog.start()
        threading.Thread(target=_write, args=(outbox, process), daemon=True).start()
        with process.stdout, suppress(EOFError, pickle.UnpicklingError):
            while ready or not self._closing.is_set():
                message = pickle.load(process.stdout)
                if isinstance(message, MelosError):
                    failure = message
                    break
                if ready:
                    self._tell(self._on_message, message)
                else:
                    ready = True
                    watchdog.cancel()
                    self._tell(self._ready, outbox, message)
        watchdog.cancel()
        outbox.put(None)
        # JACK stalls all its clients for a while when one dies without taking its leave.
        with suppress(subprocess.TimeoutExpired):
            process.wait(LAST_SECONDS)
        process.kill()
        process.wait()
        return ready, failure

    def _tell(self, callback: Callable[..., None], *arguments: object) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            self._loop.call_soon_threadsafe(callback, *arguments)

    def _ready(self, outbox: "queue.SimpleQueue[object]", message: object) -> None:
        if self._closing.is_set():
            outbox.put(None)
            return
        self._outbox = outbox
        self._on_ready(message)
        if self._first.done():
            self._report(f"{self._name} is back")
        else:
            self._first.set_result(None)

    def _lost(self, failure: MelosError) -> None:
        if not self._first.done():
            self._first.set_result(failure)
        elif self._outbox:
            self._report(f"{failure} The performance goes on, and {self._name} is tried again.")
        self._outbox = None


def _spawn(module: str) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=None if os.environ.get("MELOS_DEBUG") else subprocess.DEVNULL,
        env=child_environment(),
        # Ctrl-C and the closing of a terminal are for the parent; this one outlasts it and ends its notes.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _write(outbox: "queue.SimpleQueue[object]", process: "subprocess.Popen[bytes]") -> None:
    assert process.stdin
    with real_time(), suppress(OSError), process.stdin:
        while (message := outbox.get()) is not None:
            process.stdin.write(pickle.dumps(message))
            process.stdin.flush()
