"""Tunings in the Scala format (.scl), and their keyboard maps (.kbm)."""

import math
import re
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.catalogue import FILE_FORMATS
from melos_live.music.scale import MAX_DEGREES, Scale
from melos_live.text.decoding import decode

SCALA_SUFFIX = tuple(it for kind in FILE_FORMATS if kind.reader == "scala:read_scala" for it in kind.suffixes)
_MAX_BYTES = 1_000_000
# Whatever follows a pitch on its line is a comment.
_CENTS = re.compile(r"[-+]?(\d{1,6}\.\d*|\.\d+)(?![\d.,/])")
_RATIO = re.compile(r"(\d{1,99})(?:\s*/\s*(\d{1,99}))?(?![\d.,/])")
_EQUAL_STEPS = [float(step) for step in range(1, 13)]
_MAP_FIELDS = 7


def read_scala(path: Path, root: float = 60.0) -> Scale:
    """A tuning's last pitch is the period at which it repeats, and its 1/1 sounds at `root`.

    A keyboard map has its own root. It tunes the .scl of the same name, or else twelve equal steps.
    """
    text = _text(path)
    is_map = path.suffix.lower() == ".kbm" or _looks_like_map(text)
    try:
        pitches, root = _mapped(text, path) if is_map else (_pitches(text), root)
        # A scale listed downwards has the same notes. One that comes back to 1/1 repeats at its widest.
        period = abs(pitches[-1]) if abs(pitches[-1]) >= 0.01 else max(map(abs, pitches))
        if period < 0.01:
            raise ValueError("it has no pitch other than 1/1")
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"{path} is not a usable Scala {'keyboard map' if is_map else 'file'}: {error}"
        ) from error
    degrees = {round(pitch % period, 9) % round(period, 9) for pitch in pitches[:-1]}
    return Scale(path.name, tuple(sorted(degrees if is_map else {0.0, *degrees})), root, period)


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the Scala file {path}: {error.strerror}; check its path") from error
    if len(data) > _MAX_BYTES:
        raise InputError(f"{path} is not a usable Scala file: it is larger than 1 MB")
    return decode(data)


def _lines(text: str) -> list[str]:
    # Not splitlines(): old descriptions hold bytes that it would take for line ends.
    return [line.strip() for line in re.split(r"\r\r?\n|\r|\n", text) if not line.lstrip().startswith("!")]


def _looks_like_map(text: str) -> bool:
    """Five whole numbers, a frequency, and no description. A tuning's second line would count the rest."""
    fields = [line for line in _lines(text) if line]
    opening = re.fullmatch(r"(\d{1,3} ){5}\d+(\.\d*)? \d+", " ".join(fields[:_MAP_FIELDS]))
    return bool(opening) and int(fields[1]) != len(fields) - 2


def _mapped(text: str, path: Path) -> tuple[list[float], float]:
    """The pitches that the map's keys play, with its period last, and the MIDI note of 1/1."""
    fields = [re.split(r"[\s!]", line)[0] for line in _lines(text) if line]
    try:
        size, _, _, middle, reference = map(int, fields[:5])
        hertz, octave = float(fields[5]), int(fields[6])
        keys = [None if it.lower() == "x" else int(it) for it in fields[_MAP_FIELDS : _MAP_FIELDS + size]]
    except (ValueError, IndexError):
        raise ValueError("it must begin with its size, four MIDI notes, a frequency and a degree") from None
    if not (
        1 < hertz < 20_000 and 0 <= size <= MAX_DEGREES and all(abs(it or 0) < 1e6 for it in (*keys, octave))
    ):
        raise ValueError("its size, its frequency or one of its degrees is out of range")
    tuning = path.with_suffix(".scl")
    steps = _pitches(_text(tuning)) if tuning != path and tuning.is_file() else _EQUAL_STEPS

    def pitch(degree: int) -> float:
        periods, step = divmod(degree, len(steps))
        return periods * steps[-1] + [0.0, *steps][step]

    keys = [*keys, *[None] * (size - len(keys))] if size else list(range(len(steps)))
    period = pitch(octave if size and octave else len(steps))
    periods, key = divmod(min(max(reference - middle, -127), 127), len(keys))
    if (degree := keys[key]) is None:
        raise ValueError("its reference note is on a key that is not mapped")
    root = 69 + 12 * math.log2(hertz / 440) - periods * period - pitch(degree)
    return [*(pitch(it) for it in keys if it is not None), period], root


def _pitches(text: str) -> list[float]:
    lines = _lines(text)
    # The first line is a description, and may be empty.
    while len(lines) > 1 and not lines[0] and not re.match(r"\d*(\s|!|$)", lines[1]):
        del lines[0]
    count, *rest = [line for line in lines[1:] if line] or [""]
    if not (match := re.match(r"\d{1,9}(?![^\s!])", count)) or not 0 < int(match[0]) <= MAX_DEGREES:
        raise ValueError(f"the line after the description must count its notes, from 1 to {MAX_DEGREES}")
    if len(rest) < int(match[0]):
        raise ValueError(f"it announces {match[0]} notes and lists {len(rest)}")
    return [_semitones(line) for line in rest[: int(match[0])]]


def _semitones(line: str) -> float:
    if cents := _CENTS.match(line):
        return float(cents[0]) / 100
    if (ratio := _RATIO.match(line)) and (above := int(ratio[1])) and (below := int(ratio[2] or 1)):
        return 12 * math.log2(above / below)
    raise ValueError(f"{line[:30]!r} is neither cents (701.9) nor a ratio (3/2)")
