"""This module gives spoken syllables the pitches and the rhythm of a melody."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from melos_live.contour.units import Floats
from melos_live.music.melisma import timed_notes, with_notes, with_pitches
from melos_live.music.setting.lyrics import Lyric
from melos_live.music.setting.melody import GivenTune, Melody
from melos_live.music.setting.tune import Tune
from melos_live.music.setting.underlay import Span, underlay
from melos_live.score import Note, Placed, Syllable

_FARTHEST = 150  # Syllables that are looked at beyond those to be sung.
_POINTS_A_SECOND = 50
_SHARES = {1: (0,), 2: (0, 0.5), 3: (0, 0.5, 0.75), 4: (0, 0.25, 0.5, 0.75)}


def set_to_melody(
    phrase: Sequence[Syllable],
    lyrics: Iterable[Iterable[Lyric]],
    given: GivenTune,
    before: Placed | None,
    weights: Floats,
) -> tuple[Syllable, ...]:
    """Sets a phrase to the notes that follow the syllable `before`, or else from the melody's start.

    `lyrics` describes the phrase and what comes after it, a sentence at a time. It is read only until the
    words outnumber the notes that are left, since they then show how tightly they have to be set.
    """
    tune = _tune(given.melody, given.number)
    position = before.after if before and before.melody == given.number else 0.0
    start, known = math.floor(position), list[Lyric]()
    for sentence in lyrics:
        known += sentence
        if len(known) > len(phrase) + min(len(tune) - start % len(tune), _FARTHEST):
            break
    spans = underlay(known[: len(phrase) + _FARTHEST], tune, start % len(tune), weights)
    moved, sung = _pitch_map(tune, given), []
    for syllable, span in zip(phrase, spans, strict=False):
        first, last = _stretch(span._replace(first=span.first + start - start % len(tune)), position)
        note = with_pitches(_on_notes(syllable, tune, first, last), moved)
        sung.append(_timed(note, tune, given, first, last))
    return tuple(sung)


@lru_cache(maxsize=16)
def _tune(melody: Melody, number: int) -> Tune:
    return Tune(melody.plan)


def _stretch(span: Span, position: float) -> tuple[float, float]:
    """Gives where a syllable starts and ends, counted in notes. Nothing before `position` is free."""
    free = max(span.first, position)
    # Three syllables go as a long and two short, which needs no triplet.
    edges = [free + (span.first + 1 - free) * it for it in _SHARES[span.parts]] + [span.first + span.notes]
    return edges[span.part], edges[span.part + 1]


def _pitch_map(tune: Tune, given: GivenTune) -> Callable[[float], float]:
    """`key` moves a melody's middle, by whole semitones if it is written. A compass moves only octaves."""
    shift = given.key - tune.key if given.key else 0.0
    middle = tune.key + (math.floor(shift + 0.5) if tune.meter else shift)
    pitches, (low, high) = middle + (tune.pitches - tune.key) * given.range, given.compass or (0.0, 127.0)

    def outside(move: int) -> tuple[float, int]:
        beyond = np.maximum(low - pitches - move, 0) + np.maximum(pitches + move - high, 0)
        return round(float(beyond.sum()), 6), abs(move)

    middle += min(range(-84, 85, 12), key=outside)

    def moved(pitch: float) -> float:
        pitch = middle + (pitch - tune.key) * given.range
        # A singer takes a written note that is out of reach in another octave.
        folded = pitch + 12 * (math.ceil(max(low - pitch, 0) / 12) - math.ceil(max(pitch - high, 0) / 12))
        return min(max(folded if tune.meter and low <= folded <= high else pitch, 0.0), 127.0)

    return moved


def _on_notes(syllable: Syllable, tune: Tune, first: float, last: float) -> Syllable:
    """Gives the syllable on this stretch of the tune. A rest inside a melisma is sung through."""
    notes = [tune.notes[at % len(tune)] for at in range(math.floor(first), math.ceil(last))]
    starts = np.cumsum([0.0, *(note.duration + note.pause for note in notes)]).tolist()
    begin, end = notes[0].duration * (first % 1), starts[-2] + notes[-1].duration * (last % 1 or 1.0)
    duration, pause = end - begin, 0.0 if last % 1 else notes[-1].pause
    plain = replace(
        syllable, duration=duration, pause=pause, vowel=0.0, measured=False, flattened=(), sung=None
    )
    steps = [
        Note((start + offset - begin) / duration, pitch)
        for note, start in zip(notes, starts, strict=False)
        for offset, stop, pitch in timed_notes(note)
        if start + stop > begin + 1e-9 and start + offset < end - 1e-9
    ]
    sung = with_notes(plain, steps)
    if all(min(note.contour) == max(note.contour) for note in notes):
        return sung
    # Speech keeps its slides.
    times = np.linspace(begin, end, max(round(duration * _POINTS_A_SECOND), 5))
    which = np.clip(np.searchsorted(starts, times + 1e-9) - 1, 0, len(notes) - 1)
    contour = tuple(
        notes[at].pitch_at(time - starts[at]) for at, time in zip(which, times.tolist(), strict=True)
    )
    is_whole = len(notes) == 1 and not (first % 1 or last % 1)
    return (
        replace(sung, contour=notes[0].contour, pitch=notes[0].pitch)
        if is_whole
        else replace(sung, contour=contour)
    )


def _timed(note: Syllable, tune: Tune, given: GivenTune, first: float, last: float) -> Syllable:
    """At another `tempo` a melody drifts against the bars, so only its first note has a place in them."""
    beat = place = None
    if tune.places is not None:
        start = tune.quarters_at(first)
        beat = (note.duration + note.pause) / (tune.quarters_at(last) - start)
        place = start / given.tempo if tune.is_exact and (given.tempo == 1 or not first) else None
    placed = Placed(given.number, last, place, beat, tune.is_exact)
    return replace(note, duration=note.duration / given.tempo, pause=note.pause / given.tempo, placed=placed)
