"""A voice decides here when to plan again after a control has moved."""

import math
from collections.abc import Callable

from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.layers import LayeredControls
from melos_live.live.voice.performer import Performer
from melos_live.live.voice.queue import PHRASES_AHEAD, MaterialQueue

_REST = 0.25  # Seconds without a move after which a control has come to rest.
_BEFORE_ONSET, _LEAST_GAP = 0.05, 0.035  # When a moving control is read, and how often at most.
# Seconds that the planner is given for the rest of a phrase, and for a new one: just after the reading.
_LEADS, _LEADS_IF_INSTANT = (0.049, 0.149), (1e-6, 1e-6)


class Replanning:
    """Replanning follows a single move at once, and a control that keeps moving once before each syllable.

    `manner` is what the controls were when they were last read, and is what the planner is given.
    """

    def __init__(
        self,
        clock: Clock,
        controls: LayeredControls,
        queue: MaterialQueue,
        performer: Performer,
        instant: bool,
        wake: Callable[[], None],
    ) -> None:
        self._clock, self._controls, self._queue, self._performer = clock, controls, queue, performer
        self._leads, self._wake = _LEADS_IF_INSTANT if instant else _LEADS, wake
        self.manner = controls.manner
        self._reading, self._revising, self._resting = Timer(), Timer(), Timer()
        self._read_at = self._moved_at = self._revised_at = self._revised_for = -math.inf

    def ask(self) -> None:
        """Learns that the manner has changed."""
        self._moved_at = now = self._clock.now()
        if not self._queue.materials:
            self.manner = self._controls.manner
        if self._reading.pending or not self._queue.materials:
            return
        if now - self._read_at >= _REST:
            self._reading = self._clock.call_at(now, self._read_and_revise)
            return
        onset = self._performer.next_onset or now + 2 * _BEFORE_ONSET
        when = max(now, self._read_at + _LEAST_GAP, onset - max(_BEFORE_ONSET, self._lead + 0.001))
        self._reading = self._clock.call_at(when, lambda: self._read(still_moving=self._moved_at > now))
        self._resting.cancel()
        self._resting = self._clock.call_at(when + _REST, self._wake)

    def phrases_ahead(self) -> int:
        """Gives how many phrases are worth planning now: a moving control would outdate the later ones."""
        if not self._resting.pending or self._performer.orders_ahead:
            return PHRASES_AHEAD
        onset = self._performer.next_onset
        if onset is None or self._is_revised_for(onset) or self._queue.planned_phrases(1):
            return 1
        if not self._revising.pending:
            self._schedule()
        return 0

    @property
    def _lead(self) -> float:
        return self._leads[not self._queue.planned_phrases(1)]

    def _is_revised_for(self, onset: float) -> bool:
        return abs(onset - self._revised_for) < 0.01  # An outside beat moves onsets a little.

    def _read_and_revise(self) -> None:
        self.manner, self._read_at = self._controls.manner, self._clock.now()
        self._revise()

    def _read(self, *, still_moving: bool) -> None:
        self.manner, self._read_at = self._controls.manner, self._clock.now()
        self._schedule(still_moving)

    def _schedule(self, still_moving: bool = False) -> None:
        now, onset = self._clock.now(), self._performer.next_onset
        self._revising.cancel()
        if onset is None:  # A tap or a word may come at any moment.
            self._revising = self._clock.call_at(self._revised_at + _REST * still_moving, self._revise)
        elif self._is_revised_for(onset):
            self._revising = self._clock.call_at(max(onset, now) + 0.001, self._schedule)
        else:
            self._revising = self._clock.call_at(onset - self._lead, lambda: self._revise(onset))

    def _revise(self, onset: float = -math.inf) -> None:
        self._revising.cancel()
        self._revised_at, self._revised_for, self._queue.revising = self._clock.now(), onset, True
        self._wake()
