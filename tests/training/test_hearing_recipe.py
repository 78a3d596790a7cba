import numpy as np
import pytest

from melos_live.formats.praat.textgrid import Interval
from melos_live.hearing import network
from melos_live.hearing.periodicity import EVIDENCE, Periodicity, evidence
from melos_live.training.hearing import fitting
from melos_live.training.hearing.clips import LabelledClip, syllable_starts
from melos_live.training.hearing.takes import Labelled, make_take


def assert_gradients(weights, gradients, loss):
    for name, values in weights.items():
        for index in np.ndindex(values.shape):
            values[index] += 1e-6
            above = loss()
            values[index] -= 1e-6
            assert gradients[name][index] == pytest.approx((above - loss()) / 1e-6, abs=1e-4), name


def doubles(weights):
    return {name: values.astype(float) for name, values in weights.items()}


def test_the_pitch_gradients_are_the_numeric_ones():
    random = np.random.default_rng(0)
    weights, seen = doubles(fitting.new_pitch_weights(random, 3, 4)), random.normal(size=(2, 5, 3))
    wanted = np.eye(5)[[1, 3]]
    gradients = fitting.pitch_gradients(weights, seen, wanted)
    assert_gradients(
        weights, gradients, lambda: -(wanted * np.log(fitting.pitch_odds(weights, seen))).sum() / 2
    )


def test_the_recurrent_gradients_are_the_numeric_ones():
    random = np.random.default_rng(0)
    weights, inputs = doubles(fitting.new_recurrent_weights(random, 3, 3)), random.normal(size=(5, 1, 3))
    targets = random.integers(-1, 2, (5, 1, network.OUTPUTS))

    def loss():
        state, total = np.zeros(3), 0.0
        for frame, wanted in zip(inputs[:, 0], targets[:, 0], strict=True):
            drive = fitting.input_layer(weights, frame) @ weights["gates"] + weights["gate_bias"]
            state = fitting.recur(weights, drive, state)[0]
            chances = fitting.sigmoid(state @ weights["out"] + weights["out_bias"])
            total -= np.log(np.where(wanted, chances, 1 - chances))[wanted >= 0].sum()
        return total / 5

    assert_gradients(
        weights, fitting.recurrent_gradients(weights, inputs, targets, np.zeros((1, 3)))[0], loss
    )


def test_the_ear_runs_the_networks_that_are_trained():
    random = np.random.default_rng(0)
    weights = fitting.new_pitch_weights(random, EVIDENCE, 4) | fitting.new_recurrent_weights(random, 3, 5)
    weights = {name: random.normal(size=each.shape).astype(np.float32) for name, each in weights.items()}
    periodicity = Periodicity()
    periodicity.measure(*random.random((2, 1539), np.float32) * np.float32([[1], [0.1]]))
    odds, highest = network.PitchScorer(weights).odds(periodicity.curves)
    expected = fitting.pitch_odds(weights, evidence(periodicity.curves[None]))[0]
    assert [*odds, highest] == pytest.approx([*expected, expected.max()], abs=1e-4)

    recurrent, state = network.Recurrent(weights), np.zeros(5)
    for frame in random.random((4, 3), np.float32):
        drive = fitting.input_layer(weights, frame) @ weights["gates"] + weights["gate_bias"]
        state = fitting.recur(weights, drive, state)[0]
        chances = fitting.sigmoid(state @ weights["out"] + weights["out_bias"])
        assert recurrent.step(frame) == pytest.approx(chances, abs=1e-4)


@pytest.mark.parametrize(
    ("word", "starts"), [("EH1 K S T R AH0", [0, 2]), ("S IH1 NG ER0", [0, 3]), ("K EY1 AA0 S", [0, 2])]
)
def test_syllables_take_the_longest_legal_onset(word, starts):
    assert syllable_starts([Interval(i, i + 1, phone) for i, phone in enumerate(word.split())]) == starts


def test_labels_follow_a_clip_that_is_sped_up():
    times = np.arange(16000) / 16000
    word = np.array([[0.4, 0.8]])
    clip = LabelledClip(np.sin(2 * np.pi * 200 * times) * (np.abs(times - 0.6) < 0.2), word[:, 0], word, word)
    voiced = np.abs(np.arange(101) - 60) < 20
    take = make_take([Labelled(clip, 200.0 * voiced, 1.0 * voiced)], 1.25, np.random.default_rng(3))
    speech, past = (
        np.flatnonzero(take.targets[:, column]) for column in (network.SPEECH, network.PAST_SPEECH)
    )
    assert len(speech) == pytest.approx(32, abs=1) and past[0] == speech[0] + network.HINDSIGHT
    spectrum = np.abs(np.fft.rfft(take.samples[speech[0] * 160 : speech[-1] * 160], 16000))
    assert (spectrum.argmax(), take.hertz.max()) == pytest.approx((250, 250), abs=1)
