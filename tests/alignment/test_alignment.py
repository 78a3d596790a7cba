import subprocess
from itertools import accumulate

import numpy as np
import pytest
import soundfile
import soxr

from melos_live.errors import InputError
from melos_live.hearing.alignment.aligner import align
from melos_live.text.phonetics.voicing import render_phones
from melos_live.text.reading import read_sentences
from tests.peers import require
from tests.support.waiting import PATIENCE

RATE = 16_000
TEXT = "The old ship sailed past seven islands, and nobody on board could sleep that night."


@pytest.fixture(scope="module")
def kal(tmp_path_factory):
    """TEXT and its words' ends from Festival, whose voice is cut from a man's, not made by eSpeak."""
    folder = tmp_path_factory.mktemp("festival")
    script = f"""(set! said (utt.synth (Utterance Text "{TEXT}")))
        (utt.save.wave said "a.wav" 'riff) (utt.save.words said "a.words")"""
    subprocess.run([require("festival"), "--pipe"], input=script.encode(), cwd=folder, timeout=PATIENCE)
    ends = [float(line.split()[0]) for line in (folder / "a.words").read_text().splitlines()[1:]]
    return soxr.resample(*soundfile.read(folder / "a.wav"), RATE), np.array(ends)


def word_times(samples, text, rate=RATE):
    """(words, 2): their starts and ends."""
    sentences = list(read_sentences(text))
    times = np.array(align(samples, rate, sentences))
    assert (np.diff(times.ravel()) >= 0).all() and (np.diff(times) > 0).all()
    stops = np.array([*accumulate(len(word.syllables) for one in sentences for word in one.words)])
    return np.column_stack((times[[0, *stops[:-1]], 0], times[stops - 1, 1]))


def share_found(times, ends):
    return np.mean(np.abs(times[:, 1] - ends) <= 0.05)


@pytest.mark.parametrize("rate", [8000, 16_000, 44_100, 96_000])
def test_word_ends_are_found_at_any_rate(kal, rate):
    samples, ends = kal
    assert share_found(word_times(soxr.resample(samples, RATE, rate), TEXT, rate), ends) >= 0.85


@pytest.mark.parametrize(
    "spoil",
    [
        lambda samples: samples * 1e-5,
        lambda samples: np.clip(samples * 10, -1, 1),
        lambda samples: samples + np.random.default_rng(0).normal(0, samples.std() / 10, len(samples)),
    ],
    ids=["quiet", "clipped", "noisy"],
)
def test_a_poor_recording_will_do(kal, spoil):
    samples, ends = kal
    assert share_found(word_times(spoil(samples), TEXT), ends) >= 0.7


def test_a_long_recording_with_a_long_silence_stays_in_step(kal):
    samples, ends = kal
    readings = [np.pad(samples, (0, 20 * RATE * (count == 2))) for count in range(6)]
    starts = np.cumsum([0, *map(len, readings[:-1])]) / RATE
    times = word_times(np.concatenate(readings), " ".join([TEXT] * 6))
    assert share_found(times, np.add.outer(starts, ends).ravel()) >= 0.85


def test_french_pauses_belong_to_no_word():
    text = "Chaque spectateur reçoit quatre bougies"
    (sentence,) = read_sentences(text)
    sounds, middles = [], []
    for word in sentence.words:
        said = render_phones([[(it.phones, it.stress) for it in word.syllables]], "fr")
        # Read at the wrong rate, it is a faster and smaller speaker.
        sound = np.trim_zeros(soxr.resample(np.trim_zeros(said.samples), said.rate * 1.15, RATE))
        middles.append((sum(map(len, sounds)) + len(sound) / 2) / RATE)
        sounds += [sound, np.zeros(RATE // 2)]
    times = word_times(np.concatenate(sounds), text)
    assert times.mean(axis=1) == pytest.approx(middles, abs=0.05)
    assert times[1:, 0] - times[:-1, 1] == pytest.approx([0.5] * 4, abs=0.1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Put a cheap wooden chair by the fire, while we eat our apple pie in peace.", "does not match"),
        ("Good morning to you all.", "does not match"),
        (" ".join([TEXT] * 5), "is too long for"),
        ("...", "has no words"),
    ],
    ids=["other", "short", "long", "empty"],
)
def test_a_wrong_transcript_is_refused(kal, text, cause):
    with pytest.raises(InputError, match=f"The transcript {cause}"):
        word_times(kal[0], text)


@pytest.mark.parametrize("length", [0, 10, RATE])
def test_silence_is_refused(length):
    with pytest.raises(InputError, match="silent"):
        word_times(np.zeros(length), "Oui.")
