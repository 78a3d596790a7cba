"""Durations, pauses and loudness."""

import math

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.distributions import Distributions
from melos_live.prosody.model import SOUND
from melos_live.prosody.styles.transform import Transform

SHORTEST_PAUSE = 0.15
_LONGEST_PAUSE = 3.0
_SHORTEST, _LONGEST = 0.04, 1.2
_DURATION, _PAUSE, _LOUDNESS = SOUND["duration"], SOUND["pause"], SOUND["loudness"]


def durations(expected: Distributions, transform: Transform, variation: float, noise: Floats) -> Floats:
    """Seconds at the style's own tempo.

    Means alone vary too little and sound mechanical, so a gain widens them to the variance of real speech. As
    `variation` rises, noise takes that work over from the gain: at 1 the means are as the model gives them.
    """
    level, log_gain = transform.duration, transform.duration_gain
    gain = math.sqrt(1 + max(math.exp(2 * log_gain) - 1, 0.0) * (1 - variation**2))
    departure = variation * np.sqrt(expected.variances[:, _DURATION]) * noise[:, _DURATION]
    return np.exp(level + gain * expected.adapted(_DURATION) + departure).clip(_SHORTEST, _LONGEST)


def pause(
    expected: Distributions, transform: Transform, variation: float, noise: Floats, final: bool
) -> float:
    """Seconds of silence after the phrase."""
    departure = variation * math.sqrt(expected.variances[-1, _PAUSE]) * noise[-1, _PAUSE]
    level = transform.final_pause if final else transform.inner_pause
    logarithm = expected.means[-1, _PAUSE] + level + departure
    return max(math.exp(min(logarithm, math.log(_LONGEST_PAUSE))), SHORTEST_PAUSE)


def loudness(expected: Distributions, transform: Transform, variation: float, noise: Floats) -> Floats:
    """In deviations from an ordinary speaker's mean."""
    departure = variation * np.sqrt(expected.variances[:, _LOUDNESS]) * noise[:, _LOUDNESS]
    return transform.loudness + expected.adapted(_LOUDNESS) + departure / 2


def velocities(deviations: Floats) -> Floats:
    """Loudness, brought to the useful middle of 0..1."""
    return 0.62 + 0.36 * np.tanh(0.6 * deviations)
