"""This module ranks a recording's phrases by how much they are like song.

Speech turns into song on repetition when its syllables are flat in pitch, fit a scale and keep a beat
(Deutsch, Henthorn and Lapidis, 2011; Tierney, Patel and Breen, 2018). No rated examples were to be had, so
the ranking is a rule.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from melos_live.music.fitting.beat import find_beat
from melos_live.music.fitting.key import fit_key
from melos_live.score import Plan, Syllable

_FEWEST, _MOST = 4, 16  # Syllables in a phrase that is worth a loop.
_BEFORE, _AFTER = 0.08, 0.15  # Seconds of the silence around a phrase that are cut out with it.
# What ordinary speech gives: semitones of glide in a syllable, semitones from the key, and the beat's miss.
_USUAL_GLIDE, _USUAL_MISTUNING, _USUAL_MISS = 1.0, 0.25, 0.22


@dataclass(frozen=True, slots=True)
class FoundPhrase:
    """This is a stretch of a recording, in seconds. Its `score` runs from 0 to 1."""

    start: float
    end: float
    score: float
    bpm: float
    scale: str
    text: str


def song_like_phrases(plan: Plan) -> list[FoundPhrase]:
    """Gives the best first. Very short phrases are left out, unless there are no others."""
    stretches = list(_stretches(plan.syllables))
    stretches = [it for it in stretches if len(it) >= _FEWEST] or stretches
    return sorted((_judged(plan, it) for it in stretches), key=lambda phrase: -phrase.score)


def _stretches(syllables: Sequence[Syllable]) -> Iterator[range]:
    ends = [at for at, it in enumerate(syllables, 1) if it.boundary == "major" or at == len(syllables)]
    left = [range(start, stop) for start, stop in pairwise([0, *ends])][::-1]
    while left:
        if len(whole := left.pop()) <= _MOST:
            yield whole
        else:
            cut = 1 + max(whole[_FEWEST - 1 : -_FEWEST], key=lambda at: _break_after(syllables, at))
            left += [range(cut, whole.stop), range(whole.start, cut)]


def _break_after(syllables: Sequence[Syllable], at: int) -> tuple[bool, float]:
    """Ranks the places at which to cut a long phrase: never in a word, and best at a pause."""
    syllable = syllables[at]
    ends_word = not syllable.text or syllable.span != syllables[at + 1].span
    return ends_word, 10 * syllable.pause + (syllable.boundary != "none") + syllable.duration


def _judged(plan: Plan, stretch: range) -> FoundPhrase:
    own = plan.syllables[stretch.start : stretch.stop]
    silence = plan.syllables[stretch.start - 1].pause if stretch.start else own[0].start
    start = round(max(own[0].start - min(silence, _BEFORE), 0.0), 2)
    end = round(own[-1].end + min(own[-1].pause, _AFTER), 2)
    beat = find_beat([replace(it, start=it.start - start) for it in own])
    key, mistuning = fit_key(own)
    lengths = [it.duration for it in own]
    glide = np.average([np.std(it.contour[1:-1]) for it in own], weights=lengths)
    faults = glide / _USUAL_GLIDE + mistuning / _USUAL_MISTUNING + beat.miss / _USUAL_MISS
    # A few syllables fit some beat and key by chance, and a monotone is flat but is no tune.
    evidence = len(own) / (len(own) + 2) * min(0.5 + float(np.ptp([it.pitch for it in own])) / 8, 1.0)
    text = " ".join(plan.text[own[0].span[0] : own[-1].span[1]].split())
    return FoundPhrase(start, end, round(evidence * math.exp(-faults / 6), 3), beat.bpm, key.name, text)
