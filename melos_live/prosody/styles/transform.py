"""The numbers that turn a language's average model into one way of speaking.

Each is a logarithm, a log-odds or a linear weight, so transforms add and scale: a language's own plus a
style's is what is played, and a weighted sum of styles is a blend of their distributions.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields

import numpy as np

from melos_live.contour.units import Floats

PHRASINGS = (-1.0, -0.5, 0.0, 0.5, 1.0)
# What the regression adapts, and from what: see `regression.regressors`. Stored styles depend on both orders.
ADAPTED = ("duration", "pitch", "fall", "dip", "loudness")
REGRESSORS = 32


def _zeros(*shape: int) -> Callable[[], Floats]:
    return lambda: np.zeros(shape)


@dataclass(frozen=True, slots=True, eq=False)
class Transform:
    # Log-odds added to a major boundary at punctuation, to one elsewhere, to a minor boundary, to an accent.
    events: Floats = field(default_factory=_zeros(4))
    # Mean and log deviation of log length, for phrases and for minor groups.
    lengths: Floats = field(default_factory=_zeros(2, 2))
    # The bonus for a phrase at each of PHRASINGS, which keeps their number the same at all of them.
    bonuses: Floats = field(default_factory=_zeros(len(PHRASINGS)))
    phrasing: Floats = field(default_factory=_zeros(1))
    # Added to the log pause, inside a sentence and after it.
    pauses: Floats = field(default_factory=_zeros(2))
    # MLLR: the means of ADAPTED move by the regressors times this.
    regression: Floats = field(default_factory=_zeros(REGRESSORS, len(ADAPTED)))
    # Log of the typical syllable's seconds, and log of the gain that restores the durations' variance.
    rhythm: Floats = field(default_factory=_zeros(2))
    # Median height of the bare means; log gain that gives the style's spread; log spread of bare means.
    melody: Floats = field(default_factory=_zeros(3))

    def arrays(self) -> Mapping[str, Floats]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def __add__(self, other: "Transform") -> "Transform":
        return Transform(**{name: own + getattr(other, name) for name, own in self.arrays().items()})

    def __mul__(self, weight: float) -> "Transform":
        return Transform(**{name: own * weight for name, own in self.arrays().items()})

    def __sub__(self, other: "Transform") -> "Transform":
        return self + other * -1.0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transform) and all(
            np.array_equal(own, getattr(other, name)) for name, own in self.arrays().items()
        )
