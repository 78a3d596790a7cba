"""A sound file's prosody."""

from dataclasses import replace
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.audio import audio_blocks, audio_length
from melos_live.hearing.analysis import Analysis, analyze_blocks
from melos_live.hearing.spectra import RATE
from melos_live.score import Excerpt, Plan

_LONGEST_WITH_TEXT = 15  # minutes: alignment holds the whole sound


def analyze_file(path: Path, text: str = "", language: str = "auto", live_tracker: bool = False) -> Analysis:
    if text.strip() and audio_length(path)[0] > 60 * _LONGEST_WITH_TEXT:
        raise InputError(
            f"{path} is over {_LONGEST_WITH_TEXT} minutes long, too long to align with a text. "
            "Split it, or analyze it without the text."
        )
    analysis = analyze_blocks(lambda: audio_blocks(path, RATE), text, language, live_tracker)
    return replace(analysis, plan=on_tape(analysis.plan, path))


def on_tape(plan: Plan, path: Path, start: float = 0.0) -> Plan:
    """Gives each syllable its `source`. The plan's time 0 lies `start` seconds into the recording."""
    tape = str(Path(path).absolute())
    syllables = tuple(
        replace(it, source=Excerpt(tape, replace(it, start=start + it.start), 0.0 if index else it.start))
        for index, it in enumerate(plan.syllables)
    )
    return replace(plan, syllables=syllables)


def read_recording(path: Path) -> Plan:
    """The syllables that are heard in it, without their words."""
    return analyze_file(path).plan
