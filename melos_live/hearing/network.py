"""The two small networks of the ear: one scores pitches, and a recurrent one (a GRU) follows the speech."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from melos_live.errors import MelosError
from melos_live.hearing.periodicity import BINS, GATHER
from melos_live.hearing.spectra import Singles
from melos_live.resources import MODELS

Weights = Mapping[str, Singles]

FORMAT = 2
MODEL_NAME = "hearing.npz"

# The recurrent network's outputs. The first four are about the present frame, the others about the one
# HINDSIGHT frames ago, which it knows better. NUCLEUS is a pulse just after a syllable reaches its vowel.
VOICED, ONSET, SPEECH, NUCLEUS, PAST_ONSET, PAST_SPEECH, PAST_VOWEL = range(7)
OUTPUTS = 7
HINDSIGHT = 15

_ZERO, _HALF = np.array(0, np.float32), np.array(0.5, np.float32)  # numpy converts a plain number each time
_NAMES = (
    "pitch_in",
    "pitch_bias",
    "pitch_out",
    "in",
    "in_bias",
    "gates",
    "gate_bias",
    "loop",
    "out",
    "out_bias",
)


@cache
def load_weights(path: Path = MODELS / MODEL_NAME) -> Weights:
    try:
        with path.open("rb") as file, np.load(file) as archive:
            if archive["format"] != FORMAT:
                raise ValueError("another format")
            return {name: archive[name].astype(np.float32) for name in _NAMES}
    except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
        raise MelosError(
            f"The hearing model {path} is missing or damaged. Install Melos Live again."
        ) from error


class PitchScorer:
    """One hidden layer, whose weights all bins share."""

    def __init__(self, weights: Weights) -> None:
        self._in, self._out = np.vstack((weights["pitch_in"], weights["pitch_bias"])), weights["pitch_out"]
        self._ones = np.ones(BINS, np.float32)

    def odds(self, curves: Singles) -> tuple[Singles, float]:
        """The chance of each bin, and the highest of them."""
        hidden = curves[GATHER].dot(self._in)
        scores = np.maximum(hidden, _ZERO, out=hidden).dot(self._out)
        odds = np.exp(scores - scores[scores.argmax()])
        total = odds.dot(self._ones)
        return odds / total, 1 / float(total)


class Recurrent:
    """The GRU of `training.hearing.fitting`, a frame at a time. A 1 after each layer carries the bias."""

    def __init__(self, weights: Weights) -> None:
        size = len(weights["loop"])
        # A sigmoid is (1 + tanh(x / 2)) / 2, and the inner halving is done here.
        halves = np.repeat(np.array([0.5, 0.5, 1], np.float32), size)
        self._in, self._in_bias, self._loop = weights["in"], weights["in_bias"], weights["loop"] * halves
        self._gates = np.vstack((weights["gates"], weights["gate_bias"])) * halves
        self._out = np.vstack((weights["out"], weights["out_bias"])) / 2
        self._hidden_and_one, self._state_and_one = np.zeros((2, size + 1), np.float32)
        self._hidden_and_one[-1] = self._state_and_one[-1] = 1
        self._hidden, self._state = self._hidden_and_one[:-1], self._state_and_one[:-1]
        self._size = size

    def step(self, inputs: Singles) -> list[float]:
        """The chance of each output."""
        size, state = self._size, self._state
        np.maximum(inputs.dot(self._in) + self._in_bias, _ZERO, out=self._hidden)
        drive, feedback = self._hidden_and_one.dot(self._gates), state.dot(self._loop)
        gates = np.tanh(drive[:-size] + feedback[:-size]) * _HALF + _HALF
        candidate = np.tanh(drive[-size:] + gates[size:] * feedback[-size:])
        np.add(candidate, gates[:size] * (state - candidate), state)
        return [0.5 + 0.5 * each for each in np.tanh(self._state_and_one.dot(self._out)).tolist()]
