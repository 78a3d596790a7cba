"""Loading languages before any text needs them."""

import asyncio
import math
from collections.abc import Callable, Iterable

from melos_live.live.planning.jobs import Answer, Job, Planning
from melos_live.live.voice.text_buffer import Piece
from melos_live.prosody.manner import Manner
from melos_live.text.sentence import Carried


class _Preloader:
    """Has a figure read in each language, which any script can do. Every voice is served before it."""

    def __init__(self, languages: list[str], report: Callable[[str], None]) -> None:
        self.done = asyncio.Event()
        self._languages, self._report = languages, report

    def deadline(self) -> float:
        return math.inf

    def job(self) -> Job | None:
        if not self._languages:
            self.done.set()
            return None
        return Job("", Piece("12.", 0), 0, self._languages.pop(), Carried(), False, Manner(), 0)

    def receive(self, answer: Answer) -> None:
        for problem in answer.problems:
            self._report(problem)


async def preload(planning: Planning, languages: Iterable[str], report: Callable[[str], None]) -> None:
    """On the virtual clock loading takes no time, and is left until it is needed."""
    if planning.takes_time:
        planning.wake(preloader := _Preloader(sorted(set(languages) - {"auto"}), report))
        await preloader.done.wait()
