"""This module cuts notes and rests into the values that an engraver would write, with ties and beams."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from melos_live.formats.musicxml.timing import SteppedLine
from melos_live.music.meter import Meter

_WRITABLE = (48, 32, 24, 16, 12, 8, 6, 4, 3, 2, 1)  # Multiples of a value that take one dot at most.


@dataclass(slots=True)
class WrittenNote:
    """This is a piece of the line's note at `index`, or a rest if that is None. It counts in steps.

    It is drawn as a quarter note halved `flags` times (a half note has -1), and `dotted`. A `tuplet` of
    (3, 2) puts three in the time of two.
    """

    index: int | None
    start: int
    length: int
    flags: int
    dotted: bool
    tuplet: tuple[int, int] | None = None
    tied_back: bool = False
    tied_on: bool = False
    beams: list[str] = field(default_factory=list)


def written_bars(line: SteppedLine, meter: Meter, first: int, last: int) -> Iterator[list[WrittenNote]]:
    """Gives the bars between these steps. Those at either end may be short."""
    steps, bar = line.steps, round(line.steps * meter.quarters)
    odd = steps // (steps & -steps)
    edges = {edge for note in line.notes for edge in (note.start, note.end)}
    tuplets = {  # How many parts each beat has that needs a tuplet.
        beat: steps // math.gcd(steps, *(it for it in range(beat * steps, (beat + 1) * steps) if it in edges))
        for beat in {edge // steps for edge in edges if edge % odd}
    }
    pieces = (
        note
        for index, start, end in _notes_and_rests(line, first, last)
        for note in _tied(index, start, end, steps, meter, tuplets)
    )
    for _, group in groupby(pieces, lambda note: note.start // bar):
        notes = list(group)
        for (_, beamed), run in groupby(
            notes, lambda it: (_beat_of(it.start, steps, meter), _takes_beam(it))
        ):
            if beamed:
                _beam(list(run))
        yield notes


def _notes_and_rests(line: SteppedLine, time: int, last: int) -> Iterator[tuple[int | None, int, int]]:
    for index, note in enumerate(line.notes):
        yield None, time, note.start
        yield index, note.start, note.end
        time = note.end
    yield None, time, last


def _tied(
    index: int | None, start: int, end: int, steps: int, meter: Meter, tuplets: dict[int, int]
) -> Iterator[WrittenNote]:
    at = start
    while at < end:
        if meter.unit > 4:
            note = _longest_in_groups(index, at, end, steps, meter)
        else:
            note = _longest(index, at, end, steps, round(meter.quarters), tuplets)
        at += note.length
        note.tied_back, note.tied_on = (
            index is not None and note.start > start,
            index is not None and at < end,
        )
        yield note


def _longest(
    index: int | None, at: int, end: int, steps: int, meter: int, tuplets: dict[int, int]
) -> WrittenNote:
    """The longest single value from `at` that does not hide where the beats fall."""
    beat, within = divmod(at, steps)
    plain = steps & -steps  # How many steps of a beat need no tuplet.
    left = min(end, (beat // meter + 1) * meter * steps) - at
    if not within and left >= steps:
        beats = min(left // steps, 4)
        if index is None:  # A half rest stands on a strong beat.
            beats = 2 if beats >= 2 and beat % meter % 2 == 0 and meter % 3 else 1
        elif 2 * left == 3 * steps and beat + 1 not in tuplets:
            return WrittenNote(index, at, left, 0, True)
        return WrittenNote(index, at, beats * steps, 1 - beats.bit_length(), beats == 3)
    played = tuplets.get(beat, plain)
    parts, unit = 1 << (played.bit_length() - 1), steps // played  # Of a quarter note, as it is drawn.
    count = next(it for it in _WRITABLE if it * unit <= min(left, steps - within))
    tuplet = (played, parts) if beat in tuplets else None
    return WrittenNote(
        index, at, count * unit, parts.bit_length() - count.bit_length(), count % 3 == 0, tuplet
    )


def _longest_in_groups(index: int | None, at: int, end: int, steps: int, meter: Meter) -> WrittenNote:
    """The same, where a beat is a group of eighths or sixteenths. There are no tuplets."""
    first, last = _beat_of(at, steps, meter)
    bar, unit = round(steps * meter.quarters), steps * 4 // meter.unit
    left = min(end - at, bar - at % bar)
    if at == first and left >= last - first:
        is_strong = meter.strength(at / steps) >= 3 and (meter.is_compound or meter.count % 2 == 0)
        length = (last - first) * next(it for it in (4, 2, 1) if it * (last - first) <= left or it == 1)
        length = length if is_strong or (index is not None and meter.is_compound) else last - first
    else:
        room = min(left, last - at)
        if at % unit or (index is None and at > first):
            room = min(room, unit - at % unit)
        length = next(it for it in _WRITABLE if it <= room and (it % 3 or it < 2 * unit))
    return WrittenNote(index, at, length, steps.bit_length() - length.bit_length(), length % 3 == 0)


def _beat_of(at: int, steps: int, meter: Meter) -> tuple[int, int]:
    """The steps at which the beat around this one starts and ends. Notes are beamed by it."""
    bar_line = at - at % round(steps * meter.quarters)
    edges = [bar_line + round(steps * place) for place in (*meter.beats, meter.quarters)]
    return next(beat for beat in pairwise(edges) if at < beat[1])


def _takes_beam(note: WrittenNote) -> bool:
    return note.index is not None and note.flags > 0


def _beam(notes: list[WrittenNote]) -> None:
    flags = [0, *(note.flags for note in notes), 0]
    for place, note in enumerate(notes if len(notes) > 1 else ()):
        for level in range(1, note.flags + 1):
            before, after = flags[place] >= level, flags[place + 2] >= level
            alone = "backward hook" if place else "forward hook"
            note.beams.append(
                "continue" if before and after else "end" if before else "begin" if after else alone
            )
