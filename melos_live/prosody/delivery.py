"""How a model, in one style, says one phrase."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody import rhythm
from melos_live.prosody.distributions import distributions
from melos_live.prosody.manner import Manner
from melos_live.prosody.melody import Melody
from melos_live.prosody.model import Model
from melos_live.prosody.styles.transform import Transform
from melos_live.score import Boundary
from melos_live.text.contexts.rows import Contexts


@dataclass(slots=True)
class Delivery:
    """A row for each syllable, before `tempo` and `range`.

    `heights` (syllables, POINTS) are semitones from the syllable's key, and `spreads` the semitones by which
    its style's melody deviates. Loudness is in its own deviations. `pause` follows the phrase.
    """

    durations: Floats
    keys: Floats
    spreads: Floats
    heights: Floats
    loudness: Floats
    pause: float

    def go_on_as(self, other: "Delivery", start: int) -> None:
        """Takes the syllables from `start` on, and the pause, from `other`."""
        for name in ("durations", "keys", "spreads", "heights", "loudness"):
            getattr(self, name)[start:] = getattr(other, name)[start:]
        self.pause = other.pause


@dataclass(frozen=True, slots=True, eq=False)
class StyledModel:
    """A language's model in one style: `transform` is the sum of the language's and the style's.

    `key` and `spread` belong to the voice, and are the same in every language. `mood_key` is what moods add
    to the key, be it the style's or the performer's.
    """

    model: Model
    transform: Transform
    key: float
    spread: float
    mood_key: float = 0.0

    def deliver(
        self,
        contexts: Contexts,
        boundaries: Sequence[Boundary],
        manner: Manner,
        noise: Floats,
        final: bool,
    ) -> Delivery:
        """One phrase, from its sound contexts. `final` says that it concludes its sentence."""
        transform, variation = self.transform, manner.variation
        expected = distributions(self.model, transform, contexts)
        durations = rhythm.durations(expected, transform, variation, noise)
        melody = Melody(expected, durations, boundaries, transform, variation, noise)
        key = (self.key if manner.key is None else manner.key) + self.mood_key
        closed = boundaries[-1] == "major"
        return Delivery(
            durations,
            np.full(len(durations), key),
            np.full(len(durations), self.spread),
            self.spread * math.exp(transform.spread_gain) * melody.contours(),
            rhythm.loudness(expected, transform, variation, noise),
            rhythm.pause(expected, transform, variation, noise, final) if closed else 0.0,
        )
