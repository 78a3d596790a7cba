"""The ports are told that a control has moved, no more often than they need."""

from melos_live.live.clock import Clock
from melos_live.live.dispatch import Dispatch
from melos_live.live.events import ControlEvent, LayerEvent

_BY_HAND, _GLIDING = 0.03, 0.08  # Seconds between two reports of a control that keeps moving.


class Echoes:
    """This thins out the reports of a moving control. The last value is always sent."""

    def __init__(self, clock: Clock, dispatch: Dispatch) -> None:
        self._clock, self._dispatch = clock, dispatch
        self._held_back: dict[tuple[str, str, type], ControlEvent | LayerEvent | None] = {}

    def send(self, event: ControlEvent | LayerEvent, *, gliding: bool = False) -> None:
        key = event.voice, event.name, type(event)
        if key in self._held_back:
            self._held_back[key] = event
            return

        def send_latest() -> None:
            if latest := self._held_back.pop(key):
                self.send(latest, gliding=gliding)

        self._held_back[key] = None
        self._clock.call_at(self._clock.now() + (_GLIDING if gliding else _BY_HAND), send_latest)
        self._dispatch.announce(event)

    def forget(self, voice: str) -> None:
        self._held_back.update({key: None for key in self._held_back if key[0] == voice})
