"""When to plan again after a control has moved."""

import math
from collections.abc import Callable

from melos_live.live.clock import Clock, Timer

_CALM = 0.25  # Seconds without a revision after which the next is made at once.
_BEFORE_ONSET = 0.05
_LEAST_GAP = 0.035


class Replanning:
    """A control that keeps moving is planned for shortly before each onset, and not at every message."""

    def __init__(self, clock: Clock, revise: Callable[[], None]) -> None:
        self._clock, self._revise = clock, revise
        self._last, self._timer = -math.inf, Timer()

    def ask(self, next_onset: float | None) -> None:
        if self._timer.pending:
            return
        when = self._clock.now()
        if when - self._last < _CALM:
            onset = next_onset or when + 2 * _BEFORE_ONSET
            when = max(when, self._last + _LEAST_GAP, onset - _BEFORE_ONSET)
        self._timer = self._clock.call_at(when, self._make)

    def cancel(self) -> None:
        self._timer.cancel()

    def _make(self) -> None:
        self._last = self._clock.now()
        self._revise()
