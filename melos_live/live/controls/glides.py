"""A glide takes a control to a new value in steps."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from melos_live.live.clock import Clock, Timer
from melos_live.live.controls.parsing import Morph
from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import CONTROLS
from melos_live.prosody.manner import Weights

Values = dict[str, Any]

_STEP = 0.04


@dataclass(frozen=True, slots=True)
class Course:
    """A course is one glide. `on_the_way` gives the controls once a fraction of `seconds` has passed."""

    on_the_way: Callable[[float], Values]
    goal: Values
    began: float
    seconds: float


class Glides:
    """This steps the glides, and calls `apply(voice, values)` once a step for all those of a voice."""

    def __init__(self, clock: Clock, apply: Callable[[str, Values], None]) -> None:
        self._clock, self._apply = clock, apply
        self._courses: dict[str, dict[str, Course]] = {}
        self._timers: dict[str, Timer] = {}

    def start(self, voice: str, courses: dict[str, Course]) -> None:
        self._courses.setdefault(voice, {}).update({_fader(name): courses[name] for name in courses})
        self._step(voice)

    def share(self, source: str, voice: str) -> None:
        """Lets a voice join the glides of another, where they are now."""
        if courses := self._courses.get(source):
            self.start(voice, courses)

    def of(self, voice: str) -> list[Course]:
        return list(self._courses.get(voice, {}).values())

    def cancel(self, voice: str, control: str) -> None:
        self._courses.get(voice, {}).pop(_fader(control), None)

    def cancel_all(self, voice: str) -> None:
        self._courses.pop(voice, None)
        self._timers.pop(voice, Timer()).cancel()

    def _step(self, voice: str) -> None:
        now, courses, values = self._clock.now(), self._courses[voice], {}
        self._timers.pop(voice, Timer()).cancel()
        # All voices step at the same times, so that those on one course never differ.
        step = math.floor(now / _STEP + 1e-3)
        for name, course in list(courses.items()):
            if now < course.began + course.seconds:
                done = min(max(step * _STEP - course.began, 0.0) / course.seconds, 1.0)
                values.update(course.on_the_way(done))
            else:
                values.update(courses.pop(name).goal)
        if courses:
            when = min((step + 1) * _STEP, *(course.began + course.seconds for course in courses.values()))
            self._timers[voice] = self._clock.call_at(when, lambda: self._step(voice))
        if values:
            self._apply(voice, values)


def _fader(control: str) -> str:
    """`morph` and `style` move the same thing, so each ends a glide of the other."""
    return "style" if control == "morph" else control


def way(name: str, settings: Settings, goal: Any, own_key: float) -> Callable[[float], Values]:
    """How a control gets from its value in `settings` to `goal`. `own_key` is what `key auto` stands for.

    >>> way("tempo", Settings(), 4.0, 60)(0.5), way("key", Settings(), 70.0, 60)(0.5)
    ({'tempo': 2.0}, {'key': 65.0})
    """
    control, start = CONTROLS[name], getattr(settings, name)
    if control.kind == "morph":
        return _morphing(settings, goal)
    if control.kind in ("style", "mood"):
        return lambda done: {name: _between(start or (), goal or (), done) or None}
    if control.kind == "number":
        own = own_key if control.pitch else 0.0
        first, last = own if start is None else start, own if goal is None else goal
        if control.logarithmic:
            return lambda done: {name: first * (last / first) ** done}
        return lambda done: {name: first + (last - first) * done}
    if not all(isinstance(end, int | float) and end >= 1 for end in (start, goal)):
        return lambda done: {name: goal}  # No whole numbers lie between off and on, or 3/4 and 6/8.
    return lambda done: {name: round(start + (goal - start) * done)}


def _between(start: Weights, goal: Weights, done: float) -> Weights:
    first, last = dict(start), dict(goal)
    mixed = ((name, first.get(name, 0) * (1 - done) + last.get(name, 0) * done) for name in first | last)
    return tuple(part for part in mixed if part[1])


def _morphing(settings: Settings, goal: Morph) -> Callable[[float], Values]:
    """From the present blend if that lies on the fader, else from its first style."""
    pair, weights = settings.pair_for(goal), dict(settings.style)
    start, end = weights.get(pair[1], 0.0) if set(weights) <= set(pair) else 0.0, goal.position or 0.0
    return lambda done: {"morph": Morph(pair, start + (end - start) * done)}
