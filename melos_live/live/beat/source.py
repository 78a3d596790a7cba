"""What rules the beat: the engine itself, an incoming MIDI clock, or an Ableton Link session."""

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from melos_live.live.beat.beat import Beat


class BeatSource(Protocol):
    """The engine makes these requests. A source grants what it can, by `Beat.place` and `Beat.running`."""

    name: str

    def set_tempo(self, bpm: float) -> None: ...

    def play(self, time: float, position: float) -> None:
        """Run the transport, with this position at this time."""

    def stop(self) -> None: ...


class InternalSource:
    """Grants everything."""

    name = "internal"

    def __init__(self, beat: "Beat") -> None:
        self._beat = beat

    def set_tempo(self, bpm: float) -> None:
        now = self._beat.clock.now()
        self._beat.place(bpm, self._beat.position(now), now)

    def play(self, time: float, position: float) -> None:
        self._beat.place(self._beat.bpm, position, time)
        self._beat.set_running(True, time)

    def stop(self) -> None:
        self._beat.set_running(False, self._beat.clock.now())
