"""This process writes the takes. If the engine dies, it still finishes the one in hand."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from melos_live.errors import InputError
from melos_live.ports.takes.messages import BeginTake, DiskProblem, TakeBatch, TakeNews
from melos_live.ports.takes.take import Take, TakeMoved
from melos_live.processes.child import Parent, run_child
from melos_live.processes.priority import give_way

_MOVED = DiskProblem("the folder or the take was moved or deleted", "leave both in place while recording")


class TakeWriter:
    """The writer obeys the recorder. It ends a take that the disk refuses, and gives `tell` the reason."""

    def __init__(self, folder: Path, tell: Callable[[TakeNews], object]) -> None:
        self._folder, self._tell = folder, tell
        self._take: Take | None = None

    def obey(self, message: BeginTake | TakeBatch) -> None:
        take = self._take
        try:
            if isinstance(message, BeginTake):
                take = None
                take = self._take = Take(self._folder, message)
                self._tell(TakeNews(take.start, take.name))
            elif take:
                take.add(message)
                if message.last:
                    self._take = None
                    take.finish()
                    self._tell(TakeNews(take.start, take.name, ended=True, spare_midi=take.spare_midi))
        except (OSError, InputError) as error:
            self.close()
            problem = _MOVED if isinstance(error, TakeMoved) else DiskProblem.of(error.__cause__ or error)
            name = take.name if take and take.was_saved else ""
            self._tell(TakeNews(take.start if take else message.time, name, True, problem))

    def close(self) -> None:
        take, self._take = self._take, None
        if take:
            with suppress(OSError, InputError):
                take.finish()


def _work(parent: Parent, folder: Path) -> None:
    if hasattr(os, "nice"):
        os.nice(5)
    writer = TakeWriter(folder, parent.send)
    parent.send("ready")
    try:
        while True:
            writer.obey(parent.receive())
    finally:
        writer.close()


if __name__ == "__main__":
    give_way()
    run_child(_work)
