"""Decoding a sentence's events from the top down: phrases, the minor groups in each, then accents."""

import heapq
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.chance import Chance
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.phrasing.segments import Metre, Path, best_paths, constrain, draw_path, segment_scores
from melos_live.prosody.styles.transform import PHRASINGS, Transform
from melos_live.score import BOUNDARIES, Boundary, Syllable
from melos_live.text.languages import language_named
from melos_live.text.sentence import Sentence


class Decoder:
    """`log_odds` is (syllables, EVENTS) from the average model.

    Inline marks and what was `played` bind it.
    """

    def __init__(
        self,
        sentence: Sentence,
        log_odds: Floats,
        transform: Transform,
        phrasing: float | None = None,
        played: Sequence[Syllable] = (),
    ) -> None:
        words = sentence.words
        self._sentence, self._played = sentence, played
        self._sizes = np.array([len(word.syllables) for word in words])
        self._lasts = np.cumsum(self._sizes) - 1
        self._phrasing = min(max(transform.phrasing if phrasing is None else phrasing, -1.0), 1.0)
        self._major_metre = Metre(transform.phrase_size, np.exp(transform.phrase_size_deviation))
        self._minor_metre = Metre(transform.group_size, np.exp(transform.group_size_deviation))
        at_mark, elsewhere = transform.major_at_mark, transform.major_elsewhere
        punctuated = [bool(word.punctuation) for word in words]
        self._major_odds = log_odds[self._lasts, 0] + np.where(punctuated, at_mark, elsewhere)
        self._minor_odds = log_odds[self._lasts, 1] + transform.minor
        self._accent_odds = log_odds[:, 2] + transform.accent
        self._bonus = float(np.interp(self._phrasing, PHRASINGS, transform.bonuses))
        # A word's boundary, where it is known: 0 none, 1 minor, 2 major; -1 is free.
        self._known = np.array(
            [
                BOUNDARIES.index(played[last].boundary)
                if last < len(played)
                else (BOUNDARIES.index(word.forced_boundary) or -1)
                for word, last in zip(words, self._lasts.tolist(), strict=True)
            ]
        )

    def phrase_scores(self) -> Floats:
        scores = segment_scores(self._major_odds, self._sizes, self._major_metre, self._phrasing, self._bonus)
        return constrain(scores, self._known == 2, (self._known == 0) | (self._known == 1))

    def group_scores(self, start: int, stop: int) -> Floats:
        """For the minor groups in the phrase of words `start` to `stop` - 1."""
        odds, known = self._minor_odds[start:stop], self._known[start:stop]
        scores = segment_scores(odds, self._sizes[start:stop], self._minor_metre, self._phrasing, 0.0)
        return constrain(scores, known == 1, known == 0)

    def draw(self, variation: float, chance: Chance) -> Reading:
        """With no variation, the best reading."""
        luck = variation * chance.for_events(len(self._accent_odds), 4)
        phrase_luck, group_luck = luck[self._lasts, 0], luck[self._lasts, 1]
        phrase_ends = draw_path(self.phrase_scores(), phrase_luck)
        group_ends = [
            start + end
            for start, stop in pairwise([0, *phrase_ends])
            for end in draw_path(self.group_scores(start, stop), group_luck[start:stop])
        ]
        return self._reading(phrase_ends, group_ends, luck[:, 2] - luck[:, 3], 0.0)

    def best(self, count: int) -> list[Reading]:
        """The best readings.

        Each level's choice is scored against the best one that the level above allows.
        """
        phrasings = _against_best(best_paths(self.phrase_scores(), count))
        groupings: dict[tuple[int, int], list[Path]] = {}
        found = []
        for score, phrase_ends in phrasings:
            partial: list[Path] = [(score, ())]
            for start, stop in pairwise([0, *phrase_ends]):
                if (start, stop) not in groupings:
                    groupings[start, stop] = _against_best(best_paths(self.group_scores(start, stop), count))
                longer = (
                    (so_far + added, (*ends, *(start + end for end in more)))
                    for so_far, ends in partial
                    for added, more in groupings[start, stop]
                )
                partial = heapq.nlargest(count, longer)
            found += [(total, phrase_ends, group_ends) for total, group_ends in partial]
        no_luck = np.zeros(len(self._accent_odds))
        return [
            self._reading(phrase_ends, group_ends, no_luck, total)
            for total, phrase_ends, group_ends in heapq.nlargest(count, found)
        ]

    def _reading(
        self, phrase_ends: Sequence[int], group_ends: Sequence[int], luck: Floats, score: float
    ) -> Reading:
        lasts = self._lasts.tolist()
        boundaries: list[Boundary] = ["none"] * len(self._accent_odds)
        for end in group_ends:
            boundaries[lasts[end - 1]] = "minor"
        for end in phrase_ends:
            boundaries[lasts[end - 1]] = "major"
        accents = (self._accent_odds + luck > 0).tolist()
        accent_ends_group = language_named(self._sentence.language).melody.accent_ends_group
        for word, last in zip(self._sentence.words, lasts, strict=True):
            if word.forced_accent or (boundaries[last] == "minor" and accent_ends_group):
                stresses = [syllable.stress for syllable in reversed(word.syllables)]
                accents[last - stresses.index(max(stresses))] = True
        accents[: len(self._played)] = [syllable.accent for syllable in self._played]
        return Reading(tuple(boundaries), tuple(accents), score)


def _against_best(paths: list[Path]) -> list[Path]:
    return [(score - paths[0][0], ends) for score, ends in paths]
