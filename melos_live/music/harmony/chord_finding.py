"""This module chooses a chord for each note of a tune."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from statistics import median

import numpy as np

from melos_live.music.harmony.band import inputs_of, stretch_starts, triad_costs
from melos_live.music.harmony.keys import Key
from melos_live.music.harmony.model import BandModel, ChordModel, Floats, Integers
from melos_live.music.harmony.paths import cheapest_path, varied_path
from melos_live.music.harmony.symbols import Chord, chord_on
from melos_live.music.harmony.values import LIGHT, OFF_BEAT, STRONG, TuneNote

QUALITIES = ((0, 4, 7), (0, 3, 7), (0, 3, 6))
# A triad is a root, in semitones above the tonic, and a quality.
TRIADS = tuple((root, quality) for root in range(12) for quality in QUALITIES)
WEIGHTS = LIGHT + 1
BAND_CHANGES = 0.2  # The network already sees the notes around, so the chords around count for little.
_NO_NOTE = 12
_SIZES = (WEIGHTS * 12, 4 * 12, *(2 * 13,) * 4, 2 * 12 * 13, 4 * 12)
FEATURES = sum(_SIZES)
_DOMINANT, _SEVENTH = (7, QUALITIES[0]), (0, 4, 7, 10)
_TONES = np.array([[(degree - root) % 12 in quality for root, quality in TRIADS] for degree in range(12)])
_SUBDOMINANTS = [state for state, (root, _) in enumerate(TRIADS) if root in (2, 5)]
_PLAIN = np.array([root in (0, 7) for root, _ in TRIADS])
_LONGEST_PLAIN, _DULL = 6, 0.6  # Notes over tonic and dominant alone, and the cost of each if there are more.
_HALF_CLOSE = 3.0  # For the dominant under the end of a line, where it is the usual chord.
_PREPARING = 1.0  # For IV or ii shortly before the last cadence.
_FORBIDDEN = 40.0  # A cost and not a bar, so that any tune in any scale has a path.


def features_of(notes: Sequence[TuneNote], tonic: int) -> Integers:
    """Gives a row for each note: its degree with its weight, its length, its neighbours and any cadence."""
    usual, rows = median(note.length for note in notes) or 1.0, []
    degrees = [*((note.pitch - tonic) % 12 for note in notes), *[_NO_NOTE] * 3]
    for at, (note, to_close) in enumerate(zip(notes, notes_to_close(notes), strict=True)):
        degree, strong = degrees[at], note.weight in STRONG
        length = sum(note.length > usual * ratio for ratio in (0.75, 1.4, 2.4))
        rows.append(
            (
                note.weight * 12 + degree,
                length * 12 + degree,
                *(strong * 13 + degrees[at + step] for step in (-1, 1, 2, 3)),
                (strong * 12 + degree) * 13 + degrees[at + 1],
                to_close * 12 + degree,
            )
        )
    return np.array(rows) + np.cumsum((0, *_SIZES[:-1]))


def notes_to_close(notes: Sequence[TuneNote]) -> list[int]:
    """Gives how far each note is from the end of its phrase, counting no further than 3."""
    return [next((n for n, it in enumerate(notes[at : at + 3]) if it.closes), 3) for at in range(len(notes))]


def hymn_chords(
    notes: Sequence[TuneNote], key: Key, model: ChordModel, before: Chord | None = None
) -> list[Chord]:
    """Gives the likeliest chords of the key for singers, who may change chord on any note."""
    costs, changes = hymn_costs(notes, key, model), -model.changes[int(key.minor)]
    if (last := _state_of(before, key)) is not None:
        costs[0] += changes[notes[0].weight, last]
    path = varied_path(list(costs), lambda at: changes[notes[at].weight], lambda it: _seesaw(it, notes))
    return _named(path, notes, key, False)


def band_chords(
    notes: Sequence[TuneNote],
    key: Key,
    model: BandModel,
    before: Chord | None = None,
    heard: Sequence[TuneNote] = (),
) -> list[Chord]:
    """Gives the likeliest chords of the key for a band, which has just `heard` some notes."""
    tune, changes = [*heard, *notes], -BAND_CHANGES * model.changes[int(key.minor)]
    starts = stretch_starts(tune)
    first = bisect_right(starts, len(heard)) - 1
    costs, starts = band_costs(tune, key, model)[first:], starts[first:]
    if (last := _state_of(before, key)) is not None:
        costs[0] += changes[last]
        # A phrase may begin between two strong notes, and then goes on with the same chord.
        costs[0, last] -= _FORBIDDEN * (starts[0] < len(heard))
    path = cheapest_path(list(costs), lambda _: changes)
    states = [path[bisect_right(starts, at) - 1] for at in range(len(heard), len(tune))]
    if notes[-1].final and _TONES[(notes[-1].pitch - key.tonic) % 12, int(key.minor)]:
        states[-1] = int(key.minor)
    return _named(states, notes, key, True)


def hymn_costs(notes: Sequence[TuneNote], key: Key, model: ChordModel) -> Floats:
    """Gives the cost of each triad under each note: the model's, and that of breaking a rule."""
    costs: Floats = -model.features[int(key.minor)][features_of(notes, key.tonic)].sum(axis=1)
    for at, note in enumerate(notes):
        degree = (note.pitch - key.tonic) % 12
        costs[at] += _FORBIDDEN / 4 * _foreign_tones(key, frozenset([degree]))
        if key.minor and degree == 10:
            costs[at] += _FORBIDDEN * _TONES[11]
        if not _passes(notes, at):
            holds = _TONES[degree].copy()
            holds[TRIADS.index(_DOMINANT)] |= degree == 5 and not note.closes
            costs[at] += _FORBIDDEN * ~holds
        if note.closes and degree in ((2, 7, 11) if key.minor else (2, 11)):
            costs[at, TRIADS.index(_DOMINANT)] -= _HALF_CLOSE
        if note.final and _TONES[degree, home := int(key.minor)]:
            costs[at, home] -= _FORBIDDEN / 2
            costs[max(at - 4, 0) : max(at - 1, 0), _SUBDOMINANTS] -= _PREPARING
    return costs


def band_costs(notes: Sequence[TuneNote], key: Key, model: BandModel) -> Floats:
    """Gives the cost of each triad under each stretch of the tune."""
    costs = triad_costs(inputs_of(notes, key.tonic, key.minor), model)
    for row, (start, end) in zip(costs, pairwise([*stretch_starts(notes), len(notes)]), strict=True):
        near = frozenset((it.pitch - key.tonic) % 12 for it in notes[max(start - 4, 0) : end + 4])
        row += _FORBIDDEN / 4 * _foreign_tones(key, near)
    return costs


@lru_cache(maxsize=1024)
def _foreign_tones(key: Key, sung: frozenset[int]) -> Integers:
    """Counts each triad's tones that are neither in the key nor `sung`."""
    counts: Integers = _TONES[[it not in key.degrees | sung for it in range(12)]].sum(axis=0)
    if key.minor and {2, 8} <= key.degrees:  # The minor key raises its leading note.
        counts[[TRIADS.index(_DOMINANT), TRIADS.index((11, QUALITIES[2]))]] = 0
    return counts


def _seesaw(path: Sequence[int], notes: Sequence[TuneNote]) -> dict[int, Floats]:
    """Gives costs for tonic and dominant where a long stretch has nothing else, but for its cadences."""
    plain, to_close = _PLAIN[list(path)], notes_to_close(notes)
    starts = [at for at in range(len(path) - _LONGEST_PLAIN) if plain[at : at + _LONGEST_PLAIN + 1].all()]
    inside = {at + step for at in starts for step in range(1, _LONGEST_PLAIN + 1)}
    return {at: _DULL * _PLAIN for at in inside if to_close[at] > 1}


def _state_of(chord: Chord | None, key: Key) -> int | None:
    triad = chord and ((chord.root - key.tonic) % 12, chord.intervals[:3])
    return next((state for state, it in enumerate(TRIADS) if it == triad), None)


def _named(states: Sequence[int], notes: Sequence[TuneNote], key: Key, looks_ahead: bool) -> list[Chord]:
    """A dominant gets its seventh once the tune has that note, or from its start if it `looks_ahead`."""
    chords: list[Chord] = []
    for state, run in groupby(states):
        root, quality = TRIADS[state]
        over = notes[len(chords) : len(chords) + len(list(run))]
        sevenths = [TRIADS[state] == _DOMINANT and (it.pitch - key.tonic) % 12 == 5 for it in over]
        for at in range(len(over)):
            has_seventh = any(sevenths if looks_ahead else sevenths[: at + 1])
            chords.append(chord_on(key.tonic + root, _SEVENTH if has_seventh else quality, *key[:2]))
    return chords


def _passes(notes: Sequence[TuneNote], at: int) -> bool:
    """Tells whether a note is light, and reached and left by step, so that it may lie outside its chord."""
    note = notes[at]
    if note.accent or note.closes or note.weight not in (OFF_BEAT, LIGHT) or not 0 < at < len(notes) - 1:
        return False
    return all(0 < abs(note.pitch - notes[at + step].pitch) <= 2 for step in (-1, 1))
