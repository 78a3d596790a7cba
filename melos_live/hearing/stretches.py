"""This module cuts a recording into stretches of speech, each short enough for a recogniser."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from melos_live.contour.units import Floats
from melos_live.hearing.spectra import RATE

Span = tuple[float, float]
# Seconds: the longest stretch, the pause that always ends one, and the sound that is kept on either side.
_LONGEST, _LONG_PAUSE, MARGIN = 22.0, 1.0, 0.3


@dataclass(frozen=True, slots=True)
class Said:
    """These are the words of a stretch, with their language. Both are empty if it has none."""

    text: str = ""
    language: str = ""


# It gives what is said in each sound, in order, and is told how many there are.
Recognise = Callable[[Iterable[Floats], int], Iterable[Said]]


def stretches(syllables: Sequence[Span]) -> list[Span]:
    """Every syllable lies in one stretch. Speech that goes on too long is cut at its longest late pause.

    >>> stretches([(1.0, 1.2), (1.2, 1.5), (4.0, 4.5)])
    [(0.7, 1.8), (3.7, 4.8)]
    """
    pauses = [after[0] - before[1] for before, after in pairwise(syllables)]
    pauses.append(np.inf)
    spans, first, last = [], 0, 0
    while last < len(syllables):
        if pauses[last] < _LONG_PAUSE:
            if syllables[last + 1][1] - syllables[first][0] <= _LONGEST:
                last += 1
                continue
            last = max(range(last, first + (last - first) // 3 - 1, -1), key=pauses.__getitem__)
        start = max(syllables[first][0] - min(MARGIN, pauses[first - 1] / 2), 0.0)
        spans.append((round(start, 2), round(syllables[last][1] + min(MARGIN, pauses[last] / 2), 2)))
        first = last = last + 1
    return spans


def sounds_of(blocks: Iterable[Floats], spans: Iterable[Span]) -> Iterator[Floats]:
    """Gives the sound of each span, in one pass through blocks at RATE. The spans begin in order."""
    blocks, held, offset = iter(blocks), np.zeros(0), 0
    for span in spans:
        first, stop = (max(round(time * RATE), 0) for time in span)
        while True:
            passed = min(max(first - offset, 0), len(held))
            held, offset = held[passed:], offset + passed
            if offset + len(held) >= stop or (block := next(blocks, None)) is None:
                break
            held = np.concatenate((held, block))
        yield held[: max(stop - offset, 0)]
