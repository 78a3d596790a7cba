import json
import shutil

import numpy as np
import pytest

from melos_live.cli.main import run
from melos_live.formats.audio import read_audio, write_audio
from melos_live.formats.models.style_file import load_style
from melos_live.formats.praat.textgrid import Interval, write_textgrid
from melos_live.hearing.world import has_world
from tests.peers import missing

LINES = [
    "The old man walked down the road, and the children followed him.",
    "Nobody in the village remembered when the mill had been built.",
    "We waited all morning for a letter from your brother.",
]


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """The speaking voice at key 55 stands in for a person."""
    if not has_world():
        missing("pyworld is not installed")
    folder = tmp_path_factory.mktemp("takes")
    for number, line in enumerate(LINES):
        options = ["--sound", "speech", "--key", "55", "--seed", "1"]
        for suffix in ("wav", "TextGrid"):
            assert run(["render", line, *options, "-o", str(folder / f"take{number}.{suffix}")]) == 0
        (folder / f"take{number}.txt").write_text(line, encoding="utf-16")
    return folder


def copied(recorded, tmp_path, *left_out):
    return shutil.copytree(recorded, tmp_path / "takes", ignore=shutil.ignore_patterns(*left_out))


@pytest.mark.parametrize("left_out", [("*.TextGrid",), ("*.txt",), ("*.TextGrid", "*.txt")])
@pytest.mark.slow
def test_a_style_is_learned_and_plays(recorded, tmp_path, capsys, left_out):
    folder, style = copied(recorded, tmp_path, *left_out), tmp_path / "my voice.melos"
    (folder / "broken.wav").write_bytes(b"not sound")
    assert run(["train", str(folder), "-o", str(style)]) == 0
    errors = capsys.readouterr().err
    assert "Skipped broken.wav" in errors
    assert ("only key, range, rate" in errors) == (len(left_out) == 2)
    assert load_style(style).key == pytest.approx(55, abs=1.5)
    assert run(["plan", LINES[0], "--json", "--style", str(style)]) == 0
    assert json.loads(capsys.readouterr().out)["style"] == {"my-voice": 1.0}


def test_silence_gives_no_style_and_keeps_the_old_one(tmp_path, capsys):
    write_audio(tmp_path / "quiet.wav", np.zeros(16_000), 16_000)
    (tmp_path / "me.melos").write_text("old")
    assert run(["train", str(tmp_path), "-o", str(tmp_path / "me.melos")]) == 2
    assert "Too little speech" in capsys.readouterr().err
    assert (tmp_path / "me.melos").read_text() == "old"


def test_a_recording_is_never_overwritten_by_the_style(tmp_path, capsys):
    (tmp_path / "take.wav").write_bytes(b"precious")
    assert run(["train", str(tmp_path), "-o", str(tmp_path / "take.wav")]) == 2
    assert "is not a style" in capsys.readouterr().err


def test_styles_says_which_are_borrowed(capsys):
    assert run(["styles", "--json"]) == 0
    borrowed = {style["name"]: style["borrowed_in"] for style in json.loads(capsys.readouterr().out)}
    assert borrowed["neutral"] == [] and "en" in borrowed["sermon"] and "fr" not in borrowed["sermon"]


def test_evaluate_without_a_corpus_says_what_it_needs(tmp_path, capsys):
    assert run(["evaluate", str(tmp_path)]) == 2
    assert "rhapsodie/" in capsys.readouterr().err


def test_evaluate_asks_for_its_folder_unless_the_released_default_is_there(tmp_path, capsys, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    assert run(["evaluate"]) == 2
    message = capsys.readouterr().err
    assert "melos evaluate DATA" in message and "shared" not in message
    (tmp_path / "shared" / "data").mkdir(parents=True)
    assert run(["evaluate"]) == 2
    assert "shared" in capsys.readouterr().err


@pytest.mark.slow
def test_a_long_recording_is_learned_from_the_sentences_of_its_textgrid(recorded, tmp_path, capsys):
    sounds, sentences, time = [], [], 0.0
    for number, line in enumerate(LINES):
        samples, rate = read_audio(recorded / f"take{number}.wav")
        sentences.append(Interval(time, time + len(samples) / rate, line))
        sounds += [samples, np.zeros(3 * rate * number)]
        time = sentences[-1].end + 3 * number
    write_audio(tmp_path / "talk.flac", np.concatenate(sounds), rate)
    write_textgrid(
        tmp_path / "talk.TextGrid",
        time + 20,
        {"Ann": [*sentences, Interval(time + 9, time + 12, "Too late.")]},
        {},
    )
    (tmp_path / "cover.jpg").write_bytes(b"")
    assert run(["train", str(tmp_path), "-o", str(tmp_path / "me.melos")]) == 0
    errors = capsys.readouterr().err
    assert "cover.jpg" in errors and errors.count("Skipped talk.flac from") == 1 and "only key" not in errors
    assert load_style(tmp_path / "me.melos").key == pytest.approx(55, abs=1.5)
