"""The mix says how loud each voice is, and where it stands."""

from collections.abc import Mapping

from melos_live.live.clock import Clock
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import MixEvent
from melos_live.live.voice.voice import Voice

Strip = tuple[float, float, float, float]  # Gain, pan, place and room.

_UNTOUCHED = 1.0, 0.0, 0.0, 0.0


class Mix:
    """The mix works out each gain from `level`, `mute` and everyone's `solo`. Silenced voices play on."""

    def __init__(self, voices: Mapping[str, Voice], clock: Clock, dispatch: Dispatch) -> None:
        self._voices, self._clock, self._dispatch = voices, clock, dispatch
        self._solo: set[str] = set()
        self._strips: dict[str, Strip] = {}

    def of(self, name: str) -> Strip:
        return self._strips.get(name, _UNTOUCHED)

    def update(self, name: str) -> None:
        """This voice was made, changed or removed."""
        voice, any_solo = self._voices.get(name), bool(self._solo)
        (self._solo.add if voice and voice.settings.solo else self._solo.discard)(name)
        if any_solo != bool(self._solo):
            for other in self._voices.values():
                self._balance(other)
        if voice:
            self._balance(voice)
        elif self._strips.pop(name, None):
            # Ports keep the mix by name, and a later voice of this name starts afresh.
            self.announce(name)

    def announce(self, name: str) -> None:
        self._dispatch.announce(MixEvent(name, self._clock.now(), *self.of(name)))

    def _balance(self, voice: Voice) -> None:
        settings = voice.settings
        silenced = settings.mute or (self._solo and not settings.solo)
        strip = 0.0 if silenced else settings.level, settings.pan, settings.place, settings.room
        if strip != self.of(voice.name):
            self._strips[voice.name] = strip
            self.announce(voice.name)
