"""This module reads what is ready to perform: plans, takes, melodies, Praat files and recordings."""

import glob
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.catalogue import format_of, holds
from melos_live.formats.midi.pans import PanPoint, read_pans
from melos_live.formats.midi.reader import read_midi_melody
from melos_live.formats.plan_json import read_plan
from melos_live.score import Plan

_VOICE = re.compile(rb'"voice": "([\w-]{1,64})"')


def read_voices(path: Path, voice: str) -> dict[str, Plan]:
    """Each voice of a take, on one clock. Any other file holds one plan, which goes to `voice`."""
    kind = format_of(path)
    assert kind
    plans: dict[str, Plan] = kind.read(path) if kind.content == "take" else {voice: kind.read(path)}
    plans = plans or {voice: read_midi_melody(path)}
    if not any(plan.syllables for plan in plans.values()):
        raise InputError(f"There are no syllables in {path}. Check that it is the right file.")
    return {name: plan for name, plan in plans.items() if plan.syllables}


def voice_reader() -> Callable[[Path, str], dict[str, Plan]]:
    """Gives a `read_voices` that reads each file once, however many voices play it."""
    read = cache(read_voices)
    return lambda path, voice: {name or voice: plan for name, plan in read(path, "").items()}


def read_performance(path: Path) -> Plan:
    """One voice with at least one syllable, from a plan, a take or a recording."""
    first, *others = read_voices(path, "").values()
    if others:
        raise InputError(f"{path} is a take with several voices. Name one of the plans (.json) beside it.")
    return first


def read_take_pans(path: Path) -> dict[str, list[PanPoint]]:
    """Where each voice of a take stood, on the clock of its plans. It is empty if none left the centre."""
    try:
        pans = read_pans(path.read_bytes()) if holds(path, "take") else {}
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the file.") from error
    return pans if any(point.pan for points in pans.values() for point in points) else {}


def read_take(path: Path) -> dict[str, Plan]:
    """A take's MIDI file stands for the plans beside it, which keep all that MIDI cannot."""
    if not path.is_file():
        raise InputError(f"Cannot read {path}: there is no such file. Check the name.")
    beside = path.parent.glob(f"{glob.escape(path.stem)}.voice-*.json")
    plans: dict[str, Plan] = {}
    for own in sorted(beside, key=lambda own: (len(own.name), own.name)):
        plan = read_plan(own)
        with own.open("rb") as file:
            named = _VOICE.search(file.read(200))
        plans[named[1].decode() if named else f"voice-{len(plans) + 1}"] = plan
    return plans
