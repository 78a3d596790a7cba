"""Planning in another process, so that nothing slow shares the timekeeper's interpreter lock."""

import asyncio
from collections.abc import Callable

from melos_live.live.planning import launch
from melos_live.live.planning.jobs import Answer, Job, Planning
from melos_live.processes.supervised import Supervised

HANG_SECONDS = 5.0
_CHECKS = 5


class PlanningProcess(Planning):
    """`load` is pickled, and makes the planner over there. A job outlives a process that dies or hangs."""

    def __init__(self, load: Callable[[], object], report: Callable[[str], None]) -> None:
        super().__init__()
        self._child = Supervised(
            "the planner",
            launch.MODULE,
            load,
            report,
            self._take_up,
            self._finish,
            cure="If it does so again, install Melos Live afresh.",
            environment=launch.ENVIRONMENT,
            retry=0.0,
            start_limit=120.0,
        )
        self._watching: asyncio.Task[None] | None = None
        self._attempts = 0  # At the current job.
        self._checks: int | None = None  # That found the job still running; None while it is not sent.

    async def start(self) -> None:
        if failure := await self._child.start():
            await self.close()
            raise failure
        self._watching = asyncio.create_task(self._watch())

    async def close(self) -> None:
        if self._watching:
            self._watching.cancel()
        await self._child.close(grace=0)

    def _begin(self, job: Job) -> None:
        self._attempts = 0
        self._send(job)

    def _send(self, job: Job) -> None:
        sent = self._child.send(job)
        self._attempts, self._checks = self._attempts + sent, 0 if sent else None

    def _take_up(self, _greeting: object) -> None:
        if self._current and self._attempts > 1:
            text = self._current[1].piece.text.strip()[:40]
            self._finish(Answer(last=True, problems=(f"skipped {text!r}, which stopped the planner twice",)))
        elif self._current:
            self._send(self._current[1])

    async def _watch(self) -> None:
        """Counting checks, not seconds, keeps a suspended computer from looking like a hang."""
        while True:
            await asyncio.sleep(HANG_SECONDS / _CHECKS)
            if self._current and self._checks is not None and self._child.running:
                self._checks += 1
                if self._checks > _CHECKS:
                    self._checks = None
                    self._child.kill()
