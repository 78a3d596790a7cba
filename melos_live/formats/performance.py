"""Files that hold prosody ready to perform: plans, notation, Praat files and recordings."""

import os
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.audio import AUDIO_SUFFIXES
from melos_live.formats.notation.writer import NOTATION_SUFFIX, read_notation
from melos_live.formats.plan_json import read_plan
from melos_live.formats.praat.performance import PRAAT_SUFFIXES, read_praat_plan
from melos_live.score import Plan


def _read_recording(path: Path) -> Plan:
    from melos_live.formats.recording import analyze_file

    return analyze_file(path).plan


_READERS = {
    ".json": read_plan,
    NOTATION_SUFFIX: read_notation,
    **{suffix.lower(): read_praat_plan for suffix in PRAAT_SUFFIXES},
    **dict.fromkeys(AUDIO_SUFFIXES, _read_recording),
}


def is_performance(argument: str) -> bool:
    """Whether a command's text names such a file. A lone `tpyo.wav` does, so that it is not read aloud."""
    if Path(argument).suffix.lower() not in _READERS or "\0" in argument:
        return False
    # os.path, because a text that is too long for a file's name is no error here.
    return len(argument.split()) == 1 or os.path.isfile(argument)  # noqa: PTH113


def read_performance(path: Path) -> Plan:
    """At least one syllable, from a file for which `is_performance` holds."""
    plan = _READERS[path.suffix.lower()](path)
    if not plan.syllables:
        raise InputError(f"There are no syllables in {path}. Check that it is the right file.")
    return plan
