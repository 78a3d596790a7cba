"""This module counts how the four parts of hymns are spaced, and how they move."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from melos_live.music.harmony.chord_finding import QUALITIES, TRIADS
from melos_live.music.harmony.model import Floats, PartModel
from melos_live.music.harmony.voice_leading import BASS, WIDEST_GAP, WIDEST_MOVE, move_kind
from melos_live.training.harmony.labels import UNKNOWN, Labelled

_UNSEEN = 0.2  # Added to every count.


def count_parts(hymns: Sequence[Labelled]) -> PartModel:
    """Only notes with three others beneath them count. The parts are told apart by their height."""
    gaps, basses, doublings = np.zeros((4, 4, WIDEST_GAP + 1)), np.zeros((2, 2, 4)), np.zeros((2, 4, 5))
    moves, tendencies, motions = np.zeros((2, 4, 2 * WIDEST_MOVE + 1)), np.zeros((2, 12, 5)), np.zeros(3)
    sung = []
    for hymn in hymns:
        last, last_triad = None, UNKNOWN
        for note, triad, beneath in zip(hymn.notes, hymn.triads, hymn.beneath, strict=True):
            if len(beneath) != 3 or triad == UNKNOWN or beneath[0] > note.pitch:
                last = None
                continue
            pitches, (root, quality) = np.array([note.pitch, *beneath]), TRIADS[triad]
            sung.append(pitches)
            for upper, lower in combinations(range(4), 2):
                gaps[upper, lower, min(pitches[upper] - pitches[lower], WIDEST_GAP)] += 1
            tones = [*quality, 10]
            above = ((pitches - hymn.song.tonic - root) % 12).tolist()
            for tone, interval in enumerate(tones):
                doublings[int(10 in above), tone, above.count(interval)] += 1
                basses[int(note.closes), int(quality == QUALITIES[2]), tone] += above[BASS] == interval
            if last is not None:
                move, changes = np.clip(pitches - last, -WIDEST_MOVE, WIDEST_MOVE), triad != last_triad
                moves[int(changes), range(4), move + WIDEST_MOVE] += 1
                for place in (1, 2) if changes else ():
                    tendencies[
                        int(hymn.minor), (last[place] - hymn.song.tonic) % 12, move_kind(move)[place]
                    ] += 1
                if move[0] and move[BASS]:
                    is_parallel = move[0] == move[BASS] and (pitches[0] - pitches[BASS]) % 12 in (0, 7)
                    motions[2 if is_parallel else int(move[0] * move[BASS] > 0)] += 1
            last, last_triad = pitches, triad
    heights = np.stack([np.mean(sung, axis=0), np.std(sung, axis=0)], axis=1)
    # `moves` already says how common each kind of move is, so a tendency is only what the degree adds.
    usual = tendencies.sum(axis=(0, 1)) / tendencies.sum()
    leanings = _costs(tendencies + 10 * usual) + np.log(usual)
    return PartModel(
        heights, _costs(gaps), _costs(basses), _costs(doublings), _costs(moves), leanings, _costs(motions)
    )


def _costs(counts: Floats) -> Floats:
    counts = counts + _UNSEEN
    costs: Floats = -np.log(counts / counts.sum(axis=-1, keepdims=True))
    return costs
