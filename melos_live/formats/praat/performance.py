"""A TextGrid and the PitchTier beside it, as a plan: rhythm from the one and melody from the other."""

from bisect import bisect_right
from pathlib import Path

import numpy as np

from melos_live.contour.dct import midpoints
from melos_live.contour.units import to_pitch
from melos_live.errors import InputError
from melos_live.formats.plan_json import LONGEST_PLAN, LONGEST_SYLLABLE
from melos_live.formats.praat.pitchtier import Points, read_pitchtier
from melos_live.formats.praat.plan import NO_TEXT
from melos_live.formats.praat.textgrid import Interval, Tiers, find_tier, read_tiers
from melos_live.score import Boundary, Plan, Syllable
from melos_live.sound.speech.phones import likeliest_language

_SILENCES = frozenset(("", "_", "#", "sil", "sp", "pau", "<sil>", "<p:>"))
_SHORTEST_PAUSE = 0.15
_CONTOUR = 9
_VELOCITY, _ACCENTED_VELOCITY = 0.6, 0.8


def read_praat_plan(path: Path) -> Plan:
    """`path` is either of the two files. The `ipa` and `events` tiers are used where they exist."""
    tiers, units, points = _read_pair(path)
    times, hertz = np.array(points).T.copy()
    pitches = np.clip(to_pitch(hertz), 0, 127)
    words = _spoken(find_tier(tiers, "words"))
    syllables: list[Syllable] = []
    texts: list[str] = []
    word, span, phrase = None, (0, 0), 0
    for index, unit in enumerate(units):
        text = "" if unit.text == NO_TEXT else unit.text
        if text and (owner := _around(words, unit) or unit) is not word:
            start = span[1] + bool(texts)
            word, span = owner, (start, start + len(owner.text))
            texts.append(owner.text)
        duration = min(unit.end - unit.start, LONGEST_SYLLABLE)
        pause = max(units[index + 1].start - unit.start - duration, 0.0) if index + 1 < len(units) else 0.0
        events, ipa = (_label(tiers.get(name, []), unit) for name in ("events", "ipa"))
        ends = "//" in events or pause >= _SHORTEST_PAUSE or index + 1 == len(units)
        boundary: Boundary = "major" if ends else "minor" if "/" in events else "none"
        contour = np.interp(unit.start + duration * np.linspace(0, 1, _CONTOUR), times, pitches)
        mean = float(np.interp(unit.start + duration * midpoints(16), times, pitches).mean())
        sound = (mean, tuple(contour.tolist()), _ACCENTED_VELOCITY if "*" in events else _VELOCITY)
        timing = (unit.start - min(units[0].start, 0.0), duration, pause)
        syllables.append(Syllable(text, ipa, span, phrase, "*" in events, boundary, *timing, *sound))
        phrase += ends
    return Plan(" ".join(texts), likeliest_language(syllables, "fr"), {}, 0, tuple(syllables))


def _read_pair(path: Path) -> tuple[Tiers, list[Interval], Points]:
    """All the tiers, the intervals to be performed, and the pitch."""
    if path.suffix.lower() == ".textgrid":
        grid, tiers = path, read_tiers(path)
        points = read_pitchtier(pitch := _beside(path, ".PitchTier"))
    else:
        pitch, points = path, read_pitchtier(path)
        tiers = read_tiers(grid := _beside(path, ".TextGrid"))
    points = [point for point in points if point[1] > 0]
    units = _spoken(find_tier(tiers, "syllables")) or _spoken(find_tier(tiers, "words"))
    if not units:
        raise InputError(f"{grid} has no labelled tier named syllables or words. Add one in Praat.")
    if units[-1].end - min(units[0].start, 0.0) > LONGEST_PLAN:
        raise InputError(f"{grid} lasts over a week. Check that its times are in seconds.")
    if not points:
        raise InputError(f"{pitch} has no pitch points. Add some in Praat.")
    return tiers, units, points


def _beside(path: Path, suffix: str) -> Path:
    for other in map(path.with_suffix, (suffix, suffix.lower(), suffix.upper())):
        if other.is_file():
            return other
    raise InputError(
        f"{path} needs {path.stem}{suffix} beside it, for rhythm and melody. Save both from Praat."
    )


def _spoken(tier: list[Interval] | None) -> list[Interval]:
    labelled = (interval._replace(text=interval.text.strip()) for interval in tier or ())
    return [it for it in labelled if it.text.lower() not in _SILENCES and it.end - it.start >= 0.001]


def _around(tier: list[Interval], unit: Interval) -> Interval | None:
    middle = (unit.start + unit.end) / 2
    index = bisect_right(tier, middle, key=lambda interval: interval.start) - 1
    return tier[index] if index >= 0 and middle < tier[index].end else None


def _label(tier: list[Interval], unit: Interval) -> str:
    interval = _around(tier, unit)
    return interval.text if interval else ""
