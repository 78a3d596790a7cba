"""This module finds the controls that were given, but have nothing to act on."""

import re
from collections.abc import Iterator, Mapping

from melos_live.rendering.controls import ShowControls
from melos_live.score import Plan

_NEED_RESTYLE = ("style", "morph", "variation", "phrasing")
_NEED_GRID = ("grid_strength", "swing", "launch")


def idle_controls(parts: Mapping[str, object], show: ShowControls, prefix: str = "") -> Iterator[str]:
    """Gives a line for each control that changes no voice. `prefix` stands before a control's name."""

    def named(control: str) -> str:
        return prefix + (control.replace("_", "-") if prefix else control)

    if any(show.settings_of(voice).answer for voice in parts):
        yield f"{named('answer')} needs a visitor. Use `melos serve --microphone`."
    if show.cues or show.scenes or not parts:  # These may yet bring what is missing.
        return
    given = {name: str(value).lower() for name, value in show.controls.items()}
    settings = [show.settings_of(voice) for voice in parts]
    if re.fullmatch(r"[a-g][#b]?[5679]", given.get("chord", "")):
        symbol = given["chord"].capitalize()
        yield f"{named('chord')} {symbol} is one note. For the chord, give {named('chords')} {symbol}."
    plans = sum(isinstance(part, Plan) for part in parts.values())
    if not plans and not show.clips:
        idle = [f"{named(name)} auto" for name in ("bpm", "scale") if given.get(name) == "auto"]
        for control in idle + [named("restyle")] * any(it.restyle for it in settings):
            yield f"{control} does not change a text. Give it a recording or a plan."
    if plans < len(parts):
        return
    for control in given:
        if control in _NEED_RESTYLE and not any(it.restyle for it in settings):
            yield f"{named(control)} does not change a recording or a plan alone. Add {named('restyle')} 1."
        elif control in _NEED_GRID and not any(it.grid for it in settings):
            yield f"{named(control)} does nothing without a grid. Add {named('grid')} 4."
        elif control == "scale_strength" and not ("scale" in given or any(it.tuning for it in settings)):
            yield f"{named(control)} does nothing without a scale. Add {named('scale')} auto."
        elif control == "verse":
            yield f"{named(control)} does not change a plan or a recording. Give it with a text."
