"""This module fits the hymns' chord model and the weights that find a key."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.optimize import minimize
from scipy.special import log_softmax

from melos_live.music.harmony.chord_finding import FEATURES, TRIADS, WEIGHTS, features_of
from melos_live.music.harmony.keys import PROFILE_ROWS, profiles
from melos_live.music.harmony.model import ChordModel, Floats
from melos_live.training.harmony.labels import UNKNOWN, Labelled

_STATES = len(TRIADS)
_STRETCH, _STRETCHES = 32, 4  # Notes that are fitted as one, and how many such are taken of a song.
_ROUNDS = 60


class ChordFitting:
    """This is the likelihood of a conditional random field, whose weights are sums of shared and own parts.

    Minor keys are few, so they share a part with major ones. All weights of a note share a part of `changes`.
    """

    def __init__(self, songs: Sequence[Labelled], penalty: float) -> None:
        features, kinds, labels = [], [], []
        for song in songs:
            for notes in (song.notes, song.without_bars):
                own = features_of(notes, song.song.tonic)
                last = max(len(notes) - _STRETCH, -1)
                starts = np.linspace(0, last, min(round(len(notes) / _STRETCH), _STRETCHES)).astype(int)
                for start in starts if last >= 0 else ():
                    at = slice(start, start + _STRETCH)
                    features.append(own[at] + FEATURES * song.minor)
                    kinds.append([note.weight + WEIGHTS * song.minor for note in notes[at]])
                    labels.append(song.triads[at])
        self._kinds, self._penalty = np.array(kinds).T, penalty
        columns = np.array(features).transpose(1, 0, 2)
        rows = np.arange(0, columns.size + 1, columns.shape[2])
        self._features = sparse.csr_array(
            (np.ones(columns.size, np.float32), columns.ravel(), rows), (self._kinds.size, 2 * FEATURES)
        )
        known = np.array(labels).T[..., None]
        self._allowed = (known == np.arange(_STATES)) | (known == UNKNOWN)
        self._groups = [[(it, np.flatnonzero(row == it)) for it in np.unique(row)] for row in self._kinds]
        self.size = 3 * FEATURES * _STATES + (3 * WEIGHTS + 1) * _STATES**2

    def model(self, weights: Floats) -> ChordModel:
        features = weights[: 3 * FEATURES * _STATES].reshape(3, FEATURES, _STATES)
        changes = weights[features.size : -(_STATES**2)].reshape(3, WEIGHTS, _STATES, _STATES)
        common = weights[-(_STATES**2) :].reshape(_STATES, _STATES)
        return ChordModel(features[:2] + features[2], changes[:2] + changes[2] + common)

    def loss(self, weights: Floats) -> tuple[float, Floats]:
        model = self.model(weights.astype(np.float32))
        scores = (self._features @ model.features.reshape(-1, _STATES)).reshape(self._allowed.shape)
        odds = np.exp(scores - scores.max(axis=2, keepdims=True)) + np.float32(1e-12)
        steps = np.exp(model.changes.reshape(-1, _STATES, _STATES))
        free, held = self._expect(odds, steps), self._expect(odds * self._allowed, steps)
        features = (self._features.T @ (free[1] - held[1]).reshape(-1, _STATES)).reshape(2, -1)
        changes = (free[2] - held[2]).reshape(2, WEIGHTS, -1)
        parts = features, features.sum(axis=0), changes, changes.sum(axis=0), changes.sum(axis=(0, 1))
        slope = np.concatenate([it.ravel() for it in parts]) + self._penalty * weights
        return free[0] - held[0] + self._penalty * float(weights @ weights) / 2, slope

    def _expect(self, odds: Floats, steps: Floats) -> tuple[float, Floats, Floats]:
        """Gives the log of the sum over all paths, and how often each state and each change is expected."""
        forward, sums = odds.copy(), np.ones((*odds.shape[:2], 1), np.float32)
        for at in range(_STRETCH):
            for kind, rows in self._groups[at] if at else ():
                forward[at, rows] *= forward[at - 1, rows] @ steps[kind]
            sums[at] = forward[at].sum(axis=1, keepdims=True)
            forward[at] /= sums[at]
        backward, changes = np.ones_like(odds), np.zeros_like(steps)
        for at in range(_STRETCH - 1, 0, -1):
            ahead = odds[at] * backward[at] / sums[at]
            for kind, rows in self._groups[at]:
                backward[at - 1, rows] = ahead[rows] @ steps[kind].T
                changes[kind] += forward[at - 1, rows].T @ ahead[rows]
        return float(np.log(sums).sum(dtype=float)), forward * backward, changes * steps


def fit_chords(songs: Sequence[Labelled], penalty: float) -> ChordModel:
    fitting = ChordFitting(songs, penalty)
    found = minimize(
        fitting.loss, np.zeros(fitting.size), jac=True, method="L-BFGS-B", options={"maxiter": _ROUNDS}
    )
    return fitting.model(found.x)


def fit_keys(songs: Sequence[Labelled]) -> Floats:
    """Fits a softmax over the 24 keys, on whole tunes and on their openings."""
    cases = [(song, song.notes[:count]) for song in songs for count in (16, 48, None)]
    rows = np.array([profiles(notes) for _, notes in cases])
    keys = np.eye(24)[[12 * song.minor + song.song.tonic for song, _ in cases]]

    def loss(weights: Floats) -> tuple[float, Floats]:
        logs = log_softmax(np.einsum("mf,ntf->nmt", weights.reshape(2, -1), rows).reshape(-1, 24), axis=1)
        slope = np.einsum("nmt,ntf->mf", (np.exp(logs) - keys).reshape(-1, 2, 12), rows)
        return float(weights @ weights / 2 - (logs * keys).sum()), slope.ravel() + weights

    found: Floats = minimize(loss, np.zeros(2 * 12 * PROFILE_ROWS), jac=True, method="L-BFGS-B").x
    return found.reshape(2, -1)
