import json

import numpy as np
import pytest
import soundfile

from melos_live.cli.main import run
from melos_live.contour.units import to_pitch
from melos_live.formats.performance import read_performance
from melos_live.formats.praat.textgrid import read_tiers
from tests.hearing.voices import babble

SOUND, STARTS, TUNE = babble(22050, phrases=(4, 3))
WORDS = "Da di do da, di do dà."


@pytest.fixture
def recording(tmp_path):
    soundfile.write(tmp_path / "voice.wav", np.outer(SOUND, [1, -1]), 22050)
    return str(tmp_path / "voice.wav")


def analyzed(capsys, *arguments):
    assert run(["analyze", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(("options", "world"), [([], True), (["--live-tracker"], True), ([], False)])
def test_json_holds_syllables_pitch_and_tones(capsys, monkeypatch, recording, options, world):
    if not world:
        monkeypatch.setattr("melos_live.hearing.analysis.has_world", lambda: False)
    document = analyzed(capsys, recording, *options)
    syllables, hertz = document["syllables"], document["f0"]["hertz"]
    assert [syllable["start"] for syllable in syllables] == pytest.approx(STARTS, abs=0.07)
    assert [syllable["pitch"] for syllable in syllables] == pytest.approx(
        to_pitch(TUNE(STARTS + 0.13)), abs=0.6
    )
    assert [index for index, syllable in enumerate(syllables) if syllable["boundary"] == "major"] == [3, 6]
    assert (document["f0"]["step"], len(hertz)) == (0.01, pytest.approx(len(SOUND) / 220.5, abs=1.01))
    assert (hertz[10], hertz[55]) == (0, pytest.approx(TUNE(0.55), rel=0.01))
    for tone in document["intsint"]["tones"]:
        assert tone["target"] == pytest.approx(to_pitch(TUNE(tone["time"])), abs=1)


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_transcript_names_the_syllables(capsys, recording, tmp_path, encoding):
    (tmp_path / "voice.txt").write_bytes(WORDS.encode(encoding))
    document = analyzed(capsys, recording, "--text", tmp_path / "voice.txt", "--lang", "fr")
    assert document["text"] == analyzed(capsys, recording, "--text", WORDS, "--lang", "fr")["text"] == WORDS
    assert [syllable["text"] for syllable in document["syllables"]] == [
        "Da",
        "di",
        "do",
        "da",
        "di",
        "do",
        "dà",
    ]
    assert document["syllables"][3]["boundary"] == "major"


def test_what_it_writes_can_be_read_and_played(recording, tmp_path):
    names = ("a.json", "a.prozed", "a.TextGrid")
    assert run(["analyze", recording, *(f"--output={tmp_path / name}" for name in names)]) == 0
    exact, notated = (read_performance(tmp_path / name).syllables for name in names[:2])
    assert [syllable.start for syllable in notated] == pytest.approx([s.start for s in exact], abs=0.006)
    assert [syllable.pitch for syllable in notated] == pytest.approx([s.pitch for s in exact], abs=1)
    assert read_tiers(tmp_path / "a.TextGrid")


@pytest.mark.parametrize("name", ["voice.wav", "voice.prozed"])
def test_a_recording_and_its_notation_are_performed(melos, osc, recording, tmp_path, name):
    assert run(["analyze", recording, "-o", str(tmp_path / "voice.prozed")]) == 0
    play = melos("play", tmp_path / name, "--no-audio", "--osc", osc.address)
    assert (play.finish(), play.errors) == (0, [])
    osc.wait("/melos/main/done")
    pitches = [message.args[0] for message in osc.at("/melos/main/syllable")]
    assert pitches == pytest.approx(to_pitch(TUNE(STARTS + 0.13)), abs=1.5)


def test_the_table_has_a_row_for_each_syllable(capsys, recording):
    assert run(["analyze", recording]) == 0
    _, *rows, summary = capsys.readouterr().out.splitlines()
    assert len(rows) == 7 and summary.startswith("7 syllables")


@pytest.mark.parametrize("length", [1, 8000])
def test_silence_has_no_syllables_and_nothing_to_write(capsys, tmp_path, length):
    soundfile.write(path := tmp_path / "silence.wav", np.zeros(length), 8000)
    document = analyzed(capsys, path)
    assert document["syllables"] == [] and not any(document["f0"]["hertz"])
    assert run(["analyze", str(path), "-o", str(tmp_path / "a.mid")]) == 2
    assert run(["analyze", str(path), "--text", "Hello"]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 2


def test_the_recording_is_never_overwritten(capsys, recording):
    assert run(["analyze", recording, "-o", recording]) == 2
    assert "the recording itself" in capsys.readouterr().err
