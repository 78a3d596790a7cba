"""On the virtual clock, plans are made in the engine's own process."""

from melos_live.live.clock import Clock, Timer
from melos_live.live.planning.jobs import AnyJob
from melos_live.live.planning.runner import JobRunner
from melos_live.live.planning.scheduling import Planning
from melos_live.prosody.planner import Planner


class PlanningInProcess(Planning):
    """This plans in the same process, for the virtual clock, on which planning takes no time."""

    takes_time = False

    def __init__(self, planner: Planner, clock: Clock) -> None:
        super().__init__()
        self._runner, self._clock, self._timer = JobRunner(planner), clock, Timer()

    async def start(self) -> None:
        """There is nothing to wait for."""

    async def close(self) -> None:
        self._timer.cancel()

    def _begin(self, job: AnyJob) -> None:
        self._timer = self._clock.call_at(self._clock.now(), lambda: self._finish(self._runner.answer(job)))
