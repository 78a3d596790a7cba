"""This module chooses a chord for each note of a tune."""

from collections.abc import Sequence
from itertools import groupby
from statistics import median

import numpy as np

from melos_live.music.harmony.keys import Key
from melos_live.music.harmony.model import ChordModel, Floats, Integers
from melos_live.music.harmony.paths import cheapest_path
from melos_live.music.harmony.symbols import Chord, chord_on
from melos_live.music.harmony.values import LIGHT, OFF_BEAT, STRONG, TuneNote

QUALITIES = ((0, 4, 7), (0, 3, 7), (0, 3, 6))
# A triad is a root, in semitones above the tonic, and a quality.
TRIADS = tuple((root, quality) for root in range(12) for quality in QUALITIES)
WEIGHTS = LIGHT + 1
_NO_NOTE = 12
_SIZES = (WEIGHTS * 12, 4 * 12, *(2 * 13,) * 4, 2 * 12 * 13, 4 * 12)
FEATURES = sum(_SIZES)
_DOMINANT, _SEVENTH = (7, QUALITIES[0]), (0, 4, 7, 10)
_TONES = np.array([[(degree - root) % 12 in quality for root, quality in TRIADS] for degree in range(12)])
_FORBIDDEN = 40.0  # A cost and not a bar, so that any tune in any scale has a path.


def features_of(notes: Sequence[TuneNote], tonic: int, cadences: bool) -> Integers:
    """Gives a row for each note: its degree with its weight, its length, its neighbours and any cadence."""
    usual, rows = median(note.length for note in notes) or 1.0, []
    degrees = [*((note.pitch - tonic) % 12 for note in notes), *[_NO_NOTE] * 3]
    for at, note in enumerate(notes):
        degree, strong = degrees[at], note.weight in STRONG
        length = sum(note.length > usual * ratio for ratio in (0.75, 1.4, 2.4))
        to_close = next((n for n, it in enumerate(notes[at : at + 3]) if it.closes and cadences), 3)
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


def find_chords(
    notes: Sequence[TuneNote], key: Key, model: ChordModel, by_bars: bool, before: Chord | None = None
) -> list[Chord]:
    """Gives the likeliest chords of the key. A dominant gets its seventh where the tune has that note."""
    costs, changes = chord_costs(notes, key, model, by_bars), -model.changes[int(key.minor)]
    if before and (triad := ((before.root - key.tonic) % 12, before.intervals[:3])) in TRIADS:
        costs[0] += changes[notes[0].weight, TRIADS.index(triad)]
    path = cheapest_path(list(costs), lambda at: changes[notes[at].weight])
    chords: list[Chord] = []
    for state, run in groupby(path):
        root, quality = TRIADS[state]
        over = notes[len(chords) : len(chords) + len(list(run))]
        sevenths = [TRIADS[state] == _DOMINANT and (it.pitch - key.tonic) % 12 == 5 for it in over]
        for at in range(len(over)):
            has_seventh = any(sevenths if by_bars else sevenths[: at + 1])
            chords.append(chord_on(key.tonic + root, _SEVENTH if has_seventh else quality, *key[:2]))
    return chords


def chord_costs(notes: Sequence[TuneNote], key: Key, model: ChordModel, by_bars: bool) -> Floats:
    """Gives the cost of each triad under each note: the model's, and that of breaking a rule."""
    costs = -model.features[int(key.minor)][features_of(notes, key.tonic, not by_bars)].sum(axis=1)
    degrees = [(note.pitch - key.tonic) % 12 for note in notes]
    foreign = [degree not in key.degrees for degree in range(12)]
    outside = _TONES[foreign].sum(axis=0)
    if key.minor and 8 in key.degrees and 2 in key.degrees:  # The minor key raises its leading note.
        outside[[TRIADS.index(_DOMINANT), TRIADS.index((11, QUALITIES[2]))]] = 0
    for at, (note, degree) in enumerate(zip(notes, degrees, strict=True)):
        # A note from outside the key brings its own chords.
        near = [it for it in degrees[max(at - 3, 0) : at + 4] if foreign[it]] if by_bars else [degree]
        excused = _TONES[[it for it in set(near) if foreign[it]]].sum(axis=0)
        costs[at] += _FORBIDDEN / 4 * np.maximum(outside - excused, 0)
        if key.minor and degree == 10:
            costs[at] += _FORBIDDEN * _TONES[11]
        if note.final or not (by_bars or _passes(notes, at)):
            holds = _TONES[degree].copy()
            holds[TRIADS.index(_DOMINANT)] |= degree == 5 and not note.closes
            costs[at] += _FORBIDDEN * ~holds
        if note.final and _TONES[degree, home := int(key.minor)]:
            costs[at, home] -= _FORBIDDEN / 2
    return costs


def _passes(notes: Sequence[TuneNote], at: int) -> bool:
    """Tells whether a note is light, and reached and left by step, so that it may lie outside its chord."""
    note = notes[at]
    if note.accent or note.closes or note.weight not in (OFF_BEAT, LIGHT) or not 0 < at < len(notes) - 1:
        return False
    return all(0 < abs(note.pitch - notes[at + step].pitch) <= 2 for step in (-1, 1))
