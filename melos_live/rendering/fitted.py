"""A file keeps a recording's own times when a beat is fitted to it. This module finds where its bars fall."""

import math
from collections.abc import Mapping
from typing import TypeVar

from melos_live.live.arrangement import grid_of
from melos_live.live.controls.table import CONTROLS, MAIN
from melos_live.music.edits import playable_syllables
from melos_live.music.fitting.beat import drawn_place, fit_clip
from melos_live.rendering.controls import ShowControls
from melos_live.score import Plan

Show = TypeVar("Show", bound=ShowControls)


def first_bar_line(parts: Mapping[str, str | Plan], show: ShowControls) -> float | None:
    """Gives the time on the tape of the bar line before its first note, which may be under 0.

    It gives None unless every voice plays that one tape on a fitted grid.
    """
    name, plan = next(iter(parts.items()), (MAIN, ""))
    settings = show.settings_of(name)
    if (
        settings.song
        or not (settings.fits_beat and isinstance(plan, Plan))
        or any(it != plan for it in parts.values())
    ):
        return None
    syllables = playable_syllables(plan)
    fit = fit_clip(syllables, plan.written)
    bpm = CONTROLS["bpm"].clamp(fit.bpm * settings.tempo)
    if fit.downbeat is None or not (grid := grid_of(settings, bpm)):
        return None
    place = drawn_place(fit.place(syllables[0].start, bpm / settings.tempo), grid.steps, grid.strength)
    bars = math.floor(place / grid.meter.quarters + 1e-9)
    return fit.downbeat / settings.tempo + bars * grid.meter.quarters * grid.beat


def for_score(parts: Mapping[str, str | Plan], show: Show) -> Show:
    """A recording's score takes the tempo and the key that fit it, unless others are given.

    The key is only its signature: the notes stay as they were heard.
    """
    given = {control for name in parts for control in show.controls_of(name)}
    is_heard = all(isinstance(it, Plan) and it.syllables[0].measured for it in parts.values())
    if not (parts and is_heard) or given & {"song", "melody"}:
        return show
    beat = {} if "bpm" in given and not show.settings.fits_beat else {"bpm": "auto", "grid": 4}
    key = {} if given & {"scale", "chord", "chords"} else {"scale": "auto", "scale_strength": 0}
    added = {name: value for name, value in {**beat, **key}.items() if name not in given}
    return show.overridden(added) if added else show
