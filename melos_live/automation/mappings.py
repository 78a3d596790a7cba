"""A mapping scales a sensor, a feature of the live voice or a slow wave onto a control, as a layer."""

import math
import random
from collections.abc import Collection, Sequence
from functools import partial

from melos_live.automation.cue_table import split_address
from melos_live.errors import InputError, blaming
from melos_live.formats.show.values import MappingRow
from melos_live.live import events
from melos_live.live.clock import Timer
from melos_live.live.controls.arguments import number, quoted, switch, unknown
from melos_live.live.controls.parsing import goal_of, parse
from melos_live.live.controls.table import CONTROLS
from melos_live.live.engine import Engine

_STEP = 0.04  # Seconds between two values of a smoothed mapping, and at least as many for a wave.
_WAVES, _WAVE_STEPS = ("sine", "drift"), 200
_ARRIVED = 1e-3
_NUMERIC = ("number", "integer", "morph", "mood")
# The event that tells each feature of a living voice, and the range of a speaker's.
_FEATURES: dict[str, tuple[type[events.Event], tuple[float, float]]] = {
    "pitch": (events.PitchEvent, (40, 70)),
    "velocity": (events.OnsetEvent, (0, 1)),
    "rate": (events.SpeakerEvent, (2, 7)),
}


class ControlMapping:
    """A control mapping is one row. It takes values from its `origin`, a kind and an address or a period."""

    def __init__(self, engine: Engine, row: MappingRow, key: str, listeners: Collection[str]) -> None:
        self._engine, self._row, self._key = engine, row, key
        with blaming(f"{key}.from"):
            self.origin, usual = _origin(row.source, listeners)
        with blaming(f"{key}.input"):
            self._input = row.input or usual
            if len(self._input) != 2 or self._input[0] == self._input[1]:
                raise InputError("give two different numbers, as in [0, 400]")
        with blaming(f"{key}.to"):
            address, *self._words = row.to.split() or [""]
            self.voice, name = split_address(address)
            if name not in CONTROLS:
                raise unknown("control", name, CONTROLS)
            self._control = CONTROLS[name]
        with blaming(f"{key}.output" if row.output else f"{key}.to"):
            if len(row.output) == 1:
                raise InputError("give two numbers, as in [0.5, 2], or a list of values to choose from")
            if not (row.output or self._control.choices or self._control.kind in (*_NUMERIC, "switch")):
                raise InputError(f"{name} has no range; list its values, as in output = ['a', 'b']")
            steps = max(len(row.output), 2)
            for step in range(steps):
                self._value_at(step / (steps - 1))
        self._place: float | None = None  # From 0 to 1, as is the goal.
        self._goal, self._timer, self._told = 0.0, Timer(), False

    def take(self, message: object) -> None:
        """Takes a number, or a message that holds one. One that does not is skipped, and reported once."""
        try:
            low, high = self._input
            self._goal = min(max((_number_in(message, self._row.field) - low) / (high - low), 0.0), 1.0)
        except InputError as error:
            return self._complain(error)
        if not self._timer.pending:
            self._timer = self._engine.clock.call_at(self._engine.clock.now(), self._step)
        return None

    def stop(self) -> None:
        self._timer.cancel()

    def _step(self) -> None:
        """Smoothing goes 95% of the way in its seconds."""
        place, smooth = self._goal, self._row.smooth
        if smooth and self._place is not None and abs(place - self._place) > _ARRIVED:
            place += (self._place - place) * math.exp(-3 * _STEP / smooth)
            self._timer = self._engine.clock.call_at(self._engine.clock.now() + _STEP, self._step)
        if place != self._place:
            self._place = place
            try:
                self._engine.set_layer(self.voice, self._key, {self._control.name: self._value_at(place)})
            except InputError as error:
                self._complain(error)

    def _value_at(self, place: float) -> object:
        control, output = self._control, self._row.output
        value: object
        if len(output) == 2 and control.kind in _NUMERIC:
            low, high = map(number, output)
            value = low + (high - low) * place
            value = round(value) if control.kind == "integer" else value
        elif output:
            value = output[min(int(place * len(output)), len(output) - 1)]
        else:
            value = place if control.kind == "mood" else control.from_fraction(place)
        return goal_of(parse(control, [*self._words, value], self._engine.styles))

    def _complain(self, error: InputError) -> None:
        if not self._told:
            self._told = True
            self._engine.report(f"{self._key}, from {self._row.source}: {error}; such values are skipped")


class Mappings:
    """This port feeds a show's mappings. Making it raises InputError, which names the key at fault."""

    ahead = 0.0

    def __init__(self, engine: Engine, rows: Sequence[MappingRow], listeners: Collection[str] = ()) -> None:
        self._engine = engine
        self._all = [
            ControlMapping(engine, row, f"mappings[{n}]", listeners) for n, row in enumerate(rows, 1)
        ]
        self._heard = [it for it in self._all if it.origin[0] in _FEATURES]
        self.takes_pitch = bool(self._heard)
        self._waves: dict[ControlMapping, Timer] = {}

    def of(self, protocol: str) -> list[tuple[str, ControlMapping]]:
        """Gives the mappings from "osc" or from "mqtt", each with its address or topic."""
        return [(it.origin[1], it) for it in self._all if it.origin[0] == protocol]

    def start(self) -> None:
        if self._heard:
            self._engine.attach(self)
        seed = self._engine.settings().next_seed()
        for count, mapping in enumerate(self._all):
            if mapping.origin[0] in _WAVES:
                self._step_wave(mapping, self._engine.clock.now(), f"{seed} {count}")

    def stop(self) -> None:
        self._engine.detach(self)
        for timer in self._waves.values():
            timer.cancel()
        for mapping in self._all:
            mapping.stop()

    def handle(self, event: events.Event) -> None:
        for mapping in self._heard:
            feature, voice = mapping.origin
            if type(event) is _FEATURES[feature][0] and event.voice == voice:
                mapping.take(getattr(event, feature))

    def _step_wave(self, mapping: ControlMapping, began: float, seed: str) -> None:
        """A sine swings from 0 to 1 and back. A drift swings to a point of chance twice a period."""
        now, period = self._engine.clock.now(), float(mapping.origin[1])
        swing, done = divmod(2 * (now - began) / period, 1)
        start, end = (
            turn % 2 if mapping.origin[0] == "sine" else random.Random(f"{seed} {turn}").random()
            for turn in (swing, swing + 1)
        )
        mapping.take(start + (end - start) * (1 - math.cos(math.pi * done)) / 2)
        later = now + min(max(period / _WAVE_STEPS, _STEP), 1.0)
        self._waves[mapping] = self._engine.clock.call_at(
            later, partial(self._step_wave, mapping, began, seed)
        )


def is_wave(row: MappingRow) -> bool:
    return row.source.strip().partition(" ")[0] in _WAVES


def _origin(text: str, listeners: Collection[str]) -> tuple[tuple[str, str], tuple[float, ...]]:
    """Gives the kind of a source with its address, period or voice, and the range that it usually has."""
    protocol, _, address = text.strip().partition(":")
    wave, _, period = text.strip().partition(" ")
    voice, _, feature = text.strip().partition("/")
    if protocol == "osc" and address:
        return (protocol, "/" + address.strip().removeprefix("/")), (0, 1)
    if protocol == "mqtt" and address:
        levels = address.strip().split("/")
        if "#" in levels[:-1] or any(len(level) > 1 and {"+", "#"} & set(level) for level in levels):
            raise InputError("in a topic, + stands for one whole level, and # for all the last ones")
        return (protocol, address.strip()), (0, 1)
    if wave in _WAVES:
        return (wave, str(number(period, 0.1, 1e8))), (0, 1)
    if feature in _FEATURES and voice in listeners:
        return (feature, voice), _FEATURES[feature][1]
    if feature in _FEATURES:
        raise InputError(f"the voice {quoted(voice)} does not listen; give its name as [microphone] voice")
    raise InputError(
        f"{quoted(text)} is no source; give 'osc:/ADDRESS', 'mqtt:TOPIC', 'mic/pitch', 'mic/velocity', "
        "'mic/rate', 'sine 20' or 'drift 20'"
    )


def _number_in(message: object, field: str | None) -> float:
    """Finds the number that `field` names, by keys and by positions from 1. On and off are 1 and 0.

    >>> _number_in({"door": {"open": True}}, "door.open"), _number_in([3, 4], "2"), _number_in(["ON"], None)
    (1.0, 4.0, 1.0)
    """
    for step in field.split(".") if field else ():
        if isinstance(message, list):
            message = {str(position): value for position, value in enumerate(message, 1)}
        if not isinstance(message, dict) or step not in message:
            raise InputError(f"the message has no field {field!r}")
        message = message[step]
    if isinstance(message, dict):
        if len(message) != 1 and "value" not in message:
            raise InputError('the message has several fields, so name one, as in field = "distance"')
        message = message.get("value", next(iter(message.values())))
    value = message[0] if isinstance(message, list) and message else message
    return (
        float(switch(value.strip())) if isinstance(value, str) and value.strip().isalpha() else number(value)
    )
