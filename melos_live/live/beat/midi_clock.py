"""The beat can follow another program's MIDI clock, Start, Stop, Continue and Song Position."""

from collections import deque
from statistics import fmean, linear_regression

from melos_live.live.beat.ticks import TICKS, TICKS_A_SIXTEENTH
from melos_live.live.beat.timeline import Timeline
from melos_live.live.clock import Timer
from melos_live.live.controls.table import CONTROLS

_LAPSE = 0.5  # Seconds without a tick after which the clock has gone.
_FIRST_TICK = 0.15  # Seconds within which a tick follows Start, even at 20 bpm.
_JITTER = 0.012  # Seconds by which a sound card's buffer may bunch ticks.


class MidiClockSource:
    """This source follows a MIDI clock and grants no request. When the clock goes, its last tempo stays."""

    name = "midi"

    def __init__(self, beat: Timeline) -> None:
        self._beat = beat
        self._heard: deque[float] = deque(maxlen=2 * TICKS)
        self._count = 0  # The position of the next tick.
        self._song: int | None = None  # While it is stopped, the count at which it will go on.
        self._runs: bool | None = None  # Unknown until it has been heard to start or stop.
        self._starting = Timer()
        self._knows_tempo = False

    @property
    def is_heard(self) -> bool:
        return bool(self._heard) and self._beat.clock.now() - self._heard[-1] < _LAPSE

    def set_tempo(self, bpm: float) -> None:
        pass

    def play(self, time: float, position: float) -> None:
        pass

    def stop(self) -> None:
        pass

    def tick(self, when: float) -> None:
        """A line fitted through two beats of ticks takes out their jitter."""
        beat, starts = self._beat, self._starting.pending
        if beat.link:
            return
        if starts or not self.is_heard:
            self._heard.clear()
        self._heard.append(when)
        period, fitted = self._line()
        beat.place(60 / TICKS / period, self._count / TICKS, fitted - beat.lead)
        self._count += 1
        if starts:
            self._starting.cancel()
            beat.set_running(True, fitted - beat.lead, from_outside=True)
        if self._count % TICKS == 0:
            beat.show_tempo(0.3)

    def start(self) -> None:
        self._song = 0
        self.resume()

    def resume(self) -> None:
        """Continue: the next tick is at the song's position."""
        if self._song is not None and not self._beat.link:
            self._count, self._song, self._runs = self._song, None, True
            self._starting.cancel()
            self._starting = self._beat.clock.call_at(self._beat.clock.now() + _FIRST_TICK, self._start_alone)

    def pause(self) -> None:
        """Stop. Some programs go on sending ticks, which keep the tempo but do not move the song."""
        if not self._beat.link:
            self._starting.cancel()
            if self._runs is not False:
                self._song, self._runs = self._count, False
            self._beat.set_running(False, self._beat.clock.now(), from_outside=True)

    def locate(self, sixteenths: int) -> None:
        """Song Position. It also serves a program that is running, or that was never heard to stop."""
        if self._runs is not False:
            self._count = sixteenths * TICKS_A_SIXTEENTH
        if not (self._runs and (self.is_heard or self._starting.pending)):
            self._song = sixteenths * TICKS_A_SIXTEENTH

    def close(self) -> None:
        self._starting.cancel()

    def _start_alone(self) -> None:
        """A controller's Play button sends no clock."""
        beat, now = self._beat, self._beat.clock.now()
        beat.place(beat.bpm, self._count / TICKS, now)
        beat.set_running(True, now, from_outside=True)

    def _line(self) -> tuple[float, float]:
        """The seconds between ticks, and the time of the last."""
        heard, known = self._heard, 60 / TICKS / self._beat.bpm
        steps = range(1 - len(heard), 1)
        if len(heard) >= 4:
            period, fitted = linear_regression(steps, heard)
            bpm = CONTROLS["bpm"]
            is_likely = period > 0 and bpm.low * 0.9 < 60 / TICKS / period < bpm.high * 1.1
            # Just after Continue, the tempo from before is surer than that of a few ticks.
            agrees = self._knows_tempo and len(heard) < TICKS and abs(period - known) * len(heard) < _JITTER
            if is_likely and not agrees:
                self._knows_tempo = len(heard) >= TICKS
                return period, fitted
            if not is_likely:
                return known, heard[-1]
        return known, fmean(time - step * known for step, time in zip(steps, heard, strict=True))
