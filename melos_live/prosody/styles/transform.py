"""The numbers that turn a language's average model into one way of speaking.

Each is a logarithm, a log-odds or a linear weight, so transforms add and scale: a language's own plus a
style's is what is played, and a weighted sum of styles is a blend of their distributions.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from melos_live.contour.units import Floats

PHRASINGS = (-1.0, -0.5, 0.0, 0.5, 1.0)
# What the regression adapts. Stored styles depend on the order.
ADAPTED = ("duration", "pitch", "fall", "dip", "loudness")
# The classes of syllable that it tells apart. Each is a product of the factors in `regression.py`.
# Styles of format 1 hold the first 27, in this order.
_PLACES = (
    *("all", "ends_group", "ends_phrase", "ends_sentence", "opens_group", "opens_phrase"),
    *("phrase_last_word", "sentence_last_word", "accent", "after_accent", "before_accent"),
    *("no_accent_yet", "one_accent_done", "no_accent_left", "stress", "opens_word", "ends_word"),
    *("onset", "coda", "common_word", "phrase_slope", "phrase_dip", "phrase_start", "phrase_end"),
    *("sentence_start", "sentence_early", "sentence_end"),
)
_SLOPES = ("phrase_wave", "sentence_first", "sentence_late", "sentence_tip", "last_phrase phrase_slope")
_ACCENTS = (
    *("accent no_accent_yet", "accent no_accent_left", "accent no_accent_left last_phrase"),
    *("no_accent_left last_phrase", "after_accent no_accent_left last_phrase", "accent phrase_slope"),
    *("accent sentence_early", "after_accent sentence_early", "stress sentence_late"),
)
ENDING_CLASSES = (
    *("rising sentence_tip", "rising sentence_end", "rising phrase_slope"),
    *("wh sentence_tip", "wh phrase_slope", "exclaimed sentence_tip", "exclaimed phrase_slope"),
)
CLASSES = (*_PLACES, *_SLOPES, *_ACCENTS, *ENDING_CLASSES)
REGRESSOR_NAMES = (*(f"mean_{sound}" for sound in ADAPTED), *CLASSES)
REGRESSORS = len(REGRESSOR_NAMES)
# The fields that choose boundaries and accents. The others shape the sound.
EVENT_FIELDS = (
    *("major_at_mark", "major_elsewhere", "minor", "accent", "bonuses", "phrasing"),
    *("phrase_size", "phrase_size_deviation", "group_size", "group_size_deviation"),
)


@dataclass(frozen=True, slots=True, eq=False)
class Transform:
    # Log-odds added to a major boundary at punctuation, to one elsewhere, to a minor boundary, to an accent.
    major_at_mark: float = 0.0
    major_elsewhere: float = 0.0
    minor: float = 0.0
    accent: float = 0.0
    # Mean and log deviation of log length, for phrases and for minor groups.
    phrase_size: float = 0.0
    phrase_size_deviation: float = 0.0
    group_size: float = 0.0
    group_size_deviation: float = 0.0
    # The bonus for a phrase at each of PHRASINGS, which keeps their number the same at all of them.
    bonuses: Floats = field(default_factory=lambda: np.zeros(len(PHRASINGS)))
    phrasing: float = 0.0
    # Added to the log pause, inside a sentence and after it.
    inner_pause: float = 0.0
    final_pause: float = 0.0
    # MLLR: the means of ADAPTED move by the regressors times this.
    regression: Floats = field(default_factory=lambda: np.zeros((REGRESSORS, len(ADAPTED))))
    # Log of the typical syllable's seconds, and log of the gain that restores the durations' variance.
    duration: float = 0.0
    duration_gain: float = 0.0
    # Median height and log spread of the bare pitch means; log gain that gives the style's spread.
    bare_centre: float = 0.0
    bare_spread: float = 0.0
    spread_gain: float = 0.0
    # Added to every syllable's loudness, in its deviations.
    loudness: float = 0.0

    def numbers(self) -> Mapping[str, Any]:
        """Each field by its name: a number or an array."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def only(self, names: tuple[str, ...]) -> "Transform":
        """These fields, and zero for the others."""
        return Transform(**{name: getattr(self, name) for name in names})

    def __add__(self, other: "Transform") -> "Transform":
        return Transform(**{name: own + getattr(other, name) for name, own in self.numbers().items()})

    def __mul__(self, weight: float) -> "Transform":
        return Transform(**{name: own * weight for name, own in self.numbers().items()})

    def __sub__(self, other: "Transform") -> "Transform":
        return self + other * -1.0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transform) and all(
            np.array_equal(own, getattr(other, name)) for name, own in self.numbers().items()
        )
