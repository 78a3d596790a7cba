"""The sound of an engine that runs on the virtual clock."""

from collections.abc import Callable

from melos_live.contour.units import Floats
from melos_live.live import events
from melos_live.ports.audio.player import LocalSingers, Player, affects_sound
from melos_live.sound.mixer import BLOCK, Mixer


class OfflineSound:
    """A port that hands `write` what a sound card would get, a block at a time, from time 0 on.

    Attach it before the first voice is made, and call `finish` at the end.
    """

    ahead = 0.0

    def __init__(self, sound: str, rate: int, write: Callable[[Floats], object], channels: int = 2) -> None:
        self._mixer, self._write = Mixer(rate, channels), write
        self._player = Player(LocalSingers(sound, rate), self._mixer)
        self._failure: Exception | None = None

    def handle(self, event: events.Event) -> None:
        if affects_sound(event) and not self._failure:
            try:
                self._write_until(self._mixer.sample_at(event.time))
                self._player.play(event)
            except Exception as error:  # The engine would report it and go on, leaving a hole in the file.
                self._failure = error

    def finish(self, when: float) -> None:
        """Writes as far as `when`, and on until the last sound has died. Raises what went wrong earlier."""
        if self._failure:
            raise self._failure
        self._write_until(max(self._mixer.sample_at(when), self._mixer.end) + BLOCK)

    def _write_until(self, sample: int) -> None:
        while self._mixer.position + BLOCK <= sample:
            self._write(self._mixer.read())
