"""This module chooses a line's notes, by fusing the spoken melody with what the songs teach."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.music.scale import SCALES, Scale
from melos_live.music.song.decoder import best_path
from melos_live.music.song.form import Echo
from melos_live.music.song.model import CADENCES, WIDEST, SongModel

MOST_NOTES = 24  # To choose from. A finer scale is thinned out.
_WIDTH = 2.3  # Semitones by which a tune strays from the speech, at `song 1`.
# The rest are in nats. The likeliest tune is a drone, so repeats and trills cost more than the songs say.
_REPEAT, _THIRD_REPEAT, _TRILL = 0.0, 1.2, 0.7
_STEP = 0.45
_LEARNED, _UNSINGABLE, _SEMITONE_RUN = 0.9, 12.0, 1.0
_ECHO, _STRICT_ECHO = 3.3, 9.0
_CHORD, _CLOSE = 5.0, 60.0
_OCTAVE, _FLAT_CLOSE, _OUT_OF_BOUNDS = 2.5, 7.0, 1.5
_SUMMIT = 2.5  # For each semitone by which a line falls short of its summit.


class Summit(NamedTuple):
    """The syllable `at` is to reach `pitch`: upward if the `way` is 1, and downward if it is -1."""

    at: int
    pitch: float
    way: int


@dataclass(frozen=True, slots=True)
class Line:
    """A line holds what bears on the notes to choose. Each sequence has a value for every syllable.

    `targets` are the pitches that speech asks for, `weights` the strengths of their places, and `chords`
    the pitch classes under them. `sung` are the notes just before, of which the last `played` are its own.
    """

    targets: Sequence[float]
    weights: Sequence[float]
    chords: Sequence[Sequence[float]]
    cadence: str
    echo: Echo
    sung: Sequence[float] = ()
    played: int = 0
    summit: Summit | None = None
    bounds: tuple[float, float] = (0.0, 127.0)


def notes_between(scale: Scale, low: float, high: float) -> Floats:
    first, last = (math.floor((it - scale.root) / scale.period) for it in (low, high))
    notes = (scale.root + scale.period * np.arange(first, last + 1)[:, None] + scale.degrees).ravel().round(9)
    inside: Floats = notes[(notes >= low - 1e-9) & (notes <= high + 1e-9)]
    return inside


def choose_notes(
    model: SongModel, scale: Scale, notes: Floats, line: Line, amount: float, noise: Floats
) -> list[float]:
    """Gives one of `notes` for each syllable still to be played. `noise` has a row of scores a syllable."""
    mode, count = _mode(scale), len(notes)
    steps = _steps(scale, notes, mode)
    degrees, leaps = steps % 7, notes - notes[:, None]
    intervals = (steps - steps[:, None]).clip(-WIDEST, WIDEST) + WIDEST
    size = np.abs(leaps).round()
    # In a scale of few notes a wide step is the only way to move, and in one of many a small one is no move.
    unsingable = (size == 6) | ((size >= 10) & (size != 12))
    awkward = _UNSINGABLE * unsingable + _REPEAT * (intervals == WIDEST) + _OCTAVE * (size == 12)
    awkward += 2.0 * ((size == 3) & (np.abs(intervals - WIDEST) == 1)) + _SEMITONE_RUN * (
        (intervals == WIDEST) & (leaps != 0)
    )
    awkward += _STEP * (np.abs(intervals - WIDEST) == 1)
    moves = (
        _LEARNED * model.moves[mode, degrees[None, :, None], intervals[:, :, None], intervals[None]] - awkward
    )
    same = np.eye(count)
    moves -= same[:, None, :] * np.where(same, _THIRD_REPEAT, _TRILL)[:, :, None]
    closing = _cadence_scores(model, mode, scale, notes, degrees, intervals, line)
    echoed, targets = _echoed(line, scale), np.array(line.targets)
    outside = np.abs(notes - notes.clip(min(line.bounds), max(line.bounds))).clip(max=3)
    is_flat_seventh = np.abs((notes - scale.root) % 12 - 10) < 1e-6
    if summit := line.summit:
        # The notes around a summit rise with it, so that it is no lone leap.
        short = max(summit.way * (summit.pitch - targets[summit.at]), 0.0)
        nearness = (1 - np.abs(np.arange(len(targets)) - summit.at) / 3.5).clip(min=0)
        targets += summit.way * short * nearness
        echoed = [None if near > 0.5 else note for near, note in zip(nearness, echoed, strict=True)]
    if (
        line.cadence in ("closed", "final")
        and 8 in scale.degrees
        and 7 in scale.degrees
        and not any(line.chords)
    ):
        # A minor key closes over a major dominant, with which its flat seventh would clash.
        closing = closing - _FLAT_CLOSE * is_flat_seventh[:, None]

    def own(at: int) -> Floats:
        scores = line.weights[at] * model.downbeats[mode, degrees] + noise[at][steps % noise.shape[1]]
        scores -= _OUT_OF_BOUNDS * outside
        if line.chords[at]:
            apart = (notes[:, None] - line.chords[at] + 6) % 12 - 6
            # The composer raises a flat seventh to the chord's leading note.
            fits = (np.abs(apart).min(axis=1) < 0.5) | (is_flat_seventh & (apart == -1).any(axis=1))
            scores += _CHORD * max(line.weights[at], 0.15) * fits
        if summit and at == summit.at:
            scores -= _SUMMIT * (summit.way * (summit.pitch - notes) - 0.5).clip(min=0)
        if (note := echoed[at]) is not None:
            scores += (_STRICT_ECHO if line.echo.strict else _ECHO) * (np.abs(notes - note) < 0.25)
        fused: Floats = amount * scores - (notes - targets[at]) ** 2 / (2 * _WIDTH**2 * amount)
        return fused

    def step(at: int) -> Floats:
        heard = len(line.sung) + at - line.played
        scores = moves if heard else np.broadcast_to(model.openings[mode, degrees], moves.shape)
        if heard and not at:  # A breath loosens the tie to the line before.
            scores = (moves + awkward) / 2 - awkward
        if at == len(line.targets) - 1:
            scores = scores + closing
        return amount * scores + own(at)

    start = np.zeros((count, count))
    for axis, note in zip((1, 0), reversed(line.sung), strict=False):
        start -= 1e6 * np.expand_dims(np.arange(count) != np.abs(notes - note).argmin(), 1 - axis)
    path = best_path(start, map(step, range(line.played, len(line.targets))))
    return [float(notes[at]) for at in path[2:]]


def _mode(scale: Scale) -> int:
    """A scale is minor if it has a minor third and no major one."""
    thirds = {round(degree) for degree in scale.degrees} & {3, 4}
    return int(thirds == {3})


def _steps(scale: Scale, notes: Floats, mode: int) -> NDArray[np.int_]:
    """Counts degrees from the root: a scale of seven has its own, and any other the nearest of its mode's."""
    is_like = len(scale.degrees) == 7 and abs(scale.period - 12) < 0.5
    degrees = scale.degrees if is_like else SCALES["minor" if mode else "major"]
    period = scale.period if is_like else 12.0
    octaves, rises = np.divmod(notes - scale.root + 1e-6, period)
    steps: NDArray[np.int_] = 7 * octaves.astype(int) + np.abs(rises[:, None] - [*degrees, period]).argmin(
        axis=1
    )
    return steps


def _cadence_scores(
    model: SongModel,
    mode: int,
    scale: Scale,
    notes: Floats,
    degrees: NDArray[np.int_],
    intervals: NDArray[np.int_],
    line: Line,
) -> Floats:
    """Scores the last two notes."""
    if line.cadence == "none":
        return np.zeros(intervals.shape)
    kind = line.cadence if line.cadence in CADENCES else "open"
    scores: Floats = model.cadences[mode, CADENCES.index(kind), degrees, intervals]
    home = np.abs((notes - scale.root - scale.degrees[0] + 1e-3) % scale.period) < 2e-3
    if line.cadence == "question":
        return scores + _CLOSE * (notes > notes[:, None]) - 4.0 * home
    if line.cadence == "final":  # A fall of a fifth to the tonic is the bass's close, and not a tune's.
        scores = scores - 3.0 * (np.abs(intervals - WIDEST) > 2)
        # A repeated tonic, or a falling third, leaves no room for the dominant.
        scores = scores - 2.5 * ((intervals == WIDEST) | (intervals == WIDEST - 2))
    return scores + home * {"open": -2.0, "closed": 1.5, "final": _CLOSE}[line.cadence]


def _echoed(line: Line, scale: Scale) -> list[float | None]:
    """Gives the notes that the echo asks for, in today's key and in the octave where the voice now is."""
    notes = [it and it[0].notes[it[1]] + scale.root - it[0].root for it in line.echo.notes]
    apart = [target - note for target, note in zip(line.targets, notes, strict=True) if note is not None]
    shift = scale.period * round(sum(apart) / len(apart) / scale.period / 1.2) if apart else 0.0
    return [None if note is None else scale.nearest(note + shift) for note in notes]
