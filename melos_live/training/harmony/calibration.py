"""This module corrects the hymns' models for being searched for their one likeliest path.

That path overuses whatever is commonest: tonic, dominant and a held inner part. So the training tunes are
harmonised again and again, and each choice is made cheaper or dearer until it is as common as in the hymns.
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from melos_live.music.harmony.chord_finding import TRIADS, hymn_chords, hymn_costs, notes_to_close
from melos_live.music.harmony.keys import Key, plain_key
from melos_live.music.harmony.model import ChordModel, Floats, PartModel
from melos_live.music.harmony.paths import cheapest_path
from melos_live.music.harmony.values import Singer
from melos_live.music.harmony.voice_leading import WIDEST_MOVE, VoiceLeading
from melos_live.training.harmony.labels import UNKNOWN, Labelled

_CHORD_ROUNDS, _PART_ROUNDS, _PART_HYMNS = 20, 5, 40
_RATE, _FURTHEST = 0.3, 1.5  # In nats: a rare chord is not forced on a tune that has no place for it.
_UNSEEN = 10.0  # Added to every count.
_INNER = [1, 2]


def calibrate_chords(model: ChordModel, hymns: Sequence[Labelled]) -> ChordModel:
    """Matches how often each triad stands on each of a phrase's last three notes, and on any other."""
    costs = [hymn_costs(hymn.notes, _key(hymn), model) for hymn in hymns]
    places = [np.array(notes_to_close(hymn.notes)) for hymn in hymns]

    def counts(paths: Sequence[Sequence[int]]) -> Floats:
        found = np.full((2, 4, len(TRIADS)), _UNSEEN)
        for hymn, own, path in zip(hymns, places, paths, strict=True):
            np.add.at(found[int(hymn.minor)], (own, np.array(path)), np.array(hymn.triads) != UNKNOWN)
        return found

    def decoded(hymn: Labelled, own: Floats) -> list[int]:
        changes = -model.changes[int(hymn.minor)]
        return cheapest_path(list(own), lambda at: changes[hymn.notes[at].weight])

    real = counts([hymn.triads for hymn in hymns])
    gains = np.zeros_like(real)
    for _ in range(_CHORD_ROUNDS):
        rows = zip(hymns, costs, places, strict=True)
        paths = [decoded(hymn, own - gains[int(hymn.minor), at]) for hymn, own, at in rows]
        gains = (gains + _RATE * np.log(real / counts(paths))).clip(-_FURTHEST, _FURTHEST)
    features = model.features.copy()
    features[:, -4 * 12 :] += gains.repeat(12, axis=1)  # The last feature is that place, with a degree.
    return replace(model, features=features)


def calibrate_parts(model: PartModel, chords: ChordModel, hymns: Sequence[Labelled]) -> PartModel:
    """Matches how often the alto and the tenor repeat a note."""
    whole = [it for it in hymns if all(len(under) == 3 for under in it.beneath[:8])][:_PART_HYMNS]
    found = [hymn_chords(hymn.notes, _key(hymn), chords) for hymn in whole]
    real = _held([[(0, *under) for under in hymn.beneath if len(under) == 3] for hymn in whole])
    singers = tuple(map(Singer, (1, 2, 3)))
    for _ in range(_PART_ROUNDS):
        settings = []
        for hymn, own in zip(whole, found, strict=True):
            leading = VoiceLeading(singers, fmean(it.pitch for it in hymn.notes), _key(hymn), model)
            settings.append([it.pitches for it in leading.lead(hymn.notes, own, None)])
        moves = model.moves.copy()
        moves[:, _INNER, WIDEST_MOVE] += 3 * np.log(_held(settings) / real)
        model = replace(model, moves=moves)
    return model


def _held(settings: Sequence[Sequence[Sequence[int]]]) -> Floats:
    moves = np.vstack([np.diff(rows, axis=0) for rows in settings])
    shares: Floats = (moves[:, _INNER] == 0).mean(axis=0)
    return shares


def _key(hymn: Labelled) -> Key:
    return plain_key(hymn.song.tonic, hymn.minor)
