"""Whisper itself finds words in speech, and none in anything else."""

import json

import numpy as np
import pytest

import melos_live
from melos_live.recognition import files
from melos_live.sound.offline import sound_blocks
from tests.support.speech import RATE, recording, spoken

ONE, TWO = "Good morning, how are you today?", "Thank you very much for the music."


@pytest.fixture
def model(whisper):
    from melos_live.recognition.whisper import Whisper

    return Whisper(whisper)


def test_once_fetched_it_needs_no_network(whisper, monkeypatch):
    monkeypatch.setattr("huggingface_hub.hf_hub_download", lambda *_, **__: pytest.fail("it downloaded"))
    assert files.fetch("base") == whisper == files.fetch(str(whisper))


@pytest.mark.parametrize(
    ("language", "text", "word"),
    [
        ("es", "Buenos días, muchas gracias por la música.", "días"),
        ("it", "Buongiorno, grazie mille per la musica.", "grazie"),
    ],
)
def test_it_finds_the_language_unless_it_is_told(model, language, text, word):
    said = model.words(sound := spoken(text, language))
    assert said.language == language and word in said.text
    assert model.words(sound, "en").language != language


def test_silence_noise_and_music_give_no_words(model):
    tune = melos_live.plan("Twinkle, twinkle, little star, how I wonder", scale="C major", key=64, seed=1)
    music = [np.concatenate(list(sound_blocks(tune, RATE, sound))) for sound in ("pluck", "bell", "pad")]
    for sound in (np.zeros(RATE), np.random.default_rng(1).normal(0, 0.1, 3 * RATE), *music):
        assert model.words(sound).text == ""


def test_a_recording_needs_no_transcript(whisper, melos, tmp_path):
    file = recording(tmp_path / "talk.wav", 0.3, spoken(ONE), 2, spoken(TWO), 0.3)
    offline = {"HF_HUB_OFFLINE": "1"}
    analysis = melos("analyze", file, "--recognise", "--json", "-o", tmp_path / "a.musicxml", env=offline)
    assert analysis.finish() == 0, analysis.errors
    plan = json.loads("".join(analysis.output))
    assert "morning" in plan["text"] and "very much" in plan["text"] and plan["language"] == "en"
    assert "<text>much</text>" in (tmp_path / "a.musicxml").read_text("utf-8")
    phrases = melos("phrases", file, "--recognise", "--json", env=offline)
    assert phrases.finish() == 0, phrases.errors
    assert any("very much" in row["text"] for row in json.loads("".join(phrases.output)))
