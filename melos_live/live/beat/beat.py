"""All voices share one beat, which the engine, an incoming MIDI clock or an Ableton Link session rules."""

from collections.abc import Callable

from melos_live.live.beat.midi_clock import MidiClockSource
from melos_live.live.beat.ticks import Ticks
from melos_live.live.beat.timeline import BeatSource, Timeline
from melos_live.live.clock import Clock
from melos_live.live.dispatch import STALL, Dispatch
from melos_live.music.meter import Meter


class InternalSource:
    """The engine's own source grants every request."""

    name = "internal"

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline

    def set_tempo(self, bpm: float) -> None:
        now = self._timeline.clock.now()
        self._timeline.place(bpm, self._timeline.position(now), now)

    def play(self, time: float, position: float) -> None:
        self._timeline.place(self._timeline.bpm, position, time)
        self._timeline.set_running(True, time)

    def stop(self) -> None:
        self._timeline.set_running(False, self._timeline.clock.now())


class Beat(Timeline):
    """The beat is a timeline that passes the engine's requests to whichever source rules it."""

    def __init__(
        self, clock: Clock, dispatch: Dispatch, bpm: float, on_tempo: Callable[[float], None]
    ) -> None:
        super().__init__(clock, dispatch, bpm, on_tempo)
        self.keeps_bars = False  # Set while a take is recorded, whose bar lines cannot be moved.
        self.skips_to_pickups = True  # A file does not: it starts on a bar line.
        self.midi_clock, self.ticks = MidiClockSource(self), Ticks(self, dispatch)
        self._internal = InternalSource(self)

    @property
    def source(self) -> BeatSource:
        return self.link or (self.midi_clock if self.midi_clock.is_heard else self._internal)

    def set_tempo(self, bpm: float) -> None:
        """Changes speed, keeping the position."""
        if bpm != self._control_bpm or self.source is self._internal:
            self._control_bpm = bpm
            self.source.set_tempo(bpm)

    def set_meter(self, meter: Meter | int) -> None:
        self.time_signature = meter if isinstance(meter, Meter) else Meter(meter)

    def enter(self, time: float, *, leads: bool = False, pickup: float = 0.0, upbeat: bool = False) -> float:
        """A voice is about to come in. Returns the time from which it should look for its place on the grid.

        A stopped transport starts. A voice that `leads`, all others being silent, puts bar 1 at `time`,
        unless other programs are counting along. It then skips the quarter notes before its `pickup`.
        An `upbeat` lies in the bar before bar 1.
        """
        is_set = self._may_be_set(time, leads)
        if is_set or not self.running:
            position = self.entry_position(time, leads=leads, upbeat=upbeat)
            if is_set and pickup and self.skips_to_pickups:
                position += (pickup - position) % self.meter
            self.source.play(time, position)
        # News of a start comes just after its first beat, which a voice should still catch.
        return min(time, self._started) if self._is_fresh(time) else time

    def entry_position(self, time: float, *, leads: bool = False, upbeat: bool = False) -> float:
        """Gives the position that `enter` would find, or make, at this time."""
        if self.running:
            return -self.meter * upbeat if self._may_be_set(time, leads) else self.position(time)
        return self.position(time) if self._is_alone and self.keeps_bars else self._resume_at

    def restart(self, time: float) -> None:
        """This is a released name for `enter`."""
        self.enter(time, leads=True)

    def stop(self, *, rewind: bool = False) -> None:
        """The performer has silenced every voice. The next entry goes on from here, or from bar 1."""
        if self.running or self.counting_in:
            self.source.stop()
        if rewind:
            self._resume_at = 0.0

    def send_ticks(self) -> None:
        """With the beat's own source, the first tick is bar 1."""
        if not self.ticks.are_sent:
            if self.source is self._internal:
                self.place(self.bpm, 0.0, self.clock.now())
            self.ticks.start()

    def tick(self, when: float | None = None) -> None:
        """Takes one pulse of an outside clock."""
        self.midi_clock.tick(self.clock.now() if when is None else when)

    def start(self) -> None:
        """The outside clock's next pulse is bar 1."""
        self.midi_clock.start()

    def close(self) -> None:
        self.ticks.close()
        self.midi_clock.close()

    def _changed(self, *, transport: bool) -> None:
        self.ticks.follow(transport=transport)

    @property
    def _is_alone(self) -> bool:
        return self.source is self._internal and not self.ticks.are_sent

    def _may_be_set(self, time: float, leads: bool) -> bool:
        return leads and self._is_alone and not self.keeps_bars and not self._is_fresh(time)

    def _is_fresh(self, time: float) -> bool:
        return time - self._started < STALL * 0.8
