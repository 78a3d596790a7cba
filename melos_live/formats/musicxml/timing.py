"""Puts a voice's syllables on whole steps of the beat."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.formats.rendition.values import TempoPoint, VoiceLine
from melos_live.music.meter import Meter

_FREE_STEPS = (1, 2, 4, 8, 16, 32)
_TOUCHING = 0.02  # Seconds between two syllables that are no rest.


@dataclass(frozen=True, slots=True)
class SteppedLine:
    """Each syllable's start and end, counted in `steps` a beat. None is empty, and none overlaps."""

    steps: int
    starts: list[int]
    ends: list[int]


def stepped(line: VoiceLine, tempos: Sequence[TempoPoint], meter: Meter) -> SteppedLine:
    """A voice on a grid keeps it. Free speech gets the longest note value that its pace allows."""
    from scipy.optimize import isotonic_regression

    seconds = np.array([(syllable.start, syllable.end) for syllable in line.plan.syllables])
    starts, ends = beats_at(seconds, tempos).T
    usual = float((ends - starts).mean())
    steps = max(round(line.steps), 1) if line.steps else next((n for n in _FREE_STEPS if n * usual > 1.1), 32)
    steps = round(meter.steps(max(steps, 2))) if meter.unit > 4 else steps
    # Swing is written straight.
    lateness = 0.25 if line.swung and line.steps and line.steps >= 1 else 0.0
    # The nearest onsets, by least squares, that leave each syllable a step of its own.
    order = np.arange(len(starts))
    onsets = np.maximum(np.rint(isotonic_regression(starts * steps - lateness - order).x), 0) + order
    following = np.append(onsets[1:], np.inf)
    rests = np.append(seconds[1:, 0] - seconds[:-1, 1] > _TOUCHING, True)
    stops = np.where(rests, np.clip(np.rint(ends * steps - lateness), onsets + 1, following), following)
    return SteppedLine(steps, onsets.astype(int).tolist(), stops.astype(int).tolist())


def beats_at(seconds: Floats, tempos: Sequence[TempoPoint]) -> Floats:
    """How many beats have gone by at these times.

    >>> beats_at(np.array([1.0, 3.0]), [TempoPoint(0, 120), TempoPoint(2, 60)]).tolist()
    [2.0, 5.0]
    """
    times, bpms = np.array(tempos, dtype=float).T
    gone = np.concatenate(([0.0], np.cumsum(np.diff(times) * bpms[:-1] / 60)))
    last = np.maximum(np.searchsorted(times, seconds, "right") - 1, 0)
    return gone[last] + (seconds - times[last]) * bpms[last] / 60
