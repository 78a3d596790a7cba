"""The planning process. It ends when the engine's end of the socket closes, however that happens."""

import gc
import os
import pickle
import signal
import socket
import sys
from contextlib import suppress
from typing import Any, BinaryIO

from melos_live.errors import MelosError
from melos_live.live.planning.wire import HEADER, pack

_ORPHAN_SECONDS = 60


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        connection = socket.fromshare(sys.stdin.buffer.read())
    else:
        connection = socket.socket(fileno=int(sys.argv[1]))
    if sys.platform == "linux":
        # A batch process never takes the core from the one that keeps time, just by waking up.
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    connection.setblocking(True)
    with suppress(EOFError, ConnectionError), connection.makefile("rb") as incoming:
        _serve(connection, incoming)


def _serve(connection: socket.socket, incoming: BinaryIO) -> None:
    gc.disable()  # Loading makes no garbage, only long searches for it.
    try:
        from melos_live.live.planning.runner import JobRunner

        planner = _receive(incoming)()
        planner.warm_up()
    except Exception as error:
        connection.sendall(pack(str(error) if isinstance(error, MelosError) else repr(error)))
        return
    runner = JobRunner(planner)
    gc.freeze()
    gc.enable()
    connection.sendall(pack(None))
    while True:
        job = _receive(incoming)
        _die_in(_ORPHAN_SECONDS)
        connection.sendall(pack(runner.answer(job)))
        _die_in(0)


def _die_in(seconds: int) -> None:
    """The engine ends a job that hangs. This ends it if the engine is gone too."""
    if sys.platform != "win32":
        signal.alarm(seconds)


def _receive(incoming: BinaryIO) -> Any:
    if len(header := incoming.read(HEADER.size)) < HEADER.size:
        raise EOFError
    return pickle.loads(incoming.read(HEADER.unpack(header)[0]))


if __name__ == "__main__":
    main()
