"""This module chooses the notes of all the parts together, under a tune whose chords are known."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from melos_live.music.harmony.keys import Key
from melos_live.music.harmony.model import Floats, Integers, PartModel
from melos_live.music.harmony.paths import varied_path
from melos_live.music.harmony.symbols import Chord
from melos_live.music.harmony.values import SINGERS, Choice, Singer, TuneNote, place_of_tune

WIDEST_GAP, WIDEST_MOVE = 40, 24
BASS = len(SINGERS) - 1
_KEPT = 48  # Voicings of each chord.
_BELOW, _ABOVE = 13, 10  # Semitones that a part may stray from its mean.
_FOLLOWS_TUNE = 0.7  # The share of a low tune's depth by which the parts go down with it.
# The rules that a teacher would add to the counts, as costs.
_LONGEST_HELD, _DRONE = 4, 1.5  # Notes on one pitch, and the cost of each if there are more.
_CROSSING, _WRONG_BASS, _AWKWARD, _HIDDEN = 25.0, 4.0, 4.0, 1.5


def move_kind(semitones: Integers) -> Integers:
    """Gives 0 for a leap down, 1 for a step down, 2 for no move, 3 for a step up and 4 for a leap up."""
    return 2 + np.sign(semitones) * (1 + (np.abs(semitones) > 2))


class VoiceLeading:
    """This costs voicings and the moves between them. A voicing has a column for each of `places`."""

    def __init__(self, singers: tuple[Singer, ...], centre: float, key: Key, model: PartModel) -> None:
        self._key, self._model, self._tune = key, model, place_of_tune(singers, centre)
        self._compasses = {it.place: it.compass for it in singers}
        self.places = sorted({self._tune, *self._compasses})
        depth = centre - model.heights[self._tune, 0]
        self._means = model.heights[:, 0] + (_FOLLOWS_TUNE * depth if depth < 0 else 0.0)

    def lead(self, notes: Sequence[TuneNote], chords: Sequence[Chord], before: Choice | None) -> list[Choice]:
        earlier = [before.chord if before else None, *chords]
        changes = [chord != last for chord, last in zip(chords, earlier, strict=False)]
        # A cadence, and a new chord of the user's, stand on their roots.
        rooted = [
            note.closes or following.final or bool(note.chord and is_new)
            for note, following, is_new in zip(notes, [*notes[1:], notes[-1]], changes, strict=True)
        ]
        voicings, costs = zip(*map(self.voicings, notes, chords, rooted), strict=True)
        first = costs[0]
        if before and all(last := [before.pitches[place] for place in self.places]):
            first = first + self.move_costs(np.array([last]), voicings[0], changes[0])[0]
        path = varied_path(
            [first, *costs[1:]],
            lambda at: self.move_costs(voicings[at - 1], voicings[at], changes[at]),
            lambda path: self._drones(voicings, path),
        )
        choices = []
        for chord, own, index in zip(chords, voicings, path, strict=True):
            sung = dict(zip(self.places, own[index].tolist(), strict=True))
            choices.append(Choice(chord, tuple(sung.get(place, 0) for place in range(len(SINGERS)))))
        return choices

    def voicings(self, note: TuneNote, chord: Chord, rooted: bool) -> tuple[Integers, Floats]:
        """Gives the best ways to sing this chord with this note, and their costs."""
        model, places = self._model, self.places
        options = [[note.pitch] if it == self._tune else self._pitches(it, note, chord) for it in places]
        rows = np.stack(np.meshgrid(*options, indexing="ij"), axis=-1).reshape(-1, len(places))
        costs = (((rows - self._means[places]) / model.heights[places, 1]) ** 2).sum(axis=1) / 4
        for upper, lower in pairwise(range(len(places))):
            gap = rows[:, upper] - rows[:, lower]
            costs += model.gaps[places[upper], places[lower]][np.clip(gap, 0, WIDEST_GAP)]
            costs += (gap < 0) * (_CROSSING - gap)
        # Each pitch class is the root (0), third, fifth, seventh or a higher tone (3), or none of them (4).
        tone_of = np.full(12, 4)
        for tone, interval in enumerate(chord.intervals):
            tone_of[(chord.root + interval) % 12] = min(tone + (len(chord.intervals) == 2 and tone), 3)
        tones, has_seventh = tone_of[rows % 12], len(chord.intervals) > 3
        for tone in range(3 + has_seventh):
            costs += model.doublings[int(has_seventh), tone][(tones == tone).sum(axis=1)]
        if len(places) < len(SINGERS):  # Few voices have none to spare.
            costs += _HIDDEN * (np.diff(np.sort(rows % 12), axis=1) == 0).sum(axis=1) * (not note.closes)
        costs += _AWKWARD * (((rows - self._key.tonic) % 12 == 11).sum(axis=1) > 1)
        if places[-1] == BASS != self._tune:
            is_dim = chord.intervals[1:3] == (3, 6)
            costs += model.basses[int(note.closes), int(is_dim)][np.minimum(tones[:, -1], 3)]
            insists = note.final or chord.bass != chord.root
            wrong = _CROSSING if insists else _WRONG_BASS if rooted and not is_dim else 0.0
            costs += wrong * (rows[:, -1] % 12 != chord.bass)
        best = np.argsort(costs, kind="stable")[:_KEPT]
        return rows[best], costs[best]

    def move_costs(self, before: Integers, after: Integers, changes: bool) -> Floats:
        """Gives the cost of going from each voicing `before` to each one `after`."""
        model, key = self._model, self._key
        moves = after[None, :, :] - before[:, None, :]
        costs = np.zeros(moves.shape[:2])
        for column, place in enumerate(self.places):
            if place == self._tune:
                continue
            move, degree = moves[..., column], (before[:, column, None] - key.tonic) % 12
            costs += model.moves[int(changes), place][np.clip(move, -WIDEST_MOVE, WIDEST_MOVE) + WIDEST_MOVE]
            if changes and place != BASS:
                costs += model.tendencies[int(key.minor)][degree, move_kind(move)]
            is_augmented = ((degree == 8) & (move == 3)) | ((degree == 11) & (move == -3))
            costs += _AWKWARD * (is_augmented | (np.abs(move) == 6))
        contrary, similar, parallel = model.motions
        for upper, lower in combinations(range(len(self.places)), 2):
            was, now = ((it[:, upper] - it[:, lower]) % 12 for it in (before, after))
            perfect = (now == 0) | (now == 7)
            costs += 2 * parallel * (perfect & (was[:, None] == now) & (moves[..., upper] % 12 != 0))
            if (upper, lower) == (0, len(self.places) - 1):
                way = moves[..., upper] * moves[..., lower]
                costs += (way > 0) * (similar - contrary + _HIDDEN * (perfect & (np.abs(moves[..., 0]) > 2)))
        return costs

    def _drones(self, voicings: Sequence[Integers], path: Sequence[int]) -> dict[int, Floats]:
        """Gives costs for the note on which a part stays too long, unless the tune stays with it."""
        sung = np.array([own[index] for own, index in zip(voicings, path, strict=True)])
        costs: dict[int, Floats] = {}
        for end in range(_LONGEST_HELD, len(sung)):
            held = (sung[end - _LONGEST_HELD : end] == sung[end]).all(axis=0)
            if held.any() and not held[self.places.index(self._tune)]:
                for at in range(end - _LONGEST_HELD + 1, end):
                    costs[at] = _DRONE * (voicings[at] == sung[end])[:, held].sum(axis=1)
        return costs

    def _pitches(self, place: int, note: TuneNote, chord: Chord) -> list[int]:
        mean = round(float(self._means[place]))
        low, high = mean - _BELOW, mean + _ABOVE
        if place > self._tune:
            low = min(low, note.pitch - 5 * (place - self._tune) - 2)
        else:
            high = max(high, note.pitch + 5 * (self._tune - place) + 2)
        if compass := self._compasses[place]:
            low, high = int(np.ceil(compass[0])), int(compass[1])
        classes = chord.classes if place == BASS else chord.classes[: min(len(chord.intervals), 5)]
        inside = [it for it in range(max(low, 1), min(high, 127) + 1) if it % 12 in classes]
        return sorted(inside, key=lambda it: abs(it - mean))[:12] or [min(max(mean, low), high)]
