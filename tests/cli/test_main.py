import json
import os
import re
import socket
import subprocess
import sys

import pytest

from melos_live.cli.main import COMMANDS, run
from melos_live.formats.models import shipped


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name, capsys):
    assert run([name, "--help"]) == 0
    assert f"melos {name}" in capsys.readouterr().out


def test_version(capsys):
    assert run(["--version"]) == 0
    assert capsys.readouterr().out.startswith("melos 1.")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["plya"], "Did you mean play?"),
        (["plan", "oui", "--tmepo", "2"], "--tempo"),
        (["plan", "oui", "--tempo"], "--tempo"),
        (["plan", "oui", "--tempo", "nan"], "--tempo: needs a finite number"),
        (["plan", "oui", "--scale-strength", "2"], "--scale-strength: 2 is out of range"),
        (["plan", "oui", "--style", "sermom"], "'sermon'"),
        (["plan", "oui", "--style", "absent.melos"], "absent.melos"),
        (["plan", "oui", "--scale", "absent.scl"], "absent.scl"),
        (["plan", "oui", "--config", "absent.toml"], "absent.toml"),
        (["plan"], "-f FILE"),
        (["plan", "..."], "nothing to say"),
        (["plan", "oui", "-f", "a.txt"], "one or the other"),
        (["plan", "absent.txt"], "Cannot read absent.txt"),
        (["serve", "show.toml"], "--config show.toml"),
        (["play", " "], "nothing to say"),
        (["play", ""], "nothing to say"),
        (["play", "-f", sys.executable], "not a text file"),
        (["play", "-f", "."], "Cannot read ."),
        (["play", "oui", "--midi-clock"], "--midi"),
        (["serve", "--cc", "74=tempo"], "--midi-in"),
        (["serve", "--listen", "99999"], "HOST:PORT"),
        (["serve", "--mqtt", "127.0.0.1:1", "--mqtt-prefix", "a/#"], "topic prefix"),
        (["serve", "--mqtt", "127.0.0.1:1", "--mqtt-prefix", "a/b", "--mqtt-common", "a"], "side by side"),
        (["serve", "--mqtt", "mqtts://127.0.0.1:1", "--mqtt-ca", "absent.pem"], "absent.pem"),
        (["play", "-f", "absent\x1b[2J\n.txt"], "absent [2J .txt"),
        (["play", "oui", "--mode", "tap"], "--midi-in"),
        (["play", "oui", "--osc", "nonsense"], "HOST:PORT"),
        (["play", "oui", "--osc", "1,asci"], "'ascii'"),
        (["serve", "--cc", "74=tempi"], "'tempo'"),
        (["serve", "--cc", "200=tempo"], "0 to 127"),
        (["serve", "--mqtt", "http://a"], "mqtt://"),
        (["serve", "--web", "x"], "--web"),
    ],
)
def test_a_wrong_call_is_one_line_and_status_2(arguments, said, capsys):
    assert run(arguments) == 2
    output = capsys.readouterr()
    assert not output.out and output.err.count("\n") == 1 and said in output.err


def test_a_busy_port_is_one_line_and_status_1(capsys):
    with socket.socket(type=socket.SOCK_DGRAM) as holder:
        holder.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{holder.getsockname()[1]}"
        assert run(["serve", "--listen", address, "--osc", address]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert address in line and "--listen" in line


@pytest.mark.slow
def test_a_damaged_model_is_one_line_and_status_1(tmp_path):
    for path in shipped.MODELS.iterdir():
        if path.name != "fr.npz":
            (tmp_path / path.name).symlink_to(path)
    (tmp_path / "fr.npz").write_bytes(b"PK broken")
    script = (
        "import pathlib, sys; from melos_live import resources;"
        "resources.MODELS = pathlib.Path(sys.argv.pop());"
        "from melos_live.cli.main import main; main()"
    )
    call = [sys.executable, "-c", script, "plan", "oui", "--lang", "fr", tmp_path]
    result = subprocess.run(call, capture_output=True, text=True)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 1 and "fr.npz" in line


@pytest.mark.slow
def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    call = [sys.executable, "-m", "melos_live", "plan", "oui", "--lang", "fr"]
    result = subprocess.run(call, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr) == (0, b"")


def test_a_windows_1252_argument_on_an_ascii_terminal(melos):
    process = melos("plan", "--json", "Un cœur d’été".encode("cp1252"), env={"PYTHONIOENCODING": "ascii"})
    assert process.finish() == 0
    assert process.output[0].isascii() and json.loads(process.output[0])["text"] == "Un cœur d’été"


def test_help_is_grouped_by_topic(capsys):
    assert run(["serve", "--help"]) == 0
    groups = dict(re.findall(r"(?m)^([A-Z][\w, ]+):\n((?:  .*\n)+)", capsys.readouterr().out))
    assert "--bend-range" in groups["MIDI"] and "--level" in groups["Mixer"] and "--link" in groups["Rhythm"]
    assert max(len(re.findall(r"(?m)^  -", rows)) for rows in groups.values()) <= 10


@pytest.mark.slow
def test_a_python_without_the_parser_is_told_which_to_use():
    script = (
        "import sys; from melos_live.cli.main import main;"
        "sys.version_info = (3, 15); sys.modules['ufal'] = None; main()"
    )
    result = subprocess.run([sys.executable, "-c", script, "play", "oui"], capture_output=True, text=True)
    assert result.returncode == 1 and "Python 3.11 to 3.14" in result.stderr
