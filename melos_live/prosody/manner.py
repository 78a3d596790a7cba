"""The performer's choices that shape a reading."""

from dataclasses import dataclass

Weights = tuple[tuple[str, float], ...]


@dataclass(frozen=True, slots=True)
class Manner:
    """`style` names styles with weights that sum to 1; a negative one exaggerates the others.

    `mood` names emotions with the amount of each to add. `key` and `phrasing` are the style's own when None.
    """

    style: Weights = (("neutral", 1.0),)
    tempo: float = 1.0
    key: float | None = None
    range: float = 1.0
    variation: float = 0.3
    phrasing: float | None = None
    mood: Weights = ()
    compass: tuple[float, float] | None = None  # The pitches that a phrase is fitted between.
