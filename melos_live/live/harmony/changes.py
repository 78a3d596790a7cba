"""The ports are told here of each change of chord, and a progression is stepped through in time."""

from collections.abc import Callable

from melos_live.live.beat.beat import Beat
from melos_live.live.clock import Clock, Timer
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import HarmonyEvent
from melos_live.music.harmony.progression import Progression
from melos_live.music.harmony.symbols import Chord


class Changes:
    """This calls `on_change` at each bar line and change of a progression, until that gives False."""

    def __init__(
        self, clock: Clock, dispatch: Dispatch, beat: Beat, on_change: Callable[[float], bool]
    ) -> None:
        self._clock, self._dispatch, self._beat, self._on_change = clock, dispatch, beat, on_change
        self._told: Chord | None = None
        self._timer = Timer()

    @property
    def sounding(self) -> bool:
        return self._told is not None

    def tell(self, chord: Chord | None, when: float) -> None:
        if chord != self._told:
            self._told = chord
            self._dispatch.play(HarmonyEvent("", when + self._dispatch.lead, chord))

    def next_change(self, progression: Progression, when: float) -> float:
        beat = self._beat
        return beat.time_of(progression.next_change(beat.position(when) / beat.meter) * beat.meter)

    def go_on(self, progression: Progression, when: float) -> None:
        """Waits for the change after `when`. After a stall, those that were missed are left out."""
        due = self.next_change(progression, max(when, self._clock.now()))
        self._timer.cancel()

        def change() -> None:
            if self._on_change(due):
                self.go_on(progression, due)

        self._timer = self._clock.call_at(due, change, precise=True)

    def stop(self) -> None:
        """The next chord is told even if it is the same as the last."""
        self._timer.cancel()
        self._told = None
