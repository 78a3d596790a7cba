"""The beat that all voices share: kept here, or followed from outside."""

import math
from collections import deque
from collections.abc import Callable
from statistics import linear_regression

from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.table import CONTROLS
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import TickEvent

TICKS = 24  # To a beat, as in MIDI.
_LAPSE = 0.5  # Seconds without a tick after which the outside clock has stopped.


class Beat:
    """A beat falls at `origin`. When an outside clock stops, its last tempo stays."""

    def __init__(
        self, clock: Clock, dispatch: Dispatch, bpm: float, on_tempo: Callable[[float], None]
    ) -> None:
        self._clock, self._dispatch, self._on_tempo = clock, dispatch, on_tempo
        self.bpm, self.origin = bpm, clock.now()
        self._heard: deque[float] = deque(maxlen=2 * TICKS)
        self._count = 0
        self._announced = bpm
        self._sending = Timer()

    @property
    def _following(self) -> bool:
        return bool(self._heard) and self._clock.now() - self._heard[-1] < _LAPSE

    def set_tempo(self, bpm: float) -> None:
        """Change speed, keeping the place within the beat."""
        if not self._following:
            now = self._clock.now()
            self.origin = now - (now - self.origin) * self.bpm / bpm
            self.bpm = bpm
        self._announced = bpm

    def restart(self, time: float) -> None:
        """Put a beat at `time`, unless other machines share the count."""
        if not (self._following or self._sending.pending):
            self.origin = time

    def start(self) -> None:
        """The outside clock's next tick is a beat."""
        self._count = 0
        self._heard.clear()

    def tick(self, when: float | None = None) -> None:
        """One tick of the outside clock. A line fitted through two beats of them takes out their jitter."""
        when = self._clock.now() if when is None else when
        if not self._following:
            self._heard.clear()
        self._heard.append(when)
        if len(self._heard) >= 4:
            period, fitted = linear_regression(range(1 - len(self._heard), 1), self._heard)
            if period > 0 and CONTROLS["bpm"].low * 0.9 < 60 / TICKS / period < CONTROLS["bpm"].high * 1.1:
                self.bpm, when = 60 / TICKS / period, fitted
        self.origin = when - self._dispatch.lead - self._count * 60 / self.bpm / TICKS
        self._count = (self._count + 1) % TICKS
        if self._count == 0 and abs(self.bpm - self._announced) > 0.3:
            self._on_tempo(min(max(round(self.bpm, 1), CONTROLS["bpm"].low), CONTROLS["bpm"].high))

    def send_ticks(self) -> None:
        if not self._sending.pending:
            self._schedule(0, self._clock.now())

    def close(self) -> None:
        self._sending.cancel()

    def _schedule(self, count: int, earliest: float) -> None:
        """Wait for this tick's place in the beat. A stall skips whole beats, and keeps the phase."""
        beat = 60 / self.bpm
        place = self.origin + count % TICKS * beat / TICKS
        when = place + math.ceil((earliest - place) / beat - 1e-9) * beat
        self._sending = self._clock.call_at(when, lambda: self._send(count, when), precise=True)

    def _send(self, count: int, when: float) -> None:
        self._dispatch.play(TickEvent("", when + self._dispatch.lead, count))
        self._schedule(count + 1, self._clock.now() - 60 / self.bpm / 8)
