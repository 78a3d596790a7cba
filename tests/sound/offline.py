"""The sound of an engine that runs on the virtual clock."""

from collections.abc import Callable

from melos_live.contour.units import Floats
from melos_live.live import events
from melos_live.ports.audio.player import Player, concerns
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.timeline import Timeline

_BLOCK = 512


class OfflineSound:
    """A port that hands `write` the stereo sound, (samples, 2) a block at a time, from time 0 on.

    Attach it before the first voice is made, and call `finish` at the end.
    """

    ahead = 0.0

    def __init__(self, sound: str, rate: int, write: Callable[[Floats], object]) -> None:
        self._timeline, self._write, self._speaks = Timeline(rate), write, SOUNDS[sound].speaks
        self._player = Player(SOUNDS[sound].load(), self._timeline)
        self._failure: Exception | None = None

    def handle(self, event: events.Event) -> None:
        if concerns(event, self._speaks) and not self._failure:
            try:
                self._write_until(self._timeline.sample_at(event.time))
                self._player.play(event)
            except Exception as error:  # The engine would report it and go on, leaving a hole in the file.
                self._failure = error

    def finish(self, when: float) -> None:
        """Writes as far as `when`, and on until the last sound has died. Raises what went wrong earlier."""
        if self._failure:
            raise self._failure
        self._write_until(max(self._timeline.sample_at(when), self._timeline.end))

    def _write_until(self, sample: int) -> None:
        while (left := sample - self._timeline.position) > 0:
            self._write(self._timeline.read(min(_BLOCK, left)))
