"""Planning in another process, so that nothing slow shares the timekeeper's interpreter lock."""

import asyncio
import pickle
import subprocess
from collections.abc import Callable
from contextlib import suppress

from melos_live.errors import MelosError
from melos_live.live.planning.jobs import Answer, Job, Planning
from melos_live.live.planning.wire import HEADER, pack
from melos_live.processes.starting import take_worker

HANG_SECONDS = 5.0
_START_SECONDS = 120.0


class _Connection(asyncio.Protocol):
    """The first message says whether the planner loaded; the others are answers."""

    def __init__(self, on_answer: Callable[[Answer], None]) -> None:
        self.problem: asyncio.Future[str | None] = asyncio.get_running_loop().create_future()
        self.lost = asyncio.Event()
        self._on_answer, self._buffer = on_answer, b""

    def data_received(self, data: bytes) -> None:
        self._buffer += data
        if len(self._buffer) >= HEADER.size + HEADER.unpack(self._buffer[:4].ljust(4, b"\xff"))[0]:
            message, self._buffer = pickle.loads(self._buffer[HEADER.size :]), b""
            if isinstance(message, Answer):
                self._on_answer(message)
            elif not self.problem.done():
                self.problem.set_result(message)

    def connection_lost(self, error: Exception | None) -> None:
        if not self.problem.done():
            self.problem.set_result("the planning process ended as it started; install Melos Live again")
        self.lost.set()


class PlanningProcess(Planning):
    """`load` is pickled, and makes the planner over there. A process that dies or hangs is replaced."""

    def __init__(self, load: Callable[[], object], report: Callable[[str], None]) -> None:
        super().__init__()
        self._load, self._report = load, report
        self._process: subprocess.Popen[bytes] | None = None
        self._transport: asyncio.Transport | None = None
        self._supervisor: asyncio.Task[None] | None = None
        self._ready = False
        self._attempts = 0  # At the current job.
        self._checks = 0  # That found the current job still running.

    async def start(self) -> None:
        self._supervisor = asyncio.create_task(self._supervise(await self._launch()))

    async def close(self) -> None:
        if self._supervisor:
            self._supervisor.cancel()
            await asyncio.wait([self._supervisor])
        await self._end_process()

    def _begin(self, job: Job) -> None:
        self._attempts = 0
        self._send(job)

    def _send(self, job: Job) -> None:
        if self._ready and self._transport and not self._transport.is_closing():
            self._attempts, self._checks = self._attempts + 1, 0
            self._transport.write(pack(job))

    async def _launch(self) -> _Connection:
        try:
            self._process, ours = take_worker()
            self._transport, connection = await asyncio.get_running_loop().create_connection(
                lambda: _Connection(self._finish), sock=ours
            )
            self._transport.write(pack(self._load))
            async with asyncio.timeout(_START_SECONDS):
                if problem := await connection.problem:
                    raise MelosError(problem)
        except BaseException as error:
            await self._end_process()
            if isinstance(error, OSError):
                raise MelosError(f"cannot start the planning process: {error!r}") from error
            raise
        self._ready = True
        if self._current and self._attempts > 1:
            text = self._current[1].piece.text.strip()[:40]
            self._finish(Answer(last=True, problem=f"skipped {text!r}, which stopped the planner twice"))
        elif self._current:
            self._send(self._current[1])
        return connection

    async def _supervise(self, connection: _Connection) -> None:
        while True:
            # Counting checks, not seconds, keeps a suspended computer from looking like a hang.
            while not connection.lost.is_set() and not (self._current and self._checks > 5):
                # Not wait_for: in Python 3.11 it swallows a cancellation that comes with the result.
                with suppress(TimeoutError):
                    async with asyncio.timeout(HANG_SECONDS / 5):
                        await connection.lost.wait()
                self._checks += 1
            self._report("the planning process stopped; it is being restarted, and the text will go on")
            await self._end_process()
            connection = await self._relaunch()

    async def _relaunch(self) -> _Connection:
        delay = 0.5
        while True:
            try:
                return await self._launch()
            except (MelosError, OSError) as error:
                self._report(f"{error}; trying again in {delay:g} s")
                await asyncio.sleep(delay)
                delay = min(2 * delay, 30.0)

    async def _end_process(self) -> None:
        self._ready = False
        if self._transport:
            self._transport.abort()
        if self._process:
            self._process.kill()
            while self._process.poll() is None:
                await asyncio.sleep(0.005)
