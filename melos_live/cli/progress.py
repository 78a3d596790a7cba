"""Shows how far a slow command has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Self

from melos_live.cli.terminal import printable

if TYPE_CHECKING:
    from melos_live.training.workers import Progress

_PATIENCE = 3.0  # Seconds of work that need no word.
_ON_TERMINAL, _IN_LOG = 0.2, 10.0  # Seconds between two reports.


class _Pace:
    """This measures how fast a task goes, from its first progress on: what came before was loading."""

    def __init__(self) -> None:
        self._first: tuple[float, float] | None = None
        self._last = self._longest_wait = 0.0

    def seconds_left(self, now: float, done: float) -> float | None:
        """None while one long step is most of what has been timed, since that tells nothing of the rest."""
        if done <= 0:
            return None
        if not self._first:
            self._first, self._last = (now, done), now
        self._longest_wait, self._last = max(self._longest_wait, now - self._last), now
        seconds, share = now - self._first[0], done - self._first[1]
        is_known = seconds > 1 and seconds >= 2 * self._longest_wait and share > 0 and done < 1
        return seconds * (1 - done) / share if is_known else None


class ProgressLine:
    """Says on standard error how far long work has come. On a terminal it is one line, wiped at the end."""

    def __init__(self, shown: bool = True, now: Callable[[], float] = time.monotonic) -> None:
        self._now, self._shown, self._in_place = now, shown, sys.stderr.isatty()
        self._due: float | None = None
        self._task, self._pace, self._width, self._told = "", _Pace(), 0, False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.wipe()

    def show(self, task: str, done: float) -> None:
        """`done` is the share of the task, from 0 to 1."""
        now = self._now()
        if task != self._task:
            self._task, self._pace = task, _Pace()
            if self._told:  # A writer that cannot tell how far it is still gets its line.
                self._due = now
        left = self._pace.seconds_left(now, done)
        self._due = self._due or now + _PATIENCE
        if not self._shown or now < self._due:
            return
        self._due = now + (_ON_TERMINAL if self._in_place else _IN_LOG)
        line, self._told = printable(task) + f": {min(done, 1.0):.0%}" * (done > 0), True
        if left is not None:
            line += f", about {left:.0f} s to go" if left < 90 else f", about {left / 60:.0f} min to go"
        self.wipe()
        self._write(line if self._in_place else f"{line}\n")
        self._width = len(line) * self._in_place

    def wipe(self) -> None:
        if self._width:
            self._write(f"\r{' ' * self._width}\r")
            self._width = 0

    def _write(self, text: str) -> None:
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)


@contextmanager
def progress_bars() -> Iterator["Progress"]:
    """On standard error: bars on a terminal, and one line a task anywhere else."""
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    columns = bars.TextColumn("{task.description}"), bars.BarColumn(), bars.MofNCompleteColumn()
    tasks: dict[str, bars.TaskID] = {}
    with bars.Progress(
        *columns, bars.TimeElapsedColumn(), console=console, disable=not console.is_terminal
    ) as shown:

        def report(task: str, done: int, total: int) -> None:
            if task not in tasks:
                tasks[task] = shown.add_task(task)
                if not console.is_terminal:
                    console.print(f"{task}: {total} to do", highlight=False)
            shown.update(tasks[task], completed=done, total=total)

        yield report
