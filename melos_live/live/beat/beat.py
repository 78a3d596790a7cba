"""The beat that all voices share: tempo, bars, position and transport, whichever source rules them."""

import math
from collections.abc import Callable

from melos_live.live.beat.midi_clock import MidiClockSource
from melos_live.live.beat.source import BeatSource, InternalSource
from melos_live.live.beat.ticks import Ticks
from melos_live.live.clock import Clock
from melos_live.live.controls.table import CONTROLS
from melos_live.live.dispatch import STALL, Dispatch

Retime = Callable[[float], float]

_NOTICEABLE, _HORIZON = 0.0003, 2.0  # A shift of this many seconds, now or that far ahead, is passed on.


class Beat:
    """Positions count beats from 0, which falls at `origin`; a bar starts at each multiple of `meter`.

    Times are those at which music is made, which is `lead` seconds before it is heard. The grid runs on while
    the transport is stopped, so that a text can still be said on it.

    `on_transport` is told when another program starts (True) or stops (False) the transport. `on_move` is
    told when tempo or phase has changed, with a function from a time on the old grid to its time on the new.
    """

    def __init__(
        self, clock: Clock, dispatch: Dispatch, bpm: float, on_tempo: Callable[[float], None]
    ) -> None:
        self.clock, self._dispatch, self._on_tempo = clock, dispatch, on_tempo
        self.bpm, self.origin, self.meter = bpm, clock.now(), 4
        self.running = True
        self.keeps_bars = False  # Set while a take is recorded, whose bar lines cannot be moved.
        self.on_transport: Callable[[bool], None] = lambda running: None
        self.on_move: Callable[[Retime], None] = lambda retime: None
        self.link: BeatSource | None = None
        self.midi_clock = MidiClockSource(self)
        self.ticks = Ticks(self, dispatch)
        self._internal = InternalSource(self)
        self._control_bpm = bpm
        self._passed_on = bpm, self.origin
        self._resume_at = 0.0
        self._started = -math.inf

    @property
    def source(self) -> BeatSource:
        return self.link or (self.midi_clock if self.midi_clock.is_heard else self._internal)

    @property
    def lead(self) -> float:
        return self._dispatch.lead

    def position(self, time: float) -> float:
        return (time - self.origin) * self.bpm / 60

    def time_of(self, position: float) -> float:
        return self.origin + position * 60 / self.bpm

    def heard_position(self, time: float) -> float:
        """What a display shows at this time. It stands still while the transport is stopped."""
        return self.position(time - self.lead) if self.running else self._resume_at

    # What the engine asks.

    def set_tempo(self, bpm: float) -> None:
        """Change speed, keeping the position."""
        if bpm != self._control_bpm or self.source is self._internal:
            self._control_bpm = bpm
            self.source.set_tempo(bpm)

    def set_meter(self, beats: int) -> None:
        self.meter = beats

    def enter(self, time: float, *, leads: bool = False) -> float:
        """A voice is about to come in. Returns the time from which it should look for its place on the grid.

        A stopped transport starts. A voice that `leads`, all others being silent, puts bar 1 at `time`,
        unless other programs are counting along.
        """
        is_alone = self.source is self._internal and not self.ticks.are_sent
        if not self.running:
            self.source.play(time, self.position(time) if is_alone and self.keeps_bars else self._resume_at)
        elif leads and is_alone and not self.keeps_bars and not self._is_fresh(time):
            self.source.play(time, 0.0)
        # News of a start comes just after its first beat, which a voice should still catch.
        return min(time, self._started) if self._is_fresh(time) else time

    def restart(self, time: float) -> None:
        """A released name."""
        self.enter(time, leads=True)

    def stop(self, *, rewind: bool = False) -> None:
        """The performer has silenced every voice. The next entry goes on from here, or from bar 1."""
        if self.running:
            self.source.stop()
        if rewind:
            self._resume_at = 0.0

    def send_ticks(self) -> None:
        self.ticks.start()

    def tick(self, when: float | None = None) -> None:
        """One pulse of an outside clock."""
        self.midi_clock.tick(self.clock.now() if when is None else when)

    def start(self) -> None:
        """The outside clock's next pulse is bar 1."""
        self.midi_clock.start()

    def close(self) -> None:
        self.ticks.close()
        self.midi_clock.close()

    # What a source tells.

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
            self.ticks.follow()
            self.on_move(retime)

    def set_running(self, running: bool, time: float, *, from_outside: bool = False) -> None:
        if self.running and not running:
            # MIDI's Song Position counts sixteenths.
            self._resume_at = max(math.ceil(self.position(time) * 4 - 1e-6) / 4, 0.0)
        self.running = running
        self._started = time if running and from_outside else -math.inf
        self.ticks.follow(transport=True)
        if from_outside:
            self.on_transport(running)

    def show_tempo(self, tolerance: float) -> None:
        """Move the `bpm` control to an outside tempo, if it is further from it than this."""
        shown = min(max(round(self.bpm, 1), CONTROLS["bpm"].low), CONTROLS["bpm"].high)
        if abs(shown - self._control_bpm) > tolerance:
            self._control_bpm = shown
            self._on_tempo(shown)

    def _is_fresh(self, time: float) -> bool:
        return time - self._started < STALL * 0.8
