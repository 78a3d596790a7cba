import numpy as np
import pytest
from scipy.optimize import minimize

from melos_live.contour.dct import midpoints, restore, stylize
from melos_live.prosody.model import SOUNDS
from melos_live.prosody.trajectory import AT_END, AT_START, SEAM_VARIANCE, Trajectory, windows

DURATIONS = np.array([0.12, 0.3, 0.2, 0.16, 0.42])
BOUNDARIES = ["none", "minor", "none", "none", "major"]
SEEN = windows(DURATIONS, BOUNDARIES)
RANDOM = np.random.default_rng(0)
MEANS, VARIANCES = RANDOM.normal(size=len(SEEN.matrix)), RANDOM.uniform(0.1, 2, len(SEEN.matrix))
CALM = np.zeros(len(MEANS))


def cost(flat):
    weights = flat.reshape(-1, 3)
    steps = weights[:-1] @ AT_END - weights[1:] @ AT_START
    return ((SEEN.matrix @ flat - MEANS) ** 2 / VARIANCES).sum() + (steps**2).sum() / SEAM_VARIANCE


def test_the_closed_form_is_what_an_optimiser_finds():
    likeliest, _ = Trajectory(SEEN.matrix, VARIANCES).solve(MEANS, CALM)
    assert likeliest.ravel() == pytest.approx(minimize(cost, np.zeros(15), tol=1e-10).x, abs=1e-4)


@pytest.mark.parametrize(
    ("sound", "syllable", "span"),
    [("major0", 4, (0, 5)), ("major2", 4, (0, 5)), ("minor1", 4, (2, 5)), ("neighbours1", 2, (1, 4))],
)
def test_a_row_is_the_dct_of_the_curve_over_its_span(sound, syllable, span):
    weights = np.random.default_rng(1).normal(size=(5, 3))
    pieces = [restore(weights[at], midpoints(round(DURATIONS[at] * 1000))) for at in range(*span)]
    (row,) = np.flatnonzero((SEEN.sounds == SOUNDS.index(sound)) & (SEEN.syllables == syllable))
    expected = stylize(np.concatenate(pieces), 3)[int(sound[-1])]
    assert SEEN.matrix[row] @ weights.ravel() == pytest.approx(expected, abs=0.03)


def test_one_syllable_is_a_phrase_too():
    seen = windows(np.array([0.2]), ["major"])
    weights = np.array([1.0, -0.5, 0.25])
    ones = np.ones(len(seen.matrix))
    assert Trajectory(seen.matrix, ones).solve(seen.matrix @ weights, 0 * ones)[0][0] == pytest.approx(
        weights
    )
