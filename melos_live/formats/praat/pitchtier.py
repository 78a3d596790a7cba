"""Praat PitchTiers: pitch as points in time."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from melos_live.formats.praat.tokens import Values, read_object, write_object

Points = Sequence[tuple[float, float]]


def read_pitchtier(path: Path) -> Points:
    """(seconds, hertz) in time order."""
    return read_object(path, "PitchTier", _points)


def write_pitchtier(path: Path, duration: float, points: Points) -> None:
    write_object(path, "PitchTier", _lines(duration, points))


def _points(values: Values) -> Points:
    values.number(), values.number()
    return sorted((values.number(), values.number()) for _ in range(values.count()))


def _lines(duration: float, points: Points) -> Iterator[str]:
    yield f"xmin = 0\nxmax = {duration:.6f}\npoints: size = {len(points)}"
    for count, (time, hertz) in enumerate(points, 1):
        yield f"points [{count}]:\n    number = {time:.6f}\n    value = {hertz:.3f}"
