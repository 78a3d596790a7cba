"""Decoding a sentence's events from the top down: phrases, the minor groups in each, then accents."""

import heapq
import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.chance import Chance
from melos_live.prosody.phrasing.marks import heard_marks
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.phrasing.segments import (
    Flags,
    Path,
    SegmentLengths,
    best_paths,
    constrain,
    draw_path,
    segment_scores,
)
from melos_live.prosody.styles.transform import PHRASINGS, Transform
from melos_live.score import BOUNDARIES, Boundary, Syllable
from melos_live.text.contexts.rows import TO_COME
from melos_live.text.languages import language_named
from melos_live.text.sentence import Sentence

# A breath lasts this many seconds of typical syllables, within these counts of them. Each one more costs
# this much log score: a bar would leave no reading for a giant word, or after a long phrase was played.
_BREATH_SECONDS, _SHORT_BREATH, _LONG_BREATH, _BREATHLESS = 5.5, 16, 34, 3.0


class Decoder:
    """`log_odds` is (syllables, EVENTS) from the average model.

    Inline marks and what was `played` bind it. An open sentence's last phrase is taken to go on, and has a
    boundary at its end only where a mark calls for one.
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
        self._major_metre = SegmentLengths(transform.phrase_size, np.exp(transform.phrase_size_deviation))
        self._minor_metre = SegmentLengths(transform.group_size, np.exp(transform.group_size_deviation))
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
                else (BOUNDARIES.index(word.forced_boundary) or (0 if word.tied else -1))
                for word, last in zip(words, self._lasts.tolist(), strict=True)
            ]
        )
        self._breath = min(max(_BREATH_SECONDS * math.exp(-transform.duration), _SHORT_BREATH), _LONG_BREATH)
        self._last_boundary = self._boundary_so_far() if sentence.ending == "open" else "major"
        if self._last_boundary != "major":
            self._sizes[-1] += TO_COME

    def _boundary_so_far(self) -> Boundary:
        """After the last word of an open sentence."""
        played = len(self._played) > self._lasts[-1]
        if played or self._known[-1] == 2:
            return BOUNDARIES[int(self._known[-1])]
        if self._known[-1] == 1:
            return "minor"
        if not self._sentence.words[-1].punctuation.strip('"'):
            return "none"
        if self._major_odds[-1] + self._bonus > 0:
            return "major"
        return "minor" if self._marked[-1] or self._minor_odds[-1] > 0 else "none"

    def phrase_scores(self) -> Floats:
        scores = segment_scores(self._major_odds, self._sizes, self._major_metre, self._phrasing, self._bonus)
        if self._sizes.sum() > self._breath:
            passed = np.concatenate([[0], np.cumsum(self._sizes)])
            scores -= _BREATHLESS * np.maximum(passed - passed[:, None] - self._breath, 0)
        return constrain(scores, self._known == 2, (self._known == 0) | (self._known == 1))

    def group_scores(self, start: int, stop: int) -> Floats:
        """For the minor groups in the phrase of words `start` to `stop` - 1."""
        return self._every_group[start : stop + 1, start : stop + 1]

    @cached_property
    def _every_group(self) -> Floats:
        scores = segment_scores(self._minor_odds, self._sizes, self._minor_metre, self._phrasing, 0.0)
        return constrain(scores, (self._known == 1) | (self._marked & (self._known < 0)), self._known == 0)

    @cached_property
    def _marked(self) -> Flags:
        return np.array(heard_marks(self._sentence))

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
        boundaries[-1] = self._last_boundary
        return Reading(tuple(boundaries), tuple(self._accents(boundaries, self._accent_odds + luck)), score)

    def _accents(self, boundaries: Sequence[Boundary], odds: Floats) -> list[bool]:
        """A phrase that would have none gets one on its likeliest syllable."""
        accents: list[bool] = (odds > 0).tolist()
        accent_ends_group = language_named(self._sentence.language).melody.accent_ends_group
        # A break that is there only for its comma may be a hesitation, which has no accent.
        chosen = (~self._marked | (self._minor_odds > 0) | (self._known == 1)).tolist()
        for word, last, meant in zip(self._sentence.words, self._lasts.tolist(), chosen, strict=True):
            ends_group = boundaries[last] == "minor" and meant
            if word.forced_accent or word.focus or (ends_group and accent_ends_group):
                stresses = [syllable.stress for syllable in reversed(word.syllables)]
                accents[last - stresses.index(max(stresses))] = True
        accents[: len(self._played)] = [syllable.accent for syllable in self._played]
        ends = [at + 1 for at, boundary in enumerate(boundaries) if boundary == "major"]
        for start, stop in pairwise([0, *ends]):
            free = max(start, len(self._played))
            if free < stop and not any(accents[start:stop]):
                accents[free + int(odds[free:stop].argmax())] = True
        return accents


def _against_best(paths: list[Path]) -> list[Path]:
    return [(score - paths[0][0], ends) for score, ends in paths]
