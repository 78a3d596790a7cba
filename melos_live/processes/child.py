"""A child process uses this module to talk to the `Supervised` that started it."""

import faulthandler
import math
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from melos_live.errors import MelosError, unforeseen
from melos_live.processes.framing import Ping, Unpacker, pack
from melos_live.processes.priority import real_time
from melos_live.processes.starting import connection_to_parent

LAST_SECONDS = 3.0


class Parent:
    """A child exchanges messages with its parent through this.

    The child has to keep calling `receive`, which answers the parent's pings: one that stops is taken to
    hang. `receive` raises EOFError once the parent has closed the connection or died.
    """

    def __init__(self) -> None:
        self._connection = connection_to_parent()
        self._lock = threading.Lock()
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._ping: Ping | None = None  # The one that is still to be answered.
        self._seconds_left = math.inf  # For the work under `deadline`.
        self.on_arrival: Callable[[], object] = lambda: None  # It is called in the thread that reads.
        threading.Thread(target=self._read, daemon=True).start()

    def send(self, message: object) -> None:
        """The first one says that this process is ready."""
        with self._lock:
            try:
                self._connection.sendall(pack(message))
            except OSError:
                self._inbox.put(EOFError)

    def receive(self, timeout: float | None = None) -> Any:
        """None if nothing came in time."""
        until = None if timeout is None else time.monotonic() + timeout
        while True:
            # Ahead of whatever is waiting: a child that is working through a backlog does not hang.
            if self._ping and self._seconds_left > 0:
                ping, self._ping = self._ping, None
                self.send(ping)
            try:
                message = self._inbox.get(timeout=until and max(until - time.monotonic(), 0.0))
            except queue.Empty:
                return None
            if message is EOFError:
                raise EOFError
            if not isinstance(message, Ping):
                return message

    @contextmanager
    def deadline(self, seconds: float) -> Iterator[None]:
        """Covers work in one other thread. If it takes longer than this, the process is taken to hang."""
        self._seconds_left = seconds
        try:
            yield
        finally:
            self._seconds_left = math.inf

    @real_time()
    def _read(self) -> None:
        unpacker = Unpacker()
        try:
            with suppress(OSError):
                while data := self._connection.recv(1 << 16):
                    for message in unpacker.feed(data):
                        if isinstance(message, Ping):
                            self._ping = message
                            self._seconds_left -= message.interval
                        self._inbox.put(message)
                    self.on_arrival()
        finally:
            self._inbox.put(EOFError)
            # Closing a device that has vanished can hang for ever, and there may be no parent to end it.
            faulthandler.dump_traceback_later(LAST_SECONDS, exit=True)
            self.on_arrival()


def run_child(work: Callable[[Parent, Any], None]) -> NoReturn:
    """Calls `work` with the set-up that the parent sends, and hands back the failure that ends it."""
    # A service manager signals every process at once, but this one has notes to end first.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    parent = Parent()
    try:
        work(parent, parent.receive())
    except EOFError:
        pass
    except MelosError as error:
        parent.send(error)
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        parent.send(MelosError(unforeseen(error)))
    sys.exit(0)
