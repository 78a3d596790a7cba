"""A plan as a TextGrid and a PitchTier."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from melos_live.contour.intsint import Coding
from melos_live.contour.prozed import mark_tones
from melos_live.contour.units import to_hertz
from melos_live.formats.praat.pitchtier import write_pitchtier
from melos_live.formats.praat.textgrid import Interval, Point, write_textgrid
from melos_live.hearing.pitch_track import PitchTrack
from melos_live.score import Plan, Syllable

# A syllable heard with no text still needs a label, to tell it from a pause.
NO_TEXT = "σ"
_MARKS = {"none": "", "minor": "/", "major": "//"}


def write_plan_textgrid(plan: Plan, path: Path, track: PitchTrack | None, coding: Coding) -> None:
    syllables = plan.syllables
    tones = mark_tones(coding.tones, [(syllable.start, syllable.end) for syllable in syllables])

    def tier(texts: Sequence[str]) -> list[Interval]:
        return [Interval(it.start, it.end, text) for it, text in zip(syllables, texts, strict=True)]

    tiers = {
        "phrases": [Interval(it.syllables[0].start, it.syllables[-1].end, it.text) for it in plan.phrases],
        "words": list(_words(plan)),
        "syllables": tier([syllable.text or NO_TEXT for syllable in syllables]),
        "ipa": tier([syllable.phonemes for syllable in syllables]),
        "events": tier(["*" * syllable.accent + _MARKS[syllable.boundary] for syllable in syllables]),
        "ProZed": tier(["".join(marked) for marked in tones]),
    }
    duration = _duration(plan, track)
    inside = [(min(max(tone.time, 0.0), duration), tone) for tone in coding.tones]
    points = {
        "Momel": [Point(time, f"{to_hertz(tone.target):.0f}") for time, tone in inside],
        "INTSINT": [Point(time, tone.symbol) for time, tone in inside],
    }
    write_textgrid(path, duration, tiers, points)


def write_plan_pitchtier(plan: Plan, path: Path, track: PitchTrack | None) -> None:
    """The voiced frames of a recording's `track`, or else the points of the contours."""
    if track is None:
        points = [point for syllable in plan.syllables for point in _contour_points(syllable)]
    else:
        voiced = track.hertz > 0
        points = list(zip(track.times[voiced].tolist(), track.hertz[voiced].tolist(), strict=True))
    write_pitchtier(path, _duration(plan, track), points)


def _duration(plan: Plan, track: PitchTrack | None) -> float:
    return max(plan.duration, len(track.hertz) * track.step if track else 0.0, 0.01)


def _words(plan: Plan) -> Iterator[Interval]:
    for (start, end), group in groupby(plan.syllables, lambda syllable: syllable.span):
        if end > start:
            syllables = list(group)
            yield Interval(syllables[0].start, syllables[-1].end, plan.text[start:end])


def _contour_points(syllable: Syllable) -> Iterator[tuple[float, float]]:
    """Praat keeps one point an instant, so the last stands just before the next syllable's first."""
    times = np.linspace(syllable.start, syllable.end, len(syllable.contour))
    times[-1] -= min(0.001, (times[1] - times[0]) / 2)
    return zip(times.tolist(), to_hertz(syllable.contour).tolist(), strict=True)
