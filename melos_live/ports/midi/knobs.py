"""This module turns a MIDI controller's position into the value of a control."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from melos_live.errors import InputError
from melos_live.formats.show.values import Knob
from melos_live.live.controls.arguments import number
from melos_live.live.controls.parsing import voice_name
from melos_live.live.controls.table import EVERY_VOICE, find
from melos_live.live.events import Atom


def check_knob(knob: Knob) -> None:
    control = find(knob.control)
    if control.kind == "text":
        raise InputError(f"{knob.control} needs words, which a controller cannot give; try again or tap")
    if control.kind == "note" or knob.control in ("store", "forget"):
        raise InputError(
            f"a controller cannot give {knob.control} its value; send it by OSC, MQTT or the page"
        )
    if knob.voice != EVERY_VOICE:
        voice_name(knob.voice)
    for end in (knob.low, knob.high):
        if end is not None:
            number(end, control.low, control.high)


def knob_value(
    knob: Knob, position: int, styles: Iterable[str], voices: Iterable[str], scenes: Sequence[str] = ()
) -> Atom:
    control = find(knob.control)
    # 64 is a knob's centre detent, and has to give the exact middle.
    fraction = position / 128 if position <= 64 else 0.5 + (position - 64) / 126
    low, high = (0.0, 1.0) if control.kind == "morph" else (control.low, control.fader_high or control.high)
    high = max(len(scenes), 1) if control.kind == "scene" else high
    low, high = low if knob.low is None else knob.low, high if knob.high is None else knob.high
    if control.kind == "morph":
        return low + (high - low) * fraction
    if control.kind in ("style", "voice"):
        control = replace(control, choices=tuple(styles) if control.kind == "style" else ("off", *voices))
    return replace(control, low=low, high=high).from_fraction(fraction)
