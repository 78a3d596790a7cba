"""This module sets a line's syllables in bars: a pickup, stresses on strong beats, and a held last note.

The lengths of notes are learned. Where stresses and cadences go is by rule, as the songs mark no stress.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from melos_live.contour.units import Floats
from melos_live.music.song.bars import Bars
from melos_live.music.song.decoder import best_path
from melos_live.music.song.form import Echo
from melos_live.music.song.model import LONGEST, SongModel

_NEVER = -1e4
# In nats. A stress gains on a strong place, and a weak syllable loses there.
_STRESS, _WEAKNESS = 4.0, 2.0
_UPSTAGING = 6.0  # For a weak syllable on a stronger place than the stress before it.
_DRAGGING = 1.0  # For each pulse of a weak syllable after its first.
_SAME_METRE = 2.5  # For each length that a line shares with an earlier one in its metre.
_ECHO, _STRICT_ECHO = 0.8, 3.0
_LEARNED, _SPOKEN = 0.8, 0.9  # The weights of the songs' lengths and of the spoken ones.
_SQUARE = 3.0  # For a line that fills its two or four bars.
_SHORT_PICKUP = 2.0  # For leaving the next line only half a pulse.
_TIED = 3.0  # For a last note that is tied over a bar line. Any other costs twice that.
_WAIT = 1.5  # For the square of the pulses of silence before a line, after the first.
# The pulses for which a last note would like to be held, and at least is.
_HOLDS: dict[str, tuple[float, float]] = {
    "none": (1, 1),
    "open": (3, 1.5),
    "question": (3, 1.5),
    "closed": (3, 1.5),
    "final": (4, 3),
}


@dataclass(frozen=True, slots=True)
class Words:
    """Words are what the rhythm of a line has to suit. `lengths` are the quarters that speech asks for.

    `played` are the places of the syllables that have sounded, and of the next. The line before ended at
    `after`, in quarters from a bar line. `like` are the onsets of an earlier line in the same metre.
    """

    stresses: Sequence[float]
    lengths: Sequence[float]
    cadence: str
    echo: Echo
    after: float | None = None
    played: Sequence[float] = ()
    like: Sequence[float] = ()
    is_odd: bool = False  # It answers a line of an odd number of bars.

    @property
    def ends_weakly(self) -> bool:
        return len(self.stresses) > 1 and self.stresses[-1] < 0 < self.stresses[-2]


def set_rhythm(model: SongModel, bars: Bars, words: Words, noise: Floats) -> list[float]:
    """Gives each onset and the line's end, in quarters from the bar line before the first.

    `noise` has a row of `LONGEST` scores for each syllable.
    """
    size, first = len(bars.places), max(len(words.played) - 1, 0)
    halves = (np.arange(size) - np.arange(size)[:, None] - 1) % size
    quarters = (bars.places - bars.places[:, None] - 1e-9) % bars.length + 1e-9
    column = halves.clip(max=LONGEST - 1)
    learned = model.lengths[bars.pulses[:, None] - 2, bars.into_foot[:, None], column]
    learned = np.where(halves < LONGEST, _LEARNED * learned, _NEVER)
    learned -= 2 * _TIED * _is_tied(bars, quarters) + 2 * _DRAGGING * (quarters / bars.pulse - 3).clip(min=0)
    ends, closings = _endings(bars, words)
    places = [_place_scores(bars, words, at) for at in range(len(words.stresses))]
    places[-1] = places[-1] + closings
    lengths = list(words.lengths)
    if words.ends_weakly and words.cadence != "none":
        # The cadence falls on the last stress, which gets a bar line and time.
        places[-2] = places[-2] + (_STRESS if words.cadence == "final" else 1.5) * (bars.weights == 1)
        lengths[-2] *= 2

    def step(at: int) -> Floats:
        spoken = _SPOKEN * np.log(quarters / lengths[at]) ** 2
        scores: Floats = learned - spoken + noise[at][column] + places[at + 1]
        if words.stresses[at] < 0:
            scores -= _DRAGGING * (quarters / bars.pulse - 1).clip(min=0)
        elif words.stresses[at + 1] < 0:
            is_ending = at + 2 == len(places)
            scores -= _UPSTAGING * (1 + 2 * is_ending) * (bars.weights > bars.weights[:, None])
        if words.like and not words.echo.strict and (at or words.stresses[0] > 0):
            scores += _SAME_METRE * (np.abs(quarters - (words.like[at + 1] - words.like[at])) < 1e-3)
        return scores

    if words.played:
        # A pickup lies at the end of the bars, so that they count from the first downbeat.
        pickup = bars.bar if words.played[0] >= bars.bar / 2 else 0.0
        start = np.where(np.arange(size) == bars.nearest(words.played[-1] - pickup), 0.0, 100 * _NEVER)
    else:
        start = places[0] + _entries(bars, words)
    path = best_path(start, map(step, range(first, len(places) - 1)))
    onsets = list(words.played) or [float(bars.places[path[0]] % bars.bar)]
    for length in (*quarters[path[:-1], path[1:]], ends[path[-1]]):
        onsets.append(round(onsets[-1] + float(length), 6))
    if words.cadence == "final" and len(onsets) > 4:
        short = 2.6 * median(np.diff(onsets[:-1])) - (onsets[-1] - onsets[-2])
        onsets[-1] += bars.bar * max(math.ceil(short / bars.bar), 0)
    return onsets


def _place_scores(bars: Bars, words: Words, at: int) -> Floats:
    stress = words.stresses[at]
    scores: Floats = bars.weights * stress * (_STRESS if stress > 0 else _WEAKNESS)
    if taken := words.echo.notes[at]:
        line, note = taken
        same = np.abs(bars.places % bars.bar - line.onsets[note] % bars.bar) < 1e-3
        scores = scores + same * (_STRICT_ECHO if words.echo.strict else _ECHO)
    return np.where(bars.on_grid, scores, 10 * _NEVER)


def _entries(bars: Bars, words: Words) -> Floats:
    """Scores where a line starts: on a bar line, on a pickup, or at a pinch just after the bar line."""
    early, late = (bars.length - bars.places) / bars.pulse, bars.places / bars.pulse
    scores = np.where(bars.places < bars.bar / 2, -4.0 * (late > 0) - 2.0 * (late % 1 > 0), _NEVER)
    scores -= _UPSTAGING * (words.stresses[0] < 0) * (late == 0)
    scores = np.where(
        bars.places >= bars.length - bars.bar / 2, -2.0 * np.abs(early - 1) - (early < 1), scores
    )
    if words.after is not None:
        scores -= _WAIT * (((bars.places - words.after + 1e-6) % bars.bar) / bars.pulse - 1).clip(min=0) ** 2
    return scores


def _endings(bars: Bars, words: Words) -> tuple[Floats, Floats]:
    """For each place of the last note, gives its best length and the score of ending so.

    A line ends on a bar line, or a pulse or half a pulse before one to leave room for the next line's pickup.
    """
    wanted, least = _HOLDS[words.cadence]
    if words.cadence == "none":
        return bars.pulse * (1 - bars.into_foot % 2) + _to_next(bars) * (bars.into_foot % 2), np.zeros(
            len(bars.places)
        )
    stresses, final = words.stresses, words.cadence == "final"
    weak = words.ends_weakly and not final
    if weak or (len(stresses) < 4 and not final):
        wanted, least = 2 if weak else 1.5, 1
    counts = np.arange(1, bars.count + 4)
    ends, scores = counts * bars.bar, _SQUARE * ((counts % 2 == 0) / 2 + (counts % bars.count == 0) / 2)
    if words.is_odd:
        scores = _SQUARE * (counts % 2)
    if not final:
        # Lines of one poem mostly start alike, and a pickup that finds no room has to wait for a whole bar.
        no_room = 8.0 if stresses[0] < 0 else 0.3
        little_room = _SHORT_PICKUP if bars.on_grid.all() and stresses[0] < 0 else -_NEVER
        ends = np.concatenate([ends, ends - bars.pulse, ends - bars.pulse / 2])
        scores = np.concatenate([scores - no_room, scores, scores - little_room])
    lengths = ends - bars.places[:, None]
    held = (lengths / bars.pulse).clip(min=1e-3)
    overlong = 2 * (held - 3).clip(min=0) if weak else (held - 5).clip(min=0)
    totals = np.where(held > least - 1e-6, scores - 1.5 * np.log(held / wanted) ** 2 - overlong, _NEVER)
    # A note that starts off the beat and is held over it would limp.
    totals -= (
        2
        * _UPSTAGING
        * (bars.into_foot[:, None] > 0)
        * (held > bars.pulses[:, None] - bars.into_foot[:, None] / 2 + 1e-6)
    )
    totals -= _TIED * _is_tied(bars, lengths)
    strong = np.where(bars.into_foot % 2, -4.0, bars.weights * (12.0 if final else 0.0 if weak else 3.0))
    strong += (3 * _STRESS * final - 2 * _UPSTAGING * weak) * (bars.weights == 1)
    return lengths[np.arange(len(lengths)), totals.argmax(axis=1)], totals.max(axis=1) + strong


def _is_tied(bars: Bars, lengths: Floats) -> Floats:
    """Gives 1 for each note that starts inside a bar and is held over its end. Each place has a row."""
    into_bar = bars.places[:, None] % bars.bar
    return np.where((into_bar > 0) & (into_bar + lengths > bars.bar + 1e-6), 1.0, 0.0)


def _to_next(bars: Bars) -> Floats:
    return np.diff(bars.places, append=bars.length)
