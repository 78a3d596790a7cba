import numpy as np
import pytest

from melos_live.formats.praat.textgrid import Interval
from melos_live.hearing import network
from melos_live.hearing.periodicity import EVIDENCE, Periodicity, evidence
from melos_live.hearing.survey import survey
from melos_live.training.hearing import fitting
from melos_live.training.hearing.clips import LabelledClip, syllable_starts
from melos_live.training.hearing.labels import label
from melos_live.training.hearing.singing import lone_note, with_held_vowels
from melos_live.training.hearing.takes import make_take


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


def two_syllables():
    """A second of sound with two words, each a murmur for 100 ms and then a vowel for 200."""
    times, words = np.arange(16000) / 16000, np.array([[0.1, 0.4], [0.6, 0.9]])
    murmur, vowel = ((times % 0.5 > start) & (times % 0.5 < 0.4) for start in (0.1, 0.2))
    sound = np.sin(2 * np.pi * 200 * times) * murmur + 0.9 * np.sin(2 * np.pi * 800 * times) * vowel
    return label(LabelledClip(sound, words[:, 0], words), 200.0 * murmur[::160])


def test_a_nucleus_is_where_the_vowel_starts_not_the_voice():
    assert two_syllables().nuclei == pytest.approx([0.2, 0.7], abs=0.015)


def test_labels_follow_a_clip_that_is_sped_up():
    take = make_take([two_syllables()], 1.25, np.random.default_rng(3))
    speech, past = (
        np.flatnonzero(take.targets[:, column]) for column in (network.SPEECH, network.PAST_SPEECH)
    )
    assert len(speech) == pytest.approx(48, abs=2) and past[0] == speech[0] + network.HINDSIGHT
    spectrum = np.abs(np.fft.rfft(take.samples[speech[0] * 160 : speech[7] * 160], 16000))
    assert (spectrum.argmax(), take.hertz.max()) == pytest.approx((250, 250), abs=3)


@pytest.mark.parametrize("seed", range(4))
def test_a_held_vowel_adds_time_but_no_syllable(seed):
    held = with_held_vowels(two_syllables(), np.random.default_rng(seed))
    assert len(held.samples) == 160 * len(held.hertz) > 16000
    starts = np.flatnonzero(np.diff(held.speech.astype(int)) > 0) + 1
    assert held.onsets == pytest.approx(starts / 100, abs=0.011)
    assert held.nuclei - held.onsets == pytest.approx(0.1, abs=0.015)


@pytest.mark.parametrize("seed", range(4))
def test_a_lone_note_has_the_pitch_that_its_label_says(seed):
    note = lone_note(two_syllables(), np.random.default_rng(seed))
    heard = survey([0.1 * note.samples]).hertz
    assert len(note.onsets) == 1
    assert np.median(np.abs(heard[:-1] - note.hertz)[note.sure]) < 1
