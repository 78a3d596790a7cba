"""This module starts a child process. It imports nothing slow, so that a command can do so first of all."""

import atexit
import os
import socket
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# Objects between two searches for garbage. Importing and planning make many, and hardly any garbage.
RARE_COLLECTIONS = 20_000

Child = tuple[subprocess.Popen[bytes], socket.socket]
_early: dict[str, Child] = {}


def start_early(module: str, environment: Mapping[str, str]) -> None:
    """Starts the child that `start_child` gives next: it does its imports while the caller does its own."""
    with suppress(OSError):  # The next attempt reports it.
        _early[module] = start_child(module, environment)
        atexit.register(_end_unused)


def tell_early(module: str, data: bytes) -> None:
    """Sends a few bytes ahead of its set-up to the child that was started early, if there is one."""
    if module in _early:
        with suppress(OSError):
            _early[module][1].sendall(data)


def start_child(module: str, environment: Mapping[str, str]) -> Child:
    """The process that runs `module`, and our end of its socket. The user's own variables win."""
    if module in _early:
        return _early.pop(module)
    ours, theirs = socket.socketpair()
    with theirs:
        try:
            return _spawn(module, {**environment, **os.environ}, theirs), ours
        except OSError:
            ours.close()
            raise


def connection_to_parent() -> socket.socket:
    """In the child: the other end of that socket."""
    if sys.platform == "win32":
        connection = socket.fromshare(sys.stdin.buffer.read())
    else:
        connection = socket.socket(fileno=int(sys.argv[1]))
    # A server that a driver starts must not keep it open.
    connection.set_inheritable(False)
    connection.setblocking(True)
    return connection


def _end_unused() -> None:
    for process, connection in _early.values():
        with process, connection:
            process.kill()


def _spawn(module: str, environment: dict[str, str], connection: socket.socket) -> subprocess.Popen[bytes]:
    """A plain subprocess: multiprocessing would run the user's script a second time."""
    command = [sys.executable, "-P", "-m", module, str(connection.fileno())]
    environment |= dict.fromkeys(_ONE_THREAD, "1")
    environment["PYTHONPATH"] = os.pathsep.join(entry or os.curdir for entry in sys.path)
    # Drivers print pages about every device that they do not find.
    printing = None if os.environ.get("MELOS_DEBUG") else subprocess.DEVNULL
    options: dict[str, Any] = {"env": environment, "stdout": 2 if printing is None else printing}
    # Ctrl-C and the closing of a terminal are for the parent; the child outlasts it and ends its notes.
    if sys.platform == "win32":
        # In a virtual environment sys.executable is a launcher, and a socket is shared with one process only.
        environment["__PYVENV_LAUNCHER__"] = sys.executable
        command[0] = getattr(sys, "_base_executable", sys.executable)
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=printing, **options)
        assert process.stdin
        with process.stdin:
            process.stdin.write(connection.share(process.pid))
        return process
    options |= {"pass_fds": [connection.fileno()], "start_new_session": True}
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=printing, **options)
