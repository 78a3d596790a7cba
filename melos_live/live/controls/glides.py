"""Controls on their way to a new value."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.parsing import Morph
from melos_live.live.controls.settings import Settings

_STEP = 0.04


@dataclass(frozen=True, slots=True)
class Course:
    """`value_at` gives the control's value when a fraction of the `seconds` since `began` has passed."""

    value_at: Callable[[float], Any]
    began: float
    seconds: float


class Glides:
    """Calls `apply(voice, control, value)` at every step. A control has one glide at a time."""

    def __init__(self, clock: Clock, apply: Callable[[str, str, Any], None]) -> None:
        self._clock, self._apply = clock, apply
        self._under_way: dict[tuple[str, str], tuple[Course, Timer]] = {}

    def start(self, voice: str, control: str, course: Course) -> None:
        self.cancel(voice, control)
        now, end = self._clock.now(), course.began + course.seconds
        if now < end:
            timer = self._clock.call_at(min(now + _STEP, end), lambda: self.start(voice, control, course))
            self._under_way[voice, control] = course, timer
        done = (now - course.began) / course.seconds if now < end else 1.0
        self._apply(voice, control, course.value_at(done))

    def share(self, source: str, voice: str) -> None:
        """Let a voice join the glides of another, where they are now."""
        for (owner, control), (course, _) in list(self._under_way.items()):
            if owner == source:
                self.start(voice, control, course)

    def cancel(self, voice: str, control: str) -> None:
        if entry := self._under_way.pop((voice, control), None):
            entry[1].cancel()

    def cancel_all(self, voice: str | None = None) -> None:
        for owner, control in list(self._under_way):
            if voice in (None, owner):
                self.cancel(owner, control)


def morphing(settings: Settings, goal: Morph) -> Callable[[float], Morph]:
    """The fader's way: from the present blend if that lies on it, else from its first style."""
    pair, weights = settings.pair_for(goal), dict(settings.style)
    start, end = weights.get(pair[1], 0.0) if set(weights) <= set(pair) else 0.0, goal.position or 0.0
    return lambda done: Morph(pair, end if done == 1 else start + (end - start) * done)
