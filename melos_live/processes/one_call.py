"""This module runs one slow function or generator in a child process, which ends when it has answered.

A thread would not do: it shares the interpreter lock with the thread that keeps time.
"""

import faulthandler
import gc
import os
import pickle
import signal
import socket
import threading
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from functools import partial
from typing import TypeVar

from melos_live.errors import MelosError
from melos_live.processes.starting import RARE_COLLECTIONS, connection_to_parent, start_child

Result = TypeVar("Result")

_ORPHAN_SECONDS = 3.0


class NoAnswer(MelosError):
    """The child crashed, hung or never started."""


def call_in_child(function: Callable[[], Result], seconds: float) -> Result:
    """Gives what `function()` gives, or raises its MelosError. It blocks, so call it on a thread.

    The function and its result are pickled. A child that has not answered within `seconds` is ended.
    """
    with closing(iterate_in_child(partial(_once, function), seconds)) as results:
        return next(results)


def iterate_in_child(items: Callable[[], Iterable[Result]], seconds: float) -> Generator[Result, None, None]:
    """Does the same for each of `items()`. The child runs ahead by as much as its socket holds."""
    try:
        process, connection = start_child(__name__, {})
    except OSError as error:
        raise NoAnswer(f"no process could be started for it ({error.strerror})") from error
    with process, connection:
        try:
            connection.settimeout(seconds)
            # Pickling straight to and from the socket lets go of the interpreter lock every 64 kB.
            with connection.makefile("rwb") as stream:
                pickle.dump(items, stream)
                stream.flush()
                while (item := pickle.load(stream)) is not StopIteration:
                    if isinstance(item, MelosError):
                        raise item
                    yield item
        except TimeoutError:
            raise NoAnswer(f"it took more than {seconds:g} seconds") from None
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise NoAnswer("the process for it stopped") from error
        finally:
            process.kill()


def _once(function: Callable[[], Result]) -> list[Result]:
    return [function()]


def _answer() -> None:
    # A service manager signals every process at once, but this one may have a file to finish.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)
    gc.set_threshold(RARE_COLLECTIONS)
    connection = connection_to_parent()
    with connection.makefile("rwb") as stream:
        items = pickle.load(stream)
        threading.Thread(target=_end_after_parent, args=[connection], daemon=True).start()
        last: object = StopIteration
        try:
            for item in items():
                pickle.dump(item, stream)
                stream.flush()
        except MelosError as error:
            last = error
        except Exception as error:
            last = MelosError(f"{type(error).__name__}: {error}")
        pickle.dump(last, stream)


def _end_after_parent(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.recv(1)
    faulthandler.dump_traceback_later(_ORPHAN_SECONDS, exit=True)


if __name__ == "__main__":
    _answer()
