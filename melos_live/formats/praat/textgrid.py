"""Praat TextGrids: named tiers of labelled intervals or points."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from melos_live.formats.praat.tokens import Values, parse_object, read_object, write_object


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


def parse_tiers(data: bytes) -> Tiers:
    """The interval tiers by name, in time order, without overlaps or intervals of no length."""
    return parse_object(data, "TextGrid", _tiers, "The file")


def read_tiers(path: Path) -> Tiers:
    return read_object(path, "TextGrid", _tiers)


def find_tier(tiers: Tiers, unit: Unit) -> list[Interval] | None:
    """The tier of that unit under any of its usual names: `Word`, `mots`, `Anna - words`, `syllabe`..."""
    names = {name.rpartition(" - ")[2].strip().lower().removesuffix("s"): name for name in reversed(tiers)}
    return next((tiers[names[name]] for name in _NAMES[unit] if name in names), None)


def write_textgrid(
    path: Path,
    duration: float,
    tiers: Mapping[str, Sequence[Interval]],
    points: Mapping[str, Sequence[Point]],
) -> None:
    """Gaps between intervals become empty ones, as Praat requires."""
    write_object(path, "TextGrid", _lines(duration, tiers, points))


def _tiers(values: Values) -> Tiers:
    number, string = values.number, values.string
    number(), number()
    tiers: Tiers = {}
    for _ in range(values.count() if values.exists() else 0):
        kind, name = values.class_name(), string()
        number(), number()
        items = range(values.count())
        if kind == "IntervalTier":
            intervals = _tidy([Interval(number(), number(), string()) for _ in items])
            tiers[f"{name} {len(tiers) + 1}" if name in tiers else name] = intervals
        else:
            for _ in items:
                number(), string()
    return tiers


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
