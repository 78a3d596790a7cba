"""What a model, in a style, expects of the sound of a phrase's syllables."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.model import SOUNDS, Model
from melos_live.prosody.styles.regression import regressors
from melos_live.prosody.styles.transform import ADAPTED, Transform
from melos_live.prosody.tunes import TunedForest, tune_shifts
from melos_live.text.contexts.rows import Contexts


@dataclass(frozen=True, slots=True)
class Distributions:
    """`means` and `variances` (syllables, SOUNDS) are those of the average model's statement.

    The sentence's tune and the style add `shifts`.
    """

    means: Floats
    variances: Floats
    shifts: Floats

    def adapted(self, sound: int) -> Floats:
        return self.means[:, sound] + self.shifts[:, sound]


def distributions(model: Model, transform: Transform, contexts: Contexts) -> Distributions:
    means, variances, tune, inputs = _average(model.sounds, contexts.tobytes(), len(contexts))
    return Distributions(means, variances, tune + inputs @ transform.regression)


# A moving fader plans the same phrases again and again, and no style changes this part.
@lru_cache(128)
def _average(sounds: TunedForest, packed: bytes, syllables: int) -> tuple[Floats, Floats, Floats, Floats]:
    contexts = np.frombuffer(packed, np.uint8).reshape(syllables, -1)
    predicted = sounds.forest.predict(contexts)
    means = predicted[:, : len(SOUNDS)]
    tune = tune_shifts(sounds.tunes, contexts, means)
    inputs = regressors(contexts, means[:, : len(ADAPTED)] + tune)
    return means, np.maximum(predicted[:, len(SOUNDS) :], 1e-3), tune, inputs
