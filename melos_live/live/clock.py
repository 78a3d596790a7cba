"""A clock makes calls at absolute times, real or virtual. Tests and rendering move virtual time by hand."""

import asyncio
import ctypes
import heapq
import math
import sys
import time
from collections import deque
from collections.abc import Callable
from itertools import count
from typing import Protocol

# The event loop wakes late: epoll rounds up to a millisecond, and Windows to its 15.6 ms tick.
_LOOP_ERROR = 0.017 if sys.platform == "win32" else 0.0018
_SLEEP_ERROR = 0.001 if sys.platform == "win32" else 0.0004
_SHORT_WAIT = 0.02


class Timer:
    """A timer is a call that is still to come."""

    __slots__ = ("callback", "overtakes")

    def __init__(self, callback: Callable[[], object] | None = None, overtakes: bool = False) -> None:
        self.callback, self.overtakes = callback, overtakes

    @property
    def pending(self) -> bool:
        return self.callback is not None

    def cancel(self) -> None:
        self.callback = None

    def fire(self) -> None:
        callback, self.callback = self.callback, None
        if callback:
            callback()


class Clock(Protocol):
    """A clock tells the time and makes calls when they fall due."""

    notice: float  # Seconds that it takes to get a note ready.

    def now(self) -> float:
        """Seconds that never jump, whatever happens to the time of day."""

    def call_at(
        self, when: float, callback: Callable[[], object], *, precise: bool = False, overtakes: bool = False
    ) -> Timer:
        """Calls back at `when`, never from within this call. `precise` spends some CPU to be on time.

        A precise call that `overtakes` may come before work that was put off.
        """

    def put_off(self, work: Callable[[], object]) -> None:
        """From within a timer: does `work` before anything else, except imminent calls that overtake."""

    def catch_up(self) -> None:
        """Does all that was put off, now."""

    def hold(self, until: float) -> None:
        """Returns at `until`, which is at most twice `notice` away."""


class _Agenda:
    """An agenda keeps timers in order of time, then of arrival."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Timer]] = []
        self._order = count()

    def add(self, when: float, callback: Callable[[], object], overtakes: bool) -> Timer:
        timer = Timer(callback, overtakes)
        heapq.heappush(self._heap, (when, next(self._order), timer))
        return timer

    def first(self) -> float:
        heap = self._heap
        while heap and heap[0][2].callback is None:
            heapq.heappop(heap)
        return heap[0][0] if heap else math.inf

    def overtakes_by(self, when: float) -> bool:
        return self.first() <= when and self._heap[0][2].overtakes

    def fire_first(self) -> None:
        heapq.heappop(self._heap)[2].fire()


class _PuttingOff:
    """Both clocks keep work that was put off in this way, so that close onsets do not delay each other."""

    def __init__(self) -> None:
        self._put_off: deque[Callable[[], object]] = deque()

    def put_off(self, work: Callable[[], object]) -> None:
        self._put_off.append(work)

    def catch_up(self) -> None:
        while self._put_off:
            self._put_off.popleft()()


class VirtualClock(_PuttingOff):
    """On this clock, time passes only when it is told to."""

    notice = 0.0

    def __init__(self) -> None:
        super().__init__()
        self._now = 0.0
        self._agenda = _Agenda()

    def now(self) -> float:
        return self._now

    def call_at(
        self, when: float, callback: Callable[[], object], *, precise: bool = False, overtakes: bool = False
    ) -> Timer:
        return self._agenda.add(when, callback, overtakes)

    def hold(self, until: float) -> None:
        self._now = max(self._now, until)

    def advance(self, seconds: float) -> None:
        """Lets time pass, making every call that falls due."""
        end = self._now + seconds
        while (when := self._agenda.first()) <= end:
            self._now = max(self._now, when)
            self._agenda.fire_first()
            if not self._agenda.overtakes_by(self._now):
                self.catch_up()
        self._now = max(self._now, end)

    def stall(self, seconds: float) -> None:
        """Lets time pass with no call made, as in a suspended process."""
        self._now += seconds


class RealClock(_PuttingOff):
    """This clock runs on the asyncio loop. For a precise call it wakes early, sleeps, and then spins."""

    now = staticmethod(time.perf_counter)
    notice = 0.00025

    def __init__(self) -> None:
        super().__init__()
        self._precise = _Agenda()
        self._loose = _Agenda()
        self._alarm: asyncio.Handle | None = None
        self._alarm_time = math.inf
        if sys.platform == "win32":
            # At the default tick, the pitch stream would have 64 points a second.
            ctypes.windll.winmm.timeBeginPeriod(1)

    def call_at(
        self, when: float, callback: Callable[[], object], *, precise: bool = False, overtakes: bool = False
    ) -> Timer:
        timer = (self._precise if precise else self._loose).add(when, callback, overtakes)
        self._wake_by(when - _LOOP_ERROR if precise else when)
        return timer

    def hold(self, until: float) -> None:
        while self.now() < until:
            pass

    def _wake_by(self, when: float) -> None:
        if when < self._alarm_time:
            if self._alarm:
                self._alarm.cancel()
            loop, delay = asyncio.get_running_loop(), when - self.now()
            self._alarm_time = when
            # Linux and macOS let a timer run late by a share of its length, so a long wait is made in stages.
            delay *= 0.75 if delay > _SHORT_WAIT else 1
            self._alarm = loop.call_later(delay, self._run) if delay > 0 else loop.call_soon(self._run)

    def _run(self) -> None:
        self._alarm, self._alarm_time = None, -math.inf  # No alarm is set until this turn is over.
        try:
            self._make_calls()
        finally:
            self._end_turn()

    def _end_turn(self) -> None:
        """Nothing stays put off while the loop takes input, even if a call has raised."""
        try:
            self.catch_up()
        finally:
            if self._put_off:
                self._end_turn()
            self._alarm_time = math.inf
            self._wake_by(min(self._loose.first(), self._precise.first() - _LOOP_ERROR))

    def _make_calls(self) -> None:
        """Makes the calls that are due or imminent, but soon goes back to the loop, where input waits."""
        start = self.now()
        while True:
            now, onset = self.now(), self._precise.first()
            wait = onset - now
            if self._put_off and not self._precise.overtakes_by(now + _SLEEP_ERROR):
                self._put_off.popleft()()
            elif wait <= _SLEEP_ERROR and now - start < 0.02:
                self.hold(onset)
                self._precise.fire_first()
            elif now - start > 0.003:
                return
            elif self._loose.first() <= now:
                self._loose.fire_first()
            elif wait <= _LOOP_ERROR:
                time.sleep(min(wait - _SLEEP_ERROR, 0.002))
            else:
                return
