"""This module decides which syllable goes with which notes.

A syllable on a run of notes is scored by weights that were learnt from songs, one for each pair of a trait
of the syllable and a trait of the run. Dynamic programming finds the best underlay of all. The songs never
put two syllables on one note, and never come with other words, so rules score those cases.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.music.setting.lyrics import STRESSES, Lyric
from melos_live.music.setting.tune import Tune

LONGEST_RUN, MOST_SHARING = 16, 4
RUN_TRAITS = (
    "two notes", "three notes", "further notes", "bar line", "strong beat", "off the beat",
    "stronger than the next", "stronger than the last", "long", "short", "long last note", "rest after",
    "whole bars end", "tune ends", "rest inside", "long note inside", "repeat inside", "leap inside",
    "stronger inside", "weaker inside",
)  # fmt: skip
_SHARING, _HURRY = 3.0, 2.0  # What a further syllable on a note costs, and more as the parts get short.
_OWN_LYRIC, _OWN_MELISMA = 12.0, 2.5  # What it is worth to agree with the clip's words, and its slurs.


class Span(NamedTuple):
    """A syllable takes so many `notes` from `first` on, or else it is `part` of the `parts` of one note."""

    first: int
    notes: int = 1
    part: int = 0
    parts: int = 1


class Scores(NamedTuple):
    """`runs[i, k, j]` scores syllable i on k + 1 notes from j on, and `shares[i, m, j]` m + 2 from i on j."""

    runs: Floats
    shares: Floats


def underlay(lyrics: Sequence[Lyric], tune: Tune, start: int, weights: Floats) -> list[Span]:
    """Gives a span for each syllable, from the note `start` on. Notes count on as the tune goes round."""
    left = len(tune) - start
    if len(lyrics) == left and lyrics[-1].close[-1]:
        return [Span(start + at) for at in range(left)]
    spans = best_spans(scores_of(lyrics, tune, start, weights))
    return [span._replace(first=start + span.first) for span in spans]


def run_traits(tune: Tune, start: int, count: int, longest: int) -> tuple[Floats, Floats]:
    """Gives the traits of each run of up to `longest` notes from each of `count`, and which can be sung."""
    at = (start + np.arange(count) + np.arange(longest + 1)[:, None]) % len(tune)
    own, first, following = at[:-1], at[0], at[1:]
    strength, lengths = tune.strengths, tune.lengths / tune.usual
    notes = np.arange(1, longest + 1)[:, None]
    total, held = np.log2(np.cumsum(lengths[own], axis=0)), np.clip(np.log2(lengths[own]), 0, 2)
    steps, is_last = abs(tune.pitches[following] - tune.pitches[own]), own == len(tune) - 1

    def inside(joints: NDArray[Any]) -> Floats:
        return np.cumsum(joints, axis=0) - joints

    traits = (
        notes == 2, notes == 3, np.maximum(notes - 3, 0) + (notes > 3),
        strength[first] == 4, strength[first] == 3, strength[first] < 2,
        np.sign(strength[first] - strength[following]), np.sign(strength[first] - strength[first - 1]),
        np.clip(total, 0, 2), np.clip(-total, 0, 2), held, tune.rests[own], tune.ends_bars[own], is_last,
        inside(tune.rests[own]), inside(held), inside(steps < 0.5), inside(steps > 4.5),
        inside(strength[following] > strength[first]), inside(strength[following] < 2),
    )  # fmt: skip
    return np.stack(np.broadcast_arrays(*traits), axis=-1).astype(float), inside(is_last) == 0


def scores_of(lyrics: Sequence[Lyric], tune: Tune, start: int, weights: Floats) -> Scores:
    count = 3 * len(lyrics) + LONGEST_RUN
    traits, can_be_sung = run_traits(tune, start, count, LONGEST_RUN)
    split = len(STRESSES)
    opening = np.tensordot(np.array([it.stress for it in lyrics]) @ weights[:split], traits, (1, 2))
    closing = np.tensordot(np.array([it.close for it in lyrics]) @ weights[split:], traits, (1, 2))
    at = (start + np.arange(count) + np.arange(LONGEST_RUN)[:, None]) % len(tune)
    opening += _own_lyrics(lyrics, tune)[:, None, at[0]]
    if tune.joined.any() or any(tune.lyrics):
        inner = np.where(tune.joined[at], _OWN_MELISMA, -_OWN_MELISMA * any(tune.lyrics))
        opening += np.cumsum(inner, axis=0) - inner[0] - _OWN_MELISMA * tune.joined[at[0]]
    runs = np.where(can_be_sung, opening + closing, -np.inf)
    # Inside a shared note, a syllable starts or ends as on an average note.
    opens, closes = opening[:, 0], closing[:, 0]
    joints = closes.mean(axis=1)[:-1] + opens.mean(axis=1)[1:] - _SHARING
    joints -= _SHARING * np.array([sum(it.close[1:3]) for it in lyrics[:-1]])
    shares = np.full((len(lyrics), MOST_SHARING - 1, count), -np.inf)
    for more in range(1, min(MOST_SHARING, len(lyrics))):
        hurry = _HURRY * more * np.minimum(np.log2(tune.lengths[at[0]] / tune.usual / (more + 1)) + 0.5, 0.5)
        between = np.convolve(joints, np.ones(more), "valid")[:, None]
        shares[:-more, more - 1] = opens[:-more] + between + closes[more:] + hurry
    return Scores(runs, shares)


def best_spans(scores: Scores) -> list[Span]:
    """Gives the underlay with the highest total. It starts on the first note, and may end on any."""
    syllables, longest, count = scores.runs.shape
    ahead = np.arange(count) + np.arange(1, longest + 1)[:, None]
    # `best[i, j]` is the most that the syllables from i on can score, from note j on.
    best = np.full((syllables + MOST_SHARING, count + longest), -np.inf)
    best[syllables] = 0.0
    choices = np.zeros((syllables, count), dtype=int)
    for at in reversed(range(syllables)):
        shared = best[at + 2 : at + 2 + scores.shares.shape[1], 1 : count + 1]
        totals = np.concatenate((scores.runs[at] + best[at + 1, ahead], scores.shares[at] + shared))
        choices[at], best[at, :count] = totals.argmax(axis=0), totals.max(axis=0)
    spans: list[Span] = []
    note = 0
    while len(spans) < syllables:
        choice = int(choices[len(spans), note])
        parts = choice - longest + 2
        spans += [Span(note, choice + 1)] if parts < 2 else [Span(note, 1, it, parts) for it in range(parts)]
        note += spans[-1].notes
    return spans


def _own_lyrics(lyrics: Sequence[Lyric], tune: Tune) -> Floats:
    """Rewards a syllable on the note that has it in the clip, if a neighbour agrees too."""
    sung = np.flatnonzero([bool(text) for text in tune.lyrics])
    rewards = np.zeros((len(lyrics), len(tune)))
    if len(sung):
        same = np.array([it.text for it in lyrics])[:, None] == np.array(tune.lyrics)[sung]
        pairs = same[:-1, :-1] & same[1:, 1:]
        agrees = np.pad(pairs, (0, 1)) | np.pad(pairs, (1, 0)) if len(lyrics) > 1 else same
        rewards[:, sung] = _OWN_LYRIC * agrees
    return rewards
