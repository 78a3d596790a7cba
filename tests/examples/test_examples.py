"""Each example, run as its own first lines say, with a receiver in place of the loudspeaker."""

import re
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import soundfile

from tests.hearing.voices import babble
from tests.support.waiting import PATIENCE

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def quietly(osc):
    return ["--no-audio", "--osc", osc.address]


@contextmanager
def script(name, *options):
    """Leaving it interrupts the script, which has to end well and say nothing on standard error."""
    command = [sys.executable, "-B", name, *map(str, options)]
    # A shell makes a background job ignore Ctrl-C, and the script would inherit that and never end.
    interruptible = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=EXAMPLES, preexec_fn=interruptible, **pipes) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=PATIENCE)
        assert (process.returncode, errors) == (0, b"")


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


def test_canon(osc, quietly):
    voices = ("bass", "tenor", "alto", "soprano")
    with script("03_canon.py", *quietly, "--bpm", 240) as canon:
        canon.wait(PATIENCE)
    osc.wait("/melos/soprano/done")
    entries = [osc.at(f"/melos/{voice}/syllable")[0].time for voice in voices]
    assert entries == sorted(entries) and entries[1] < osc.at("/melos/bass/done")[0].time
    assert all(osc.syllables(voice) == osc.syllables("bass") for voice in voices)
    assert list(pitches(osc, "alto")) == list(pitches(osc, "bass") + 12)


def test_streaming_text(osc, quietly):
    with script("04_streaming_text.py", *quietly, "--tempo", 1.5) as writer:
        written = writer.stdout.readline().decode()
        assert words(osc), "nothing was said until the sentence was whole"
        writer.wait(PATIENCE)
    assert words(osc) == re.findall(r"\w+", written)


def test_call_and_response(osc, quietly, tmp_path):
    soundfile.write(tmp_path / "call.wav", babble(key=330, phrases=(8,), lead=2, pause=1)[0], 16000)
    with script(
        "05_call_and_response.py", *quietly, "--microphone-file", tmp_path / "call.wav", "--range", 0.3
    ):
        osc.wait("/melos/main/done")
    assert words(osc) == ["Is", "that", "so"]
    assert np.median(pitches(osc, "main")) == pytest.approx(64, abs=3)


def test_the_engine_in_a_script():
    with script("07_engine.py") as process:
        lines = [line.split() for line in process.stdout.read().decode().splitlines()]
        process.wait(PATIENCE)
    assert [line[-1] for line in lines if line[0] == "echo"] == ["The", "tide", "comes", "in"]
    assert lines[0][0] == "main" and all(float(line[1]) % 12 in (0, 2, 4, 5, 7, 9, 11) for line in lines)


def test_frozen_phrase(osc, quietly):
    with script("08_frozen_phrase.py", *quietly, "--bpm", 280, "--tempo", 2, "--variation", 0) as piece:
        osc.wait("/melos/main/rest", 5)
        piece.wait(PATIENCE)
    osc.wait("/melos/main/done")
    turns = pitches(osc, "main").reshape(-1, 7)
    assert len(turns) == 10 and list(turns[0]) == list(turns[1]) and any(turns[0] % 1)
    for turn, chord in zip(turns[4:], [{2, 5, 9}, {10, 2, 5}, {7, 10, 2}, {9, 1, 4}], strict=False):
        # A slow machine may send the chord just after the turn has begun.
        assert set(turn[2:] % 12) <= chord
    velocities = np.array([message.args[2] for message in osc.at("/melos/main/syllable")]).reshape(-1, 7)
    assert all(velocities[-1] < velocities[0])


def test_installation_by_the_units_own_command(melos, mosquitto, osc, quietly):
    folder = EXAMPLES / "06_installation"
    [command] = re.findall(r"^ExecStart=(.*)", (folder / "melos.service").read_text(), re.MULTILINE)
    [(topic, payload)] = re.findall(r"mosquitto_pub -t (\S+) -m (\S+)", (folder / "show.toml").read_text())
    broker = mosquitto()
    sensor = broker.watch()
    show = melos(
        *shlex.split(command)[1:], *quietly, "--mqtt", broker.url, "--listen", "127.0.0.1:0", cwd=folder
    )
    assert b"online" in sensor.wait("gallery/status")[0]
    osc.wait("/melos/door/done")
    greeting = words(osc, "door")
    sensor.publish(topic, "OFF")
    sensor.publish(topic, payload)
    osc.wait("/melos/door/done", 2)
    assert words(osc, "door") == greeting * 2
    assert words(osc, "wall")[:3] == ["Les", "sanglots", "longs"]
    assert (show.close(), show.errors) == (0, [])
    assert b"offline" in sensor.wait("gallery/status", 2)[-1]
