"""This module finds the melody among the parts of a MIDI file or a score, and makes a plan of it."""

import math
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from melos_live.errors import InputError
from melos_live.music.keys import Key, key_of_notes
from melos_live.music.melisma import with_notes
from melos_live.music.meter import Meter, is_exact
from melos_live.score import Placed, Plan, Syllable, Written

LARGEST_FILE = 64 * 2**20
MOST_NOTES = 200_000
_MELODY_NAME = re.compile(r"m[eé]lod|voc|voice|voix|sopran|lead|sing|gesang|chant|canto|tune|^main$", re.I)
_TOGETHER = 0.04  # Quarter notes between the keys of a chord that was played by hand.
_LONGEST_MELISMA = 16
_LONGEST_SECONDS = 600.0


class PartNote(NamedTuple):
    """This is a note of a part, in quarter notes. A `lyric` ends in a hyphen if its word goes on."""

    start: float
    end: float
    pitch: float
    velocity: float = 0.7
    lyric: str = ""
    slurred: bool = False  # A slur joins it to the note before.
    closes: bool = False  # It has a fermata or a breath mark.


@dataclass(slots=True)
class Sheet:
    """A sheet holds what a reader found. Each tempo and meter comes with its place, in quarter notes."""

    parts: list[tuple[str, list[PartNote]]] = field(default_factory=list)
    tempos: list[tuple[float, float]] = field(default_factory=list)
    meters: list[tuple[float, Meter]] = field(default_factory=list)
    key: Key | None = None


def file_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path} is larger than {LARGEST_FILE // 2**20} MB. Save the melody alone.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the name.") from error


def melody_of(sheet: Sheet, path: Path) -> Plan:
    """Gives the top line of the likeliest part, with a bar line at time 0. Raises InputError."""
    parts = [(name, line) for name, notes in sheet.parts if (line := top_line(notes))]
    if not parts:
        raise InputError(f"There are no notes in {path}, drums aside. Give a file with a melody.")
    name, line = _likeliest(parts)
    if len(line) > MOST_NOTES:
        raise InputError(f"{path} has more than {MOST_NOTES:,} notes. Save a shorter melody.")
    bar_line, meter = _prevailing_meter(sheet.meters, line)
    zero = bar_line + math.floor((line[0].start + _TOGETHER - bar_line) / meter.quarters) * meter.quarters
    clock = _TempoMap(sheet.tempos, zero, line[0].start)
    text, syllables = _syllables(line, clock, lambda place: meter.strength(place - zero) >= 3)
    # A rest fills the last bar, less the pickup, so that the melody goes round in time.
    bars = math.ceil((line[-1].end - line[0].start - _TOGETHER) / meter.quarters)
    rest = clock.seconds(line[0].start + bars * meter.quarters) - syllables[-1].end
    syllables[-1] = replace(syllables[-1], pause=rest if rest > 1e-9 else 0.0)
    key = key_of_notes([round(note.pitch) for note in line], sheet.key)
    label = "".join(filter(str.isprintable, name))[:40]
    choice = f"{path.name} has {len(parts)} parts; the melody is taken from {label}." * (len(parts) > 1)
    written = Written(clock.tempos, str(meter), key.name if key else "", choice)
    places = [written.quarters_at(it) for it in (*(it.start for it in syllables), syllables[-1].end + rest)]
    exact = is_exact(places)
    for at, (syllable, (place, end)) in enumerate(zip(syllables, pairwise(places), strict=True)):
        beat = (syllable.duration + syllable.pause) / max(end - place, 1e-9)
        syllables[at] = replace(syllable, placed=Placed(0, at + 1, place if exact else None, beat, exact))
    return Plan(text, "", {}, 0, tuple(syllables), written=written)


def top_line(notes: Sequence[PartNote]) -> list[PartNote]:
    """Keeps the top of each chord, and no note that moves under a held one. Legato overlaps are cut."""
    line: list[PartNote] = []
    for note in sorted((it for it in notes if it.end > it.start), key=lambda it: (it.start, -it.pitch)):
        last = line[-1] if line else None
        if last and note.start - last.start < min(_TOGETHER, (last.end - last.start) / 2):
            top = note if note.pitch > last.pitch else last
            line[-1] = top._replace(start=last.start, lyric=last.lyric or note.lyric)
        elif last and last.end > note.start:
            overlap = (last.end - note.start) / min(note.end - note.start, last.end - last.start)
            if note.lyric or note.pitch >= last.pitch or overlap < 0.45:
                line[-1:] = last._replace(end=note.start), note
        else:
            line.append(note)
    return line


def _likeliest(parts: list[tuple[str, list[PartNote]]]) -> tuple[str, list[PartNote]]:
    """A part with words wins, then one that is named as a melody, then the highest that has much to play."""
    most = max(len(line) for _, line in parts)

    def rank(part: tuple[str, list[PartNote]]) -> tuple[bool, bool, bool, bool, float]:
        name, line = part
        has_words = 4 * sum(bool(note.lyric) for note in line) > len(line)
        pitch = fmean(note.pitch for note in line)
        return has_words, name == "main", bool(_MELODY_NAME.search(name)), 4 * len(line) >= most, pitch

    return max(parts, key=rank)


def _prevailing_meter(meters: list[tuple[float, Meter]], line: list[PartNote]) -> tuple[float, Meter]:
    """The meter of most notes, and where it first stands. A DAW gives a pickup a short bar of its own."""
    meters = sorted(meters, key=lambda it: it[0])
    meters = meters if meters and meters[0][0] <= line[0].start else [(0.0, Meter()), *meters]
    places = [place for place, _ in meters]
    in_force = [meters[max(bisect_right(places, note.start + 1e-6) - 1, 0)] for note in line]
    commonest = Counter(meter for _, meter in in_force).most_common(1)[0][0]
    return next(it for it in in_force if it[1] == commonest)


class _TempoMap:
    """The map turns quarter notes into seconds from the bar line at `zero`."""

    def __init__(self, tempos: list[tuple[float, float]], zero: float, first_note: float) -> None:
        tempos = [(0.0, 120.0), *sorted((it for it in tempos if 1 <= it[1] <= 2000), key=lambda it: it[0])]
        opening = [bpm for place, bpm in tempos if place <= max(first_note, 0) + 1e-6][-1]
        self._points = [(zero, 0.0, opening)]
        for place, bpm in tempos:
            if place > first_note + 1e-6 and bpm != self._points[-1][2]:
                self._points.append((place, self.seconds(place), bpm))
        self.tempos = tuple((time, bpm) for _, time, bpm in self._points)

    def seconds(self, place: float) -> float:
        start, time, bpm = self._points[max(bisect_right(self._points, place, key=lambda it: it[0]) - 1, 0)]
        return max(time + (place - start) * 60 / bpm, 0.0)


def _groups(line: list[PartNote]) -> Iterator[list[PartNote]]:
    """Gives the notes of each syllable. Without words, only a short slur is taken for a melisma."""
    has_words = 4 * sum(bool(note.lyric) for note in line) > len(line)
    runs = [[line[0]]]
    for before, note in pairwise(line):
        touches = note.start - before.end < min(0.25, before.end - before.start)
        if touches and (not note.lyric and bool(runs[-1][0].lyric) if has_words else note.slurred):
            runs[-1].append(note)
        else:
            runs.append([note])
    for run in runs:
        yield from [run] if len(run) <= (_LONGEST_MELISMA if has_words else 4) else ([it] for it in run)


def _syllables(
    line: list[PartNote], clock: _TempoMap, is_strong: Callable[[float], bool]
) -> tuple[str, list[Syllable]]:
    groups = list(_groups(line))
    onsets = [clock.seconds(group[0].start) for group in groups]
    usual = median(b - a for a, b in pairwise(onsets)) if onsets[1:] else 1.0
    text, spans = _words([group[0].lyric for group in groups])
    syllables, phrase = [], 0
    for group, start, following, span in zip(groups, onsets, [*onsets[1:], None], spans, strict=True):
        duration = min(max(clock.seconds(group[-1].end) - start, 1e-3), _LONGEST_SECONDS)
        pause = 0.0 if following is None else max(following - start - duration, 0.0)
        is_long = clock.seconds(group[-1].end) - clock.seconds(group[-1].start) >= 2.9 * usual
        closes = following is None or group[-1].closes or pause >= 0.45 * usual or is_long
        closes &= following is None or not group[0].lyric.endswith("-")
        first = group[0]
        plain = Syllable(
            first.lyric.rstrip("-"), "", span, phrase, is_strong(first.start), "major" if closes else "none",
            start, duration, pause if pause > 1e-9 else 0.0, first.pitch, (), first.velocity,
        )  # fmt: skip
        places = [((clock.seconds(note.start) - start) / duration, note.pitch) for note in group]
        syllables.append(with_notes(plain, [it for it in places if it[0] < 1]))
        phrase += closes
    return text, syllables


def _words(lyrics: list[str]) -> tuple[str, list[tuple[int, int]]]:
    """Gives the lyrics as a text, and the span of each syllable's word in it."""
    numbers = [0]
    for lyric in lyrics[:-1]:
        numbers.append(numbers[-1] + (not lyric.endswith("-")))
    words, spans, at = list[str](), list[tuple[int, int]](), 0
    for _, group in groupby(zip(numbers, lyrics, strict=True), lambda it: it[0]):
        pieces = [lyric.rstrip("-") for _, lyric in group]
        word = "".join(pieces)
        start = at + bool(word and at)
        at = start + len(word)
        spans += [(start, at)] * len(pieces)
        words += [word] * bool(word)
    return " ".join(words), spans
