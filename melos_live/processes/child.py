"""The far side of `Supervised`: what a child process uses to talk to the engine's."""

import faulthandler
import queue
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from melos_live.errors import MelosError
from melos_live.processes.framing import Unpacker, pack
from melos_live.processes.priority import real_time
from melos_live.processes.starting import connection_to_parent

LAST_SECONDS = 3.0


class Parent:
    """Messages both ways. `receive` raises EOFError once the engine's process has closed it or died."""

    def __init__(self) -> None:
        self._connection = connection_to_parent()
        self._lock = threading.Lock()
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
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
        try:
            message = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        if message is EOFError:
            raise EOFError
        return message

    @real_time()
    def _read(self) -> None:
        unpacker = Unpacker()
        try:
            with suppress(OSError):
                while data := self._connection.recv(1 << 16):
                    for message in unpacker.feed(data):
                        self._inbox.put(message)
        finally:
            self._inbox.put(EOFError)
            # Closing a device that has vanished can hang for ever, and there may be no parent to end it.
            faulthandler.dump_traceback_later(LAST_SECONDS, exit=True)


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
        parent.send(MelosError(f"{type(error).__name__}: {error}."))
    sys.exit(0)
