"""What a model, in a style, expects of the sound of a phrase's syllables."""

from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.model import SOUNDS, Model
from melos_live.prosody.styles.regression import regressors
from melos_live.prosody.styles.transform import Transform
from melos_live.text.contexts.rows import Contexts


@dataclass(frozen=True, slots=True)
class Distributions:
    """`means` and `variances` (syllables, SOUNDS) are the average model's. The style adds `shifts`."""

    means: Floats
    variances: Floats
    shifts: Floats

    def adapted(self, sound: int) -> Floats:
        return self.means[:, sound] + self.shifts[:, sound]


def distributions(model: Model, transform: Transform, contexts: Contexts) -> Distributions:
    predicted = model.sounds.predict(contexts)
    means, variances = predicted[:, : len(SOUNDS)], np.maximum(predicted[:, len(SOUNDS) :], 1e-3)
    return Distributions(means, variances, regressors(contexts, means) @ transform.regression)
