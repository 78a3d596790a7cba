"""How well each frame of a recording suits each state: first as eSpeak says it, then as this speaker does."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.hearing.alignment.features import Singles
from melos_live.hearing.alignment.path import Indices
from melos_live.hearing.alignment.reference import KINDS, Reference

# These were chosen on the CMU ARCTIC voices.
_FIRST_SHARPNESS = 4.0
_SHARPNESS = 0.3
_STRAY_SOUND = 4.0
_PRIOR_FRAMES = 100.0
_PRIOR_KIND_FRAMES = 10.0
_PRIOR_SLOPE = 0.6
_SHRINKAGE = 0.3
_MOST_FRAMES = 30_000


@dataclass(frozen=True, slots=True)
class AcousticModel:
    """`frames` and `states` are points in one space, in which a cost is half a squared distance."""

    frames: Singles
    states: Singles
    pause: NDArray[np.bool_]

    def costs(self, states: slice, frames: slice) -> Floats:
        """Above each frame's best. A pause also takes breaths, coughs and music, at a price."""
        means = self.states[states]
        costs: Floats = (0.5 * (means**2).sum(axis=1)[:, None] - means @ self.frames[frames].T).astype(float)
        costs -= costs.min(axis=0)
        costs[self.pause[states]] = np.minimum(costs[self.pause[states]], _STRAY_SOUND)
        return costs


def first_model(heard: Singles, expected: Singles, reference: Reference) -> AcousticModel:
    """Compares directions alone, since eSpeak's contrasts are sharper than anybody's."""
    return AcousticModel(_direction(heard), _direction(expected), reference.pause)


def adapted_model(heard: Singles, expected: Singles, reference: Reference, edges: Indices) -> AcousticModel:
    """Learns the speaker from an alignment: a linear map from eSpeak, and offsets for the parts of phones.

    Both lean on priors, so that a single sentence is enough.
    """
    states = np.repeat(np.arange(len(expected)), np.diff(edges))
    frames = np.flatnonzero(~reference.pause[states])
    frames = frames[:: len(frames) // _MOST_FRAMES + 1]
    states, source, target = states[frames], expected[states[frames]], heard[frames]
    prior = _PRIOR_FRAMES * np.eye(heard.shape[1], dtype=np.float32)
    mapping = np.linalg.solve(source.T @ source + prior, source.T @ target + _PRIOR_SLOPE * prior)
    errors = target - source @ mapping
    means = expected @ mapping + _offsets(errors, states, reference.kinds)
    means[reference.pause] = expected[reference.pause]
    covariance = errors.T @ errors / len(errors)
    covariance += _SHRINKAGE * np.diag(np.diag(covariance)) + 1e-3 * np.eye(len(prior))
    whitening = np.linalg.cholesky(_SHARPNESS * np.linalg.inv(covariance)).astype(np.float32)
    return AcousticModel(heard @ whitening, means @ whitening, reference.pause)


def _offsets(errors: Singles, states: Indices, kinds: Indices) -> Singles:
    """A state learns from the others of its kind only: its own frames would just confirm their place."""
    own = np.zeros((len(kinds), errors.shape[1] + 1), np.float32)
    np.add.at(own, states, np.pad(errors, ((0, 0), (0, 1)), constant_values=1))
    pooled = np.zeros((KINDS, own.shape[1]), np.float32)
    np.add.at(pooled, kinds, own)
    others = pooled[kinds] - own
    offsets: Singles = others[:, :-1] / (others[:, -1:] + _PRIOR_KIND_FRAMES)
    return offsets


def _direction(points: Singles) -> Singles:
    scaled: Singles = points * np.sqrt(_FIRST_SHARPNESS / ((points**2).sum(axis=1, keepdims=True) + 2))
    return scaled
