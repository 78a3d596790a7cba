"""Other programs follow the beat by the pulses and transport messages that are sent here."""

import math
from dataclasses import dataclass

from melos_live.live.beat.timeline import Timeline
from melos_live.live.clock import Timer
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import Event, TickEvent

TICKS = 24  # To a beat, as in MIDI.
TICKS_A_SIXTEENTH = 6
_LATE = 3  # Ticks that may be made up in a burst.


@dataclass(frozen=True, slots=True)
class TransportEvent(Event):
    """The transport stops, or runs with the next `TickEvent` at `position` beats. It needs ticks on."""

    running: bool
    position: float = 0.0


class Ticks:
    """This sends the ticks. They go on while the transport is stopped, so that followers keep the tempo."""

    def __init__(self, beat: Timeline, dispatch: Dispatch) -> None:
        self._beat, self._dispatch = beat, dispatch
        self._timer = Timer()
        self._next = 0  # The next tick's position, in ticks.
        self._sent = 0
        self._told_running = False
        self._tell_every: int | None = None  # Followers are told at the next multiple of this many ticks.

    @property
    def are_sent(self) -> bool:
        return self._timer.pending

    def start(self) -> None:
        self._relocate()
        self._wait()

    def remind(self) -> None:
        """Says again where the transport is, at the next bar, for a follower that has only just connected."""
        self._tell_every = self._tell_every or round(TICKS * self._beat.meter)

    def follow(self, *, transport: bool = False) -> None:
        """The grid has moved, or the transport has started or stopped."""
        if self.are_sent:
            if transport or abs(self._ticks_now() - self._next) > _LATE:
                self._relocate()
            self._wait()

    def close(self) -> None:
        self._timer.cancel()

    def _ticks_now(self) -> float:
        return self._beat.position(self._beat.clock.now()) * TICKS

    def _relocate(self) -> None:
        """Followers count ticks, so after a jump they have to be stopped and told the new position."""
        if self._told_running:
            self._told_running = False
            self._dispatch.play(TransportEvent("", self._beat.clock.now() + self._beat.lead, False))
        # A tick that has only just passed is still sent: it may be the first beat.
        self._next = round(self._ticks_now()) if self._beat.running else math.ceil(self._ticks_now())
        self._tell_every = TICKS_A_SIXTEENTH

    def _wait(self) -> None:
        self._timer.cancel()
        self._timer = self._beat.clock.call_at(
            self._beat.time_of(self._next / TICKS), self._send, precise=True
        )

    def _send(self) -> None:
        if self._ticks_now() - self._next > _LATE:
            self._relocate()
        else:
            position = self._next / TICKS
            due = self._beat.time_of(position) + self._beat.lead
            is_told = self._tell_every and self._next % self._tell_every == 0
            if is_told and self._beat.running and position >= 0:
                self._told_running, self._tell_every = True, None
                self._dispatch.play(TransportEvent("", due, True, position))
            self._dispatch.play(TickEvent("", due, self._sent))
            self._sent, self._next = self._sent + 1, self._next + 1
        self._wait()
