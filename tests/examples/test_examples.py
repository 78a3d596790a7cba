"""Each example, run as its own first lines say, with a receiver in place of the loudspeaker."""

import json
import re
import runpy
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import mido
import numpy as np
import pytest
import soundfile

from tests.hearing.voices import babble
from tests.support.waiting import PATIENCE, free_port

EXAMPLES = Path(__file__).parents[2] / "examples"
QUIETLY = Path(__file__).with_name("quietly.py")


@pytest.fixture
def quietly(osc):
    return ["--no-audio", "--osc", osc.address]


@pytest.fixture
def start(osc, tmp_path):
    """Starts a script in an empty folder, with these controls and the receiver as its only port."""

    def start(path, *arguments, **controls):
        keywords = json.dumps(controls | {"osc": osc.address})
        command = [sys.executable, "-X", "utf8", QUIETLY, keywords, EXAMPLES / path, *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, **pipes))
        stack.callback(process.kill)
        return process

    with ExitStack() as stack:
        yield start


def finish(process):
    """A script has to end well, and say nothing on standard error."""
    _, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors.decode()) == (0, "")


def pitches(osc, voice):
    return np.array([message.args[0] for message in osc.at(f"/melos/{voice}/syllable")])


def words(osc, voice="main"):
    return [message.args[0] for message in osc.at(f"/melos/{voice}/word")]


def test_the_readme_lists_every_example():
    listed = re.findall(r"`(?:melos|python) [^`]*?(\d\d_[\w.]+)", (EXAMPLES / "README.md").read_text())
    assert listed == sorted(path.name for path in EXAMPLES.glob("[0-9]*"))


@pytest.mark.parametrize("tuned", [False, True])
def test_first_sound(melos, osc, quietly, tmp_path, tuned):
    show = (EXAMPLES / "01_first_sound.toml").read_text(encoding="utf-8")
    (tmp_path / "show.toml").write_text(
        re.sub(r"# (?=\w+ = )", "", show) if tuned else show, encoding="utf-8"
    )
    assert melos("play", "--config", tmp_path / "show.toml", *quietly).finish() == 0
    osc.wait("/melos/main/done")
    assert len(words(osc)) == 8
    assert all(pitches(osc, "main") % 1 == 0) == tuned


def test_style_morph(melos, osc):
    show = ("--config", "02_style_morph.toml", "--no-audio", "--osc", f"{osc.address},controls")
    assert melos("play", *show, cwd=EXAMPLES).finish() == 0
    osc.wait("/melos/main/done")
    moves = osc.at("/melos/main/morph")
    positions = [message.args[2] for message in moves]
    assert positions == sorted(positions) and positions[0] < 0.5 and positions[-1] == 1
    assert moves[-1].time < osc.at("/melos/main/syllable")[-1].time


def test_canon(osc, start):
    voices = ("bass", "tenor", "alto", "soprano")
    finish(start("03_canon.py", bpm=240))
    osc.wait("/melos/soprano/done")
    entries = [osc.at(f"/melos/{voice}/syllable")[0].time for voice in voices]
    assert entries == sorted(entries) and entries[1] < osc.at("/melos/bass/done")[0].time
    assert all(osc.syllables(voice) == osc.syllables("bass") for voice in voices)
    assert list(pitches(osc, "alto")) == list(pitches(osc, "bass") + 12)


def test_streaming_text(osc, start):
    writer = start("04_streaming_text.py", tempo=1.5)
    written = writer.stdout.readline().decode()
    assert words(osc), "nothing was said until the sentence was whole"
    finish(writer)
    osc.wait("/melos/main/done")
    assert words(osc) == re.findall(r"\w+", written)


def test_call_and_response(melos, osc, quietly, start, tmp_path):
    soundfile.write(tmp_path / "call.wav", babble(key=330, phrases=(8,), lead=2, pause=1)[0], 16000)
    [command] = re.findall(
        r"^    melos (.*)", (EXAMPLES / "05_call_and_response.py").read_text(), re.MULTILINE
    )
    there, back = free_port(socket.SOCK_DGRAM), free_port(socket.SOCK_DGRAM)
    assert start("05_call_and_response.py", there, back).stdout.readline().startswith(b"Your turn")
    ports = ("--listen", there, "--osc", back, "--microphone-file", tmp_path / "call.wav")
    melos(*command.split(), *quietly, *ports, "--range", 0.3)
    osc.wait("/melos/main/done")
    assert words(osc) == ["Is", "that", "so"]
    assert np.median(pitches(osc, "main")) == pytest.approx(64, abs=3)


def test_a_song(osc, start, tmp_path):
    finish(start("07_a_song.py", tempo=4))
    osc.wait("/melos/main/done")
    saved = [message.note for message in mido.MidiFile(tmp_path / "song.mid") if message.type == "note_on"]
    assert saved == list(pitches(osc, "main")) and saved[-2:] == [61, 62]
    assert words(osc)[7:16] == ["begin", "to", "lift"] * 3
    assert "<text>boats</text>" in (tmp_path / "song.musicxml").read_text(encoding="utf-8")


def test_a_recording(osc, start, tmp_path):
    soundfile.write(tmp_path / "memo.wav", babble(key=220, phrases=(6,), lead=0.5, pause=0.5)[0], 16000)
    finish(start("09_a_recording.py", "memo.wav", tempo=2))
    osc.wait("/melos/main/done", 3)
    spoken, tune, backwards = pitches(osc, "main").reshape(3, -1)
    assert np.median(spoken) == pytest.approx(57, abs=2) and set(tune % 12) <= {9, 11, 0, 2, 4, 5, 7}
    assert list(backwards) == list(tune[::-1])


def test_a_piece(melos, osc, quietly, tmp_path, monkeypatch):
    soundfile.write(tmp_path / "memo.wav", babble(key=220, phrases=(6, 7), lead=0.5, pause=0.6)[0], 16000)
    monkeypatch.chdir(tmp_path)
    piece = runpy.run_path(str(EXAMPLES / "10_a_piece" / "make.py"))["make"]("memo.wav")
    voice, strings = (
        [it.note for it in track if it.type == "note_on"] for track in mido.MidiFile("piece.mid").tracks
    )
    assert len(voice) > 30 and strings == [note + 12 for note in voice]
    score = Path("piece.musicxml").read_text(encoding="utf-8")
    assert score.count("<part id") == 2 and "<per-minute>" in score
    sound, rate = soundfile.read("piece.wav")
    assert len(sound) > 15 * rate and np.abs(sound).max() > 0.05
    melos("play", *piece, *quietly, cwd=tmp_path)
    osc.wait("/melos/strings/syllable", 10)
    assert pitches(osc, "strings")[:8] == pytest.approx(pitches(osc, "main")[:8] + 12, abs=0.01)


def test_frozen_phrase(osc, start):
    piece = start("08_frozen_phrase.py", bpm=280, tempo=2, variation=0)
    osc.wait("/melos/main/rest", 5)
    finish(piece)
    osc.wait("/melos/main/done")
    turns = pitches(osc, "main").reshape(-1, 7)
    assert len(turns) == 10 and list(turns[0]) == list(turns[1]) and any(turns[0] % 1)
    for turn, chord in zip(turns[4:], [{2, 5, 9}, {10, 2, 5}, {7, 10, 2}, {9, 1, 4}], strict=False):
        # A slow machine may send the chord just after the turn has begun.
        assert set(turn[2:] % 12) <= chord
    velocities = np.array([message.args[2] for message in osc.at("/melos/main/syllable")]).reshape(-1, 7)
    assert all(velocities[-1] < velocities[0])


def test_a_choir(melos, osc, quietly):
    assert melos("play", "--config", EXAMPLES / "11_a_choir.toml", *quietly, "--bpm", 300).finish() == 0
    osc.wait("/melos/bass/done")
    osc.wait("/melos/harmony")
    assert words(osc, "alto") == words(osc, "bass") == words(osc)
    assert all(pitches(osc, "main") >= pitches(osc, "alto"))
    assert pitches(osc, "harp")[-1] % 12 == pitches(osc, "bass")[-1] % 12 == 7
