"""Files that hold prosody ready to perform: plans, notation, Praat files and recordings."""

import os
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.catalogue import format_of, holds
from melos_live.score import Plan


def is_performance(argument: str) -> bool:
    """Whether a command's text names such a file. A lone `tpyo.wav` does, so that it is not read aloud."""
    if not holds(argument, "plan", "recording") or "\0" in argument:
        return False
    # os.path, because a text that is too long for a file's name is no error here.
    return len(argument.split()) == 1 or os.path.isfile(argument)  # noqa: PTH113


def read_performance(path: Path) -> Plan:
    """At least one syllable, from a file for which `is_performance` holds."""
    kind = format_of(path)
    assert kind
    plan: Plan = kind.read(path)
    if not plan.syllables:
        raise InputError(f"There are no syllables in {path}. Check that it is the right file.")
    return plan
