"""This module decides whose job the planner does next."""

import asyncio
import math
from collections.abc import Callable, Iterable
from typing import Protocol

from melos_live.live.planning.jobs import Answer, AnyJob, Job, Piece
from melos_live.prosody.manner import Manner
from melos_live.text.sentence import Carried


class Client(Protocol):
    """A client makes up its job only when the planner is free, so a flood of changes costs one job."""

    def deadline(self) -> float: ...

    def job(self) -> AnyJob | None: ...

    def receive(self, answer: Answer) -> None: ...


class _Preloader:
    """This client has a figure read in each language, which any script can do. It is served last."""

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


class Planning:
    """Planning gives the planner one job at a time, the most urgent first."""

    takes_time = True

    def __init__(self) -> None:
        self._waiting: dict[Client, None] = {}
        self._current: tuple[Client, AnyJob] | None = None

    async def start(self) -> None:
        raise NotImplementedError

    async def close(self) -> None:
        raise NotImplementedError

    def _begin(self, job: AnyJob) -> None:
        """Starts the job, and call `_finish` later."""
        raise NotImplementedError

    async def preload(self, languages: Iterable[str], report: Callable[[str], None]) -> None:
        """On the virtual clock loading takes no time, and is left until it is needed."""
        if self.takes_time:
            self.wake(preloader := _Preloader(sorted(set(languages) - {"auto"}), report))
            await preloader.done.wait()

    def wake(self, client: Client) -> None:
        """The client may have a job."""
        self._waiting[client] = None
        self._dispatch()

    def _dispatch(self) -> None:
        while self._waiting and not self._current:
            client = min(self._waiting, key=lambda client: client.deadline())
            del self._waiting[client]
            if job := client.job():
                self._current = client, job
                self._begin(job)

    def _finish(self, answer: Answer) -> None:
        if self._current:
            client = self._current[0]
            try:
                client.receive(answer)
            finally:
                self._current = None
                self.wake(client)
