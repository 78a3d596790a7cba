"""Starting a planning process. This imports nothing slow, so that a command can do it first of all."""

import atexit
import os
import socket
import subprocess
import sys
from typing import Any

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# The parsers' tables are read at random, which is quicker from huge pages. Only glibc looks at this.
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}

Worker = tuple[subprocess.Popen[bytes], socket.socket]
_early: list[Worker] = []


def head_start() -> None:
    """Start the next engine's planning process now: it does its imports while the caller does its own."""
    try:
        _early.append(_new_worker())
    except OSError:
        return  # The engine tries again, and reports it.
    atexit.register(_end_unused)


def take_worker() -> Worker:
    """The process, and our end of its socket."""
    return _early.pop() if _early else _new_worker()


def child_environment() -> dict[str, str]:
    """This process's own, in which a child imports the same modules."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(entry or os.curdir for entry in sys.path)}


def _end_unused() -> None:
    for process, connection in _early:
        with process, connection:
            process.kill()


def _new_worker() -> Worker:
    ours, theirs = socket.socketpair()
    with theirs:
        try:
            return _spawn(theirs), ours
        except OSError:
            ours.close()
            raise


def _spawn(connection: socket.socket) -> subprocess.Popen[bytes]:
    """A plain subprocess: multiprocessing would run the user's script a second time."""
    command = [sys.executable, "-P", "-m", "melos_live.live.planning.worker", str(connection.fileno())]
    environment = _HUGE_PAGES | child_environment() | dict.fromkeys(_ONE_THREAD, "1")
    options: dict[str, Any] = {"env": environment, "stdout": subprocess.DEVNULL}
    # Its own group keeps Ctrl-C away from it: the engine ends it, after the last note.
    if sys.platform == "win32":
        # In a virtual environment sys.executable is a launcher, and a socket is shared with one process only.
        environment["__PYVENV_LAUNCHER__"] = sys.executable
        command[0] = getattr(sys, "_base_executable", sys.executable)
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
        process = subprocess.Popen(command, stdin=subprocess.PIPE, creationflags=flags, **options)
        assert process.stdin
        with process.stdin:
            process.stdin.write(connection.share(process.pid))
        return process
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, pass_fds=[connection.fileno()], process_group=0, **options
    )
