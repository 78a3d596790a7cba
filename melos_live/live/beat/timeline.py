"""The timeline says where the beats fall and whether the transport runs. One source at a time rules it."""

import math
from collections.abc import Callable
from typing import Protocol

from melos_live.live.clock import Clock
from melos_live.live.controls.table import CONTROLS
from melos_live.live.dispatch import Dispatch
from melos_live.music.meter import Meter

Retime = Callable[[float], float]

_NOTICEABLE, _HORIZON = 0.0003, 2.0  # A shift of this many seconds, now or that far ahead, is passed on.


class BeatSource(Protocol):
    """A source grants what it can of the engine's requests, by `Timeline.place` and `set_running`."""

    name: str

    def set_tempo(self, bpm: float) -> None: ...

    def play(self, time: float, position: float) -> None:
        """Runs the transport, with this position at this time."""

    def stop(self) -> None: ...


class Timeline:
    """The timeline counts beats from 0, which falls at `origin`; a bar starts at each multiple of `meter`.

    Times are those at which music is made, which is `lead` seconds before it is heard. The grid runs on while
    the transport is stopped, so that a text can still be said on it.

    `on_transport` is told when another program starts (True) or stops (False) the transport. `on_move` is
    told when tempo or phase has changed, with a function from a time on the old grid to its time on the new.
    """

    def __init__(
        self, clock: Clock, dispatch: Dispatch, bpm: float, on_tempo: Callable[[float], None]
    ) -> None:
        self.clock, self._dispatch, self._on_tempo = clock, dispatch, on_tempo
        self.bpm, self.origin, self.time_signature = bpm, clock.now(), Meter()
        self.running = True
        self.counting_in = False  # Another program has started, and the transport waits for its bar.
        self.on_transport: Callable[[bool], None] = lambda running: None
        self.on_move: Callable[[Retime], None] = lambda retime: None
        self.link: BeatSource | None = None
        self._control_bpm, self._passed_on = bpm, (bpm, self.origin)
        self._resume_at, self._started = 0.0, -math.inf

    @property
    def meter(self) -> float:
        """The length of a bar. The timeline's beats are quarter notes, so 6/8 has 3 and 7/8 has 3.5."""
        return self.time_signature.quarters

    @property
    def lead(self) -> float:
        return self._dispatch.lead

    def position(self, time: float) -> float:
        return (time - self.origin) * self.bpm / 60

    def time_of(self, position: float) -> float:
        return self.origin + position * 60 / self.bpm

    def heard_position(self, time: float) -> float:
        """Gives what a display shows at this time. It stands still while the transport is stopped."""
        return self.position(time - self.lead) if self.running else self._resume_at

    def place(self, bpm: float, position: float, time: float) -> None:
        """From now on the grid has this tempo, and this position at this time."""
        self.bpm, self.origin = bpm, time - position * 60 / bpm
        old_bpm, old_origin = self._passed_on
        now = self.clock.now()
        # A jump of whole beats moves no note.
        jump = round(self.position(now) - (now - old_origin) * old_bpm / 60)

        def retime(old: float) -> float:
            return self.time_of((old - old_origin) * old_bpm / 60 + jump)

        if jump or any(abs(retime(old) - old) > _NOTICEABLE for old in (now, now + _HORIZON)):
            self._passed_on = self.bpm, self.origin
            self._changed(transport=False)
            self.on_move(retime)

    def set_running(self, running: bool, time: float, *, from_outside: bool = False) -> None:
        if self.running and not running:
            # MIDI's Song Position counts sixteenths.
            self._resume_at = max(math.ceil(self.position(time) * 4 - 1e-6) / 4, 0.0)
        self.running, self.counting_in = running, False
        self._started = time if running and from_outside else -math.inf
        self._changed(transport=True)
        if from_outside:
            self.on_transport(running)

    def show_tempo(self, tolerance: float) -> None:
        """Moves the `bpm` control to an outside tempo, if it is further from it than this."""
        shown = CONTROLS["bpm"].clamp(round(self.bpm, 1))
        if abs(shown - self._control_bpm) > tolerance:
            self._control_bpm = shown
            self._on_tempo(shown)

    def _changed(self, *, transport: bool) -> None:
        """Learns that the grid has moved, or that the transport has started or stopped."""
