"""This module puts a voice's notes on whole steps of the quarter note."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from melos_live.contour.units import Floats
from melos_live.formats.rendition.values import TempoPoint, VoiceLine
from melos_live.music.melisma import timed_notes
from melos_live.music.meter import Meter
from melos_live.score import Syllable

_FREE_STEPS = (1, 2, 4, 8, 16, 32)
_EXACT_STEPS = (1, 2, 3, 4, 6, 8, 12, 24)
_EXACT = 0.004  # Quarter notes, which is a tick or two of a MIDI file.
_TOUCHING = 0.02  # Seconds between two syllables that are no rest.


class SteppedNote(NamedTuple):
    """This is one of the notes of the syllable at `syllable`. It may be its first, its last or both."""

    start: int
    end: int
    pitch: float
    syllable: int
    is_first: bool
    is_last: bool


@dataclass(frozen=True, slots=True)
class SteppedLine:
    """A line counts in `steps` a quarter note. No note is empty, and none overlaps."""

    steps: int
    notes: list[SteppedNote]


def stepped(
    line: VoiceLine, syllables: Sequence[Syllable], tempos: Sequence[TempoPoint], meter: Meter
) -> SteppedLine:
    """Music in exact time keeps it. Free speech gets the longest note value that its pace allows."""
    from scipy.optimize import isotonic_regression

    seconds = np.array([(syllable.start, syllable.end) for syllable in syllables])
    starts, ends = beats_at(seconds, tempos).T
    later = {
        at: beats_at(it.start + np.array([start for start, _, _ in timed_notes(it)][1:]), tempos)
        for at, it in enumerate(syllables)
        if it.notes
    }
    exact = (
        None if line.swung and line.steps else _exact_steps(np.concatenate((starts, *later.values())), meter)
    )
    usual = float((ends - starts).mean())
    steps = max(round(line.steps), 1) if line.steps else next((n for n in _FREE_STEPS if n * usual > 1.1), 32)
    if exact and not (line.steps and steps % exact == 0):
        steps = exact
    if exact and (with_ends := _exact_steps(ends, meter, steps)) and with_ends <= 2 * steps:
        steps = with_ends
    if meter.unit > 4:
        steps = round(meter.steps(max(steps, 2)))
    # Swing is written straight.
    lateness = 0.25 if line.swung and line.steps and line.steps >= 1 else 0.0
    # The nearest onsets, by least squares, that leave each syllable a step of its own.
    order = np.arange(len(starts))
    onsets = np.maximum(np.rint(isotonic_regression(starts * steps - lateness - order).x), 0) + order
    following = np.append(onsets[1:], np.inf)
    rests = np.append(seconds[1:, 0] - seconds[:-1, 1] > _TOUCHING, True)
    stops = np.where(rests, np.clip(np.rint(ends * steps - lateness), onsets + 1, following), following)
    # The notes of a glide may need half steps.
    finer = 2 if steps < 8 and any(len(it) >= stops[at] - onsets[at] for at, it in later.items()) else 1
    notes = []
    for at, syllable in enumerate(syllables):
        first, last = int(onsets[at]) * finer, int(stops[at]) * finer
        places = (later[at] - starts[at]) * steps if at in later else np.zeros(0)
        unit = finer if len(places) < stops[at] - onsets[at] else 1
        pitches = [pitch for _, _, pitch in timed_notes(syllable)]
        edges = _edges(places * finer / unit, (last - first) // unit)
        pitches = pitches[: len(edges) - 2] + pitches[-1:]
        notes += [
            SteppedNote(first + start * unit, first + end * unit, pitch, at, not start, end == edges[-1])
            for start, end, pitch in zip(edges, edges[1:], pitches, strict=False)
        ]
    return SteppedLine(steps * finer, notes)


def _exact_steps(places: Floats, meter: Meter, multiple_of: int = 1) -> int | None:
    """Gives the fewest steps on which all these places fall, if there are any."""
    allowed = (it for it in _EXACT_STEPS if it % multiple_of == 0 and (meter.unit <= 4 or it % 3))
    return next((it for it in allowed if abs(places - np.rint(places * it) / it).max() < _EXACT), None)


def _edges(places: Floats, length: int) -> list[int]:
    """Gives each note of a syllable a step of its own, as far as there is room."""
    edges, count = [0], min(len(places), length - 1)
    for number, place in enumerate(places[:count]):
        edges.append(min(max(round(place), edges[-1] + 1), length - count + number))
    return [*edges, length]


def beats_at(seconds: Floats, tempos: Sequence[TempoPoint]) -> Floats:
    """How many beats have gone by at these times.

    >>> beats_at(np.array([1.0, 3.0]), [TempoPoint(0, 120), TempoPoint(2, 60)]).tolist()
    [2.0, 5.0]
    """
    times, bpms = np.array(tempos, dtype=float).T
    gone = np.concatenate(([0.0], np.cumsum(np.diff(times) * bpms[:-1] / 60)))
    last = np.maximum(np.searchsorted(times, seconds, "right") - 1, 0)
    return gone[last] + (seconds - times[last]) * bpms[last] / 60
