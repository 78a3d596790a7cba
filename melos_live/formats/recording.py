"""A sound file's prosody."""

from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.audio import audio_blocks, audio_length
from melos_live.hearing.analysis import Analysis, analyze_blocks
from melos_live.hearing.spectra import RATE
from melos_live.score import Plan

_LONGEST_WITH_TEXT = 15  # minutes: alignment holds the whole sound


def analyze_file(path: Path, text: str = "", language: str = "auto", live_tracker: bool = False) -> Analysis:
    if text.strip() and audio_length(path)[0] > 60 * _LONGEST_WITH_TEXT:
        raise InputError(
            f"{path} is over {_LONGEST_WITH_TEXT} minutes long, too long to align with a text. "
            "Split it, or analyze it without the text."
        )
    return analyze_blocks(lambda: audio_blocks(path, RATE), text, language, live_tracker)


def read_recording(path: Path) -> Plan:
    """The syllables that are heard in it, without their words."""
    return analyze_file(path).plan
