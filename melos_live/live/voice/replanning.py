"""A voice decides here when to plan again after a control has moved."""

import math
from collections.abc import Callable

from melos_live.live.clock import Clock, Timer
from melos_live.live.voice.performer import Performer
from melos_live.live.voice.queue import PHRASES_AHEAD, MaterialQueue

_REST = 0.25  # Seconds without a move after which a control has come to rest.
_LAST_MOMENT = 0.05  # Seconds before an onset from which a move is planned for at once.
# Seconds that the planner is given for the rest of a phrase, and for a new one.
_LEADS, _LEADS_IF_INSTANT = (_LAST_MOMENT, 0.15), (0.009, 0.009)


class Replanning:
    """Replanning follows a single move at once, and a control that keeps moving once before each syllable."""

    def __init__(
        self,
        clock: Clock,
        queue: MaterialQueue,
        performer: Performer,
        instant: bool,
        wake: Callable[[], None],
    ) -> None:
        self._clock, self._queue, self._performer, self._wake = clock, queue, performer, wake
        self._leads = _LEADS_IF_INSTANT if instant else _LEADS
        self._timer, self._resting = Timer(), Timer()
        self._keeps_moving = False
        self._last, self._last_onset = -math.inf, -math.inf  # When it last planned again, and for what.

    def ask(self) -> None:
        """Learns that the manner has changed."""
        now = self._clock.now()
        if self._timer.pending and not self._keeps_moving:
            return
        self._keeps_moving = self._resting.pending
        self._resting.cancel()
        self._resting = self._clock.call_at(now + _REST, self._come_to_rest)
        if self._keeps_moving:
            self._schedule(moved=True)
        else:
            self._timer = self._clock.call_at(now, self._revise)

    def phrases_ahead(self) -> int:
        """Gives how many phrases are worth planning now: a moving control would outdate the later ones."""
        if not self._keeps_moving or self._performer.orders_ahead:
            return PHRASES_AHEAD
        onset = self._performer.next_onset
        if onset is None or self._is_revised_for(onset) or self._queue.planned_phrases(1):
            return 1
        self._schedule()
        return 0

    def _is_revised_for(self, onset: float) -> bool:
        return abs(onset - self._last_onset) < 0.01  # An outside beat moves onsets a little.

    def _schedule(self, *, moved: bool = False) -> None:
        now, onset = self._clock.now(), self._performer.next_onset
        self._timer.cancel()
        if onset is None:  # A tap or a word may come at any moment.
            self._timer = self._clock.call_at(min(now + _LAST_MOMENT, self._last + _REST), self._revise)
        elif self._is_revised_for(onset):
            self._timer = self._clock.call_at(max(onset, now) + 0.001, self._schedule)
        else:
            lead = _LAST_MOMENT if moved and now >= onset - _LAST_MOMENT else 0.0
            lead = max(lead, self._leads[not self._queue.planned_phrases(1)])
            self._timer = self._clock.call_at(onset - lead, lambda: self._revise(onset))

    def _revise(self, onset: float = -math.inf) -> None:
        self._last, self._last_onset, self._queue.revising = self._clock.now(), onset, True
        self._wake()

    def _come_to_rest(self) -> None:
        self._keeps_moving, self._queue.revising = False, self._queue.revising or self._timer.pending
        self._timer.cancel()
        self._wake()
