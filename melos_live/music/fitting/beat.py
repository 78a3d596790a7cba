"""This module finds the beat in speech, and puts syllables on it without letting them leave the tape."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from melos_live.music.fitting.fit import SAMPLE, Fit
from melos_live.music.fitting.key import fit_key
from melos_live.music.scale import parse_scale
from melos_live.score import Syllable, Written

_TEMPOS, _STEPS = range(60, 161), 4
# Mean seconds from the vowels to their steps: each further 10 ms costs as much as a tenth of a step.
_CLOSE, _FAR_COST = 0.028, 10.0
# What an accent costs on each sixteenth of the beat, in steps.
_OFF_BEAT = 0.12 * np.array([0.0, 1.0, 0.5, 1.0])
_USUAL, _UNUSUAL_COST = 105, 0.02  # Of tempos that fit alike, the one nearest to a walk wins.


class FoundBeat(NamedTuple):
    """A found beat has a `miss` of about 0.3 by chance, and of 0 if the syllables keep it exactly."""

    miss: float
    bpm: float
    downbeat: float


def fit_clip(syllables: Sequence[Syllable], written: Written | None = None) -> Fit:
    """What a score says of its own tempo and key is believed."""
    sample = syllables[:SAMPLE]
    scale = parse_scale(written.scale.split()) if written and written.scale else fit_key(sample)[0]
    if written:
        return Fit(written.bpm, None, scale)
    beat = find_beat(sample)
    return Fit(beat.bpm, beat.downbeat, scale)


def find_beat(syllables: Sequence[Syllable]) -> FoundBeat:
    """Tries every whole tempo. Sixteenths count from the clip's time 0, so a file lines up with its tape.

    The bar line is the beat nearest to the first accent, and what comes before it is a pickup.
    """
    onsets = np.array([it.onset for it in syllables])
    accents = [at for at, it in enumerate(syllables) if it.accent] or [0]
    weights = np.array([syllables[at].velocity + 0.1 + (at == accents[0]) for at in accents])

    def tried(bpm: int) -> FoundBeat:
        step = 60 / bpm / _STEPS
        steps = np.array(nearest_steps((onsets / step).tolist()))
        miss = float(np.abs(steps - onsets / step).mean())
        off_beat = _OFF_BEAT[(steps[accents] - np.arange(_STEPS)[:, None]) % _STEPS] @ weights / weights.sum()
        phase = int(off_beat.argmin())
        miss += off_beat[phase] + _FAR_COST * max(miss * step - _CLOSE, 0.0)
        downbeat = phase + _STEPS * ((int(steps[accents[0]]) - phase + _STEPS // 2) // _STEPS)
        return FoundBeat(
            float(miss + _UNUSUAL_COST * abs(np.log2(bpm / _USUAL))), float(bpm), downbeat * step
        )

    return min(map(tried, _TEMPOS))


def nearest_steps(places: Sequence[float]) -> list[int]:
    """Gives each place a step of its own, in order, with the least squared error.

    >>> nearest_steps([0.1, 2.6, 2.9, 3.3, 7.2])
    [0, 2, 3, 4, 7]
    """
    # Places that crowd each other form a run of consecutive steps, which is centred on them.
    runs: list[tuple[float, int]] = []
    for index, place in enumerate(places):
        total, count = place - index, 1
        while runs and runs[-1][0] / runs[-1][1] > total / count:
            before = runs.pop()
            total, count = total + before[0], count + before[1]
        runs.append((total, count))
    offsets = (round(total / count) for total, count in runs for _ in range(count))
    return [offset + index for index, offset in enumerate(offsets)]


def drawn_place(place: float, steps: float, strength: float) -> float:
    return place + strength * (round(place * steps) / steps - place)


def on_steps(
    phrase: Sequence[Syllable], place: float, following: float, beat: float, steps: float, strength: float
) -> list[Syllable]:
    """Draws a phrase that begins at `place` to the nearest steps. The next is due at `following`.

    Places are in quarter notes of `beat` seconds, from a bar line.
    """
    step = beat / steps
    free = list(accumulate(((it.duration + it.pause) / step for it in phrase), initial=place * steps))
    # The first has no choice, since the phrase before was fitted without knowing this one.
    first = round(free[0])
    drawn = [first, *(max(it, first + at) for at, it in enumerate(nearest_steps(free[:-1])) if at)]
    drawn.append(max(round(free[-1]), drawn[-1] + 1))
    onsets = [it + strength * (goal - it) for it, goal in zip(free, drawn, strict=True)]
    places = [it / steps for it in onsets[:-1]]
    places.append(drawn_place(following, steps, strength))
    fitted = []
    for syllable, (start, end), own in zip(phrase, pairwise(onsets), pairwise(places), strict=True):
        interval = (end - start) * step
        duration = min(syllable.duration, interval) if syllable.pause else interval
        fitted.append(replace(syllable, duration=duration, pause=interval - duration, fitted=own))
    return fitted
