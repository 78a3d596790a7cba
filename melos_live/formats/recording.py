"""A sound file's prosody."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.audio import audio_blocks, audio_length
from melos_live.hearing.analysis import Analysis, analyze_blocks
from melos_live.hearing.spectra import RATE
from melos_live.hearing.stretches import Recognise
from melos_live.score import Excerpt, Plan

_LONGEST_WITH_TEXT = 15  # minutes: alignment holds the whole sound


def analyze_file(
    path: Path,
    text: str = "",
    language: str = "auto",
    live_tracker: bool = False,
    start: float | None = None,
    end: float | None = None,
    recognise: Recognise | None = None,
) -> Analysis:
    """Hears the file from `start` to `end` seconds. The times of the analysis count from `start`."""
    first, last = start or 0.0, math.inf if end is None else end
    if not 0 <= first < last:
        raise InputError(f"From {first:g} s to {last:g} s is no part of {path}. Give a start before the end.")
    length = audio_length(path)[0] if first or text.strip() else math.inf
    if first and first >= length:
        raise InputError(f"{path} lasts only {length:.2f} s. Give a start before that.")
    if text.strip() and min(last, length) - first > 60 * _LONGEST_WITH_TEXT:
        raise InputError(
            f"{path} is over {_LONGEST_WITH_TEXT} minutes long, too long to align with a text. "
            "Split it, or analyze it without the text."
        )
    count = 0

    def blocks() -> Iterator[Floats]:
        nonlocal count
        count = 0
        for block in _between(path, first, last):
            count += len(block)
            yield block

    analysis = analyze_blocks(blocks, text, language, live_tracker, recognise)
    # The header is exact to the sample, unless the file is compressed.
    declared = min(last, audio_length(path)[0]) - first
    seconds = declared if abs(declared * RATE - count) <= 1 else count / RATE
    return replace(analysis, plan=on_tape(_lasting(analysis.plan, seconds), path, first))


def _lasting(plan: Plan, seconds: float) -> Plan:
    """Makes the plan end just where the recording does, so that a loop stays in step with it."""
    if not plan.syllables or (left := seconds - (last := plan.syllables[-1]).start) < last.duration / 2:
        return plan
    last = replace(last, duration=min(last.duration, left), pause=max(left - last.duration, 0.0))
    return replace(plan, syllables=(*plan.syllables[:-1], last))


def _between(path: Path, start: float, end: float) -> Iterator[Floats]:
    first, last, passed = round(start * RATE), round(min(end, 1e9) * RATE), 0
    for block in audio_blocks(path, RATE):
        if passed + len(block) > first or not first:
            yield block[max(first - passed, 0) : last - passed]
        passed += len(block)
        if passed >= last:
            return


def cut_out(path: Path, parts: Sequence[tuple[float, float]]) -> list[Floats]:
    """Gives the sound between each pair of times, as `analyze_file` hears it, reading the file only once."""
    pieces, passed = [[np.zeros(0)] for _ in parts], 0
    for block in _between(path, 0.0, max((end for _, end in parts), default=0.0)):
        for own, (start, end) in zip(pieces, parts, strict=True):
            first, last = (max(round(time * RATE) - passed, 0) for time in (start, end))
            own.append(block[first:last].copy())
        passed += len(block)
    return [np.concatenate(own) for own in pieces]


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
