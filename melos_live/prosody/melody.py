"""A phrase's pitch: the trajectory, its global variance, and the join to what was played."""

import math
from collections.abc import Sequence

import numpy as np

from melos_live.contour.dct import cosines
from melos_live.contour.units import Floats
from melos_live.prosody.distributions import Distributions
from melos_live.prosody.model import DOMAINS, SOUND
from melos_live.prosody.styles.transform import Transform
from melos_live.prosody.trajectory import ORDER, SYLLABLE_SOUNDS, Trajectory, windows
from melos_live.score import Boundary

POINTS = 7
_POSITIONS = np.linspace(0.0, 1.0, POINTS)
_AT_POINTS = cosines(_POSITIONS, ORDER).T
_ARCH = np.sin(np.pi * _POSITIONS).round(12) / np.sin(np.pi * _POSITIONS).mean()
_MEAN, _, _DIP = np.eye(ORDER)
# A phrase's own variance is weighed against this many syllables of the style's: a short one keeps its shape.
_PRIOR_SYLLABLES = 12
# An unfinished phrase counts on this many more, or it would be scaled anew at every word.
_SYLLABLES_TO_COME = 12
_WHOLE_PHRASE, _UNKNOWN = [SOUND[f"major{order}"] for order in DOMAINS["major"]], 1e3
# The share of the melody's deviation that is left to chance at full variation.
_CHANCE = 0.8
# About 98% of real syllables lie between these, in spreads. Beyond, the melody flattens out within one more.
_USUAL_HEIGHTS = (-2.0, 3.0)
_JOIN_SECONDS, _ARCH_SECONDS = 0.1, 0.2


class Melody:
    """`weights` (syllables, ORDER) are in spreads from the key."""

    def __init__(
        self,
        expected: Distributions,
        durations: Floats,
        boundaries: Sequence[Boundary],
        transform: Transform,
        variation: float,
        noise: Floats,
    ) -> None:
        self._durations = durations
        seen = windows(durations, boundaries)
        at = seen.syllables, seen.sounds
        # The style moves the syllables, and the longer domains move with them.
        means = expected.means[at] + seen.matrix @ expected.shifts[:, SYLLABLE_SOUNDS].ravel()
        variances, unfinished = expected.variances[at], boundaries[-1] != "major"
        if unfinished:
            # Nothing can be asked of the shape of a whole phrase while only its start is known.
            variances = np.where(np.isin(seen.sounds, _WHOLE_PHRASE), _UNKNOWN, variances)
        self.likeliest, departure = Trajectory(seen.matrix, variances).solve(means, noise[at])
        share = _CHANCE * variation
        likeliest = self.likeliest - transform.bare_centre * _MEAN
        prior = _PRIOR_SYLLABLES + _SYLLABLES_TO_COME * unfinished
        usual = math.exp(transform.bare_spread)
        self.weights = math.sqrt(1 - share**2) * _unit_variance(likeliest, usual, prior)
        if share:
            self.weights += share * _unit_variance(departure, 0.5, prior)

    def contours(self) -> Floats:
        """(syllables, POINTS): curves that each end where the next begins, and keep their means."""
        # A short syllable has no time to arch, and leaves the bending to its neighbours: else it is a spike.
        squares = self._durations[:, None] ** 2
        curves = self.weights * (1 - _DIP * np.maximum(1 - squares / _ARCH_SECONDS**2, 0)) @ _AT_POINTS
        return _within_a_voice(smoothed(curves, self._durations, self.weights[:, 0]))


def smoothed(curves: Floats, durations: Floats, means: Floats | None = None) -> Floats:
    """`curves`, bent so that each ends where the next begins. They keep their means, or take `means`."""
    means = curves.mean(axis=1) if means is None else means
    squares, curves = durations[:, None] ** 2, curves.copy()
    steps = curves[1:, :1] - curves[:-1, -1:]
    shares = squares[:-1] / (squares[:-1] + squares[1:])
    curves[:-1] += shares * steps * _POSITIONS**3
    curves[1:] -= (1 - shares) * steps * _POSITIONS[::-1] ** 3
    return curves + (means - curves.mean(axis=1))[:, None] * _ARCH


def joined(contour: Floats, duration: float, pitch: float) -> Floats:
    """One syllable's `contour`, gliding in from `pitch` and ending where it did.

    Conditioning the trajectory on that pitch would overshoot: an octave's step is far outside its Gaussians.
    """
    fading: Floats = np.exp(-duration * _POSITIONS / _JOIN_SECONDS) * (1 - _POSITIONS)
    return contour + float(pitch - contour[0]) * fading


def _within_a_voice(heights: Floats) -> Floats:
    inside = heights.clip(*_USUAL_HEIGHTS)
    return inside + np.tanh(heights - inside)


def _unit_variance(weights: Floats, usual: float, prior: float) -> Floats:
    """Global variance: means vary far less than speech does, so they are widened until they vary as much."""
    heights = weights[:, 0]
    variance = (heights @ heights + prior * usual**2) / (len(heights) + prior)
    return weights / math.sqrt(variance)
