"""Plans are made in another process, so that nothing slow shares the timekeeper's interpreter lock."""

from collections.abc import Callable

from melos_live.live.planning import launch
from melos_live.live.planning.jobs import Answer, AnyJob
from melos_live.live.planning.scheduling import Planning
from melos_live.processes.supervised import Supervised

HANG_SECONDS = 5.0


class PlanningProcess(Planning):
    """This hands jobs to the planner's process. A job outlives a process that dies or hangs.

    `load` is pickled, and makes the planner over there.
    """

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
            answer_limit=HANG_SECONDS,
        )
        self._attempts = 0  # At the current job.

    async def start(self) -> None:
        if failure := await self._child.start():
            await self.close()
            raise failure

    async def close(self) -> None:
        await self._child.close(grace=0)

    def _begin(self, job: AnyJob) -> None:
        self._attempts = 0
        self._send(job)

    def _send(self, job: AnyJob) -> None:
        self._attempts += self._child.send(job)

    def _take_up(self, _greeting: object) -> None:
        if self._current and self._attempts > 1:
            what = self._current[1].excerpt
            self._finish(Answer(last=True, problems=(f"skipped {what}, which stopped the planner twice",)))
        elif self._current:
            self._send(self._current[1])
