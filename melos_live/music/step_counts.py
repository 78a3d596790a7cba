"""This module gives a person's own syllables whole steps of a grid with little change to their lengths.

Words are lost sooner by squeezing than by stretching. The weights were chosen by how well Whisper follows
the development speakers of `benchmarks/sound/source.py`.
"""

import math
from collections.abc import Iterable, Sequence

from melos_live.score import Syllable

_SQUEEZED, _PAUSE = 8.0, 0.3  # What these changes cost, where stretching costs 1.
_OFF_THE_BEAT = 0.5  # An accent there costs as much as a syllable that is made twice as long.


def steps_for(seconds: float, step: float) -> int:
    """Gives the steps for a sound of this length, which is never squeezed by more than a sixth.

    >>> [steps_for(seconds, 0.1) for seconds in (0.02, 0.11, 0.13, 0.22, 0.23)]
    [1, 1, 2, 2, 3]
    """
    fewer = max(int(seconds / step), 1)
    return min((fewer, fewer + 1), key=lambda count: _strain(seconds, count * step))


def step_counts(syllables: Sequence[Syllable], step: float, early: float, beats: Iterable[int]) -> list[int]:
    """Gives each syllable's steps, with its pause. The first one starts `early` seconds before a step.

    If it costs little, they add up to one of `beats`, which brings the accent that follows them to a beat.
    """

    def cost(place: int, count: int) -> float:
        it, seconds = syllables[place], count * step + (0.0 if place else early)
        if count < 1:
            return math.inf
        if not it.pause:
            return _strain(it.duration, seconds)
        moved = math.log(seconds / (it.duration + it.pause))
        return _PAUSE * moved**2 + _strain(it.duration, min(seconds, it.duration))

    places, own = range(len(syllables)), []
    for place, it in enumerate(syllables):
        fewer = max(int((it.duration + it.pause - (0.0 if place else early)) / step), 1)
        own.append(fewer + (cost(place, fewer + 1) < cost(place, fewer)))
    best, least = own, _OFF_THE_BEAT
    for total in beats:
        counts, extra, change = own.copy(), 0.0, 1 if total > sum(own) else -1
        while sum(counts) != total and extra < least:
            more, place = min((cost(at, counts[at] + change) - cost(at, counts[at]), at) for at in places)
            counts[place] += change
            extra += more
        if extra < least:
            best, least = counts, extra
    return best


def _strain(seconds: float, made: float) -> float:
    change = math.log(made / seconds)
    return change**2 * (_SQUEEZED if change < 0 else 1.0)
