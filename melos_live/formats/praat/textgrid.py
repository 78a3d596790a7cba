"""Praat TextGrids: named tiers of labelled intervals or points."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from melos_live.formats.praat.tokens import TextValues, Values, parse_object, read_object, write_object
from melos_live.formats.praat.trigraphs import without_trigraphs


class Interval(NamedTuple):
    start: float
    end: float
    text: str


class Point(NamedTuple):
    time: float
    text: str


Tiers = dict[str, list[Interval]]
Unit = Literal["words", "syllables", "phones"]

_NAMES: dict[Unit, tuple[str, ...]] = {
    "words": ("word", "mot", "token", "tokensalign", "ort", "ort-mau", "wrd"),
    "syllables": ("syllable", "syllabe", "syll", "syl", "syllalign", "mas"),
    "phones": ("phone", "phoneme", "phonème", "phon", "phonalign", "segment", "mau", "phn"),
}
_RANKS = {name: (unit, rank) for unit, names in _NAMES.items() for rank, name in enumerate(names)}
_KIND = re.compile(rf"(?<![^\W\d_])({'|'.join(sorted(_RANKS, key=len, reverse=True))})s?(?![^\W\d_])")


def parse_tiers(data: bytes) -> Tiers:
    """The interval tiers by name, in time order, without overlaps or intervals of no length."""
    return parse_object(data, "TextGrid", _tiers, "The file")


def read_tiers(path: Path) -> Tiers:
    return read_object(path, "TextGrid", _tiers)


def find_tier(tiers: Tiers, unit: Unit) -> list[Interval] | None:
    """The first speaker's tier of that unit, under any of its usual names."""
    return next((tier for _, found, tier in named_tiers(tiers) if found == unit), None)


def named_tiers(tiers: Tiers) -> list[tuple[str, Unit, list[Interval]]]:
    """Each tier whose name tells its unit, with the rest of the name, which is its speaker's.

    Those with no speaker come first, and then those with the more usual name.

    >>> [found[:2] for found in named_tiers({"words@Ann": [], "Bob - Mots": [], "notes": [], "ORT-MAU": []})]
    [('', 'words'), ('ann', 'words'), ('bob', 'words')]
    """
    found = []
    for name, tier in tiers.items():
        if kinds := list(_KIND.finditer(lowered := name.lower())):
            kind = kinds[-1] if " - " in name else kinds[0]
            speaker = " ".join(re.findall(r"[^\W_]+", lowered[: kind.start()] + " " + lowered[kind.end() :]))
            unit, rank = _RANKS[kind[1]]
            found.append((bool(speaker), rank, speaker, unit, tier))
    return [(speaker, unit, tier) for *_, speaker, unit, tier in sorted(found, key=lambda it: it[:2])]


def write_textgrid(
    path: Path,
    duration: float,
    tiers: Mapping[str, Sequence[Interval]],
    points: Mapping[str, Sequence[Point]],
) -> None:
    """Gaps between intervals become empty ones, as Praat requires."""
    write_object(path, "TextGrid", _lines(duration, tiers, points))


def _tiers(values: Values) -> Tiers:
    values.number(), values.number()
    is_chronological = isinstance(values, TextValues) and values.is_chronological
    tiers: Tiers = {}
    seen: Counter[str] = Counter()
    for name, intervals in _in_order_of_time(values) if is_chronological else _tier_by_tier(values):
        seen[name] += 1
        spelled = [it._replace(text=without_trigraphs(it.text)) for it in intervals]
        tiers[without_trigraphs(name) + f" {seen[name]}" * (seen[name] > 1)] = _tidy(spelled)
    return tiers


def _tier_by_tier(values: Values) -> Iterator[tuple[str, list[Interval]]]:
    number, string = values.number, values.string
    for _ in range(values.count() if values.exists() else 0):
        kind, name = values.class_name(), string()
        number(), number()
        items = range(values.count())
        if kind == "IntervalTier":
            yield name, [Interval(number(), number(), string()) for _ in items]
        else:
            for _ in items:
                number(), string()


def _in_order_of_time(values: Values) -> list[tuple[str, list[Interval]]]:
    """The chronological form names its tiers first. Each item then begins with its tier's number."""
    assert isinstance(values, TextValues)
    number, string = values.number, values.string
    heads = [(string(), string(), number(), number()) for _ in range(values.count())]
    intervals: dict[int, list[Interval]] = {
        at: [] for at, it in enumerate(heads, 1) if it[0] == "IntervalTier"
    }
    while not values.finished:
        if (tier := values.count()) in intervals:
            intervals[tier].append(Interval(number(), number(), string()))
        else:
            number(), string()
    return [(heads[at - 1][1], own) for at, own in intervals.items()]


def _tidy(intervals: Sequence[Interval]) -> list[Interval]:
    """Where two overlap, the later one keeps its start."""
    tidy: list[Interval] = []
    for interval in sorted(intervals):
        if interval.end <= interval.start:
            continue
        if tidy and tidy[-1].end > interval.start:
            earlier = tidy.pop()
            if earlier.start < interval.start:
                tidy.append(earlier._replace(end=interval.start))
        tidy.append(interval)
    return tidy


def _filled(intervals: Sequence[Interval], duration: float) -> list[Interval]:
    """Times are rounded to the microsecond, so that rounding errors leave no slivers."""
    filled, time = [], 0.0
    for interval in _tidy([Interval(round(start, 6), round(end, 6), text) for start, end, text in intervals]):
        if interval.start > time:
            filled.append(Interval(time, interval.start, ""))
        filled.append(interval)
        time = interval.end
    return [*filled, Interval(time, duration, "")] if time < duration else filled


def _lines(
    duration: float, tiers: Mapping[str, Sequence[Interval]], points: Mapping[str, Sequence[Point]]
) -> Iterator[str]:
    duration = round(duration, 6)

    def header(index: int, kind: str, name: str) -> str:
        return (
            f'    item [{index}]:\n        class = "{kind}"\n        name = {_quoted(name)}\n'
            f"        xmin = 0\n        xmax = {duration:.6f}"
        )

    yield f"xmin = 0\nxmax = {duration:.6f}\ntiers? <exists>\nsize = {len(tiers) + len(points)}\nitem []:"
    for index, (name, intervals) in enumerate(tiers.items(), 1):
        filled = _filled(intervals, duration)
        yield header(index, "IntervalTier", name)
        yield f"        intervals: size = {len(filled)}"
        for count, (start, end, text) in enumerate(filled, 1):
            yield f"        intervals [{count}]:\n            xmin = {start:.6f}"
            yield f"            xmax = {end:.6f}\n            text = {_quoted(text)}"
    for index, (name, marks) in enumerate(points.items(), len(tiers) + 1):
        yield header(index, "TextTier", name)
        yield f"        points: size = {len(marks)}"
        for count, (time, text) in enumerate(marks, 1):
            yield f"        points [{count}]:\n            number = {time:.6f}"
            yield f"            mark = {_quoted(text)}"


def _quoted(text: str) -> str:
    return '"' + " ".join(text.replace("\0", "").split()).replace('"', '""') + '"'
