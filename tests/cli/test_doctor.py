import getpass
import os
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from melos_live.cli import checkup
from melos_live.cli.commands import doctor
from melos_live.errors import MelosError
from melos_live.formats.show.values import Osc

ROWS = [
    "System",
    "Libraries",
    "Text",
    "Sound out",
    "Sound in",
    "MIDI",
    "Ports",
    "Natural voice",
    "Recogniser",
]


@pytest.mark.parametrize("kind", [socket.SOCK_DGRAM, socket.SOCK_STREAM])
def test_a_port_in_use_is_named_with_its_option(kind):
    with socket.socket(type=kind) as other:
        other.bind(("127.0.0.1", 0))
        if kind == socket.SOCK_STREAM:
            other.listen()
        number = other.getsockname()[1]
        with pytest.raises(MelosError, match=f"{number}, for OSC, is taken: give --listen another"):
            checkup.ports({"OSC": (kind, number, "--listen")})
    assert checkup.ports({"OSC": (kind, number, "--listen")}) == f"{number} is free for OSC"


def test_it_tries_the_port_that_serve_takes():
    assert Osc().listen == f"127.0.0.1:{checkup.PORTS['OSC'][1]}"


def test_the_microphone_is_found_and_not_opened(monkeypatch):
    card = {"index": 0, "hostapi": 0, "name": "Mic", "max_input_channels": 1, "default_samplerate": 48000}
    # It has nothing with which to open a stream.
    sounddevice = SimpleNamespace(
        query_devices=lambda: [card],
        query_hostapis=lambda _: {"name": "ALSA"},
        default=SimpleNamespace(device={"input": 0}),
    )
    monkeypatch.setitem(sys.modules, "sounddevice", sounddevice)
    assert checkup.sound_in().startswith("Mic (ALSA, 48000 Hz)")


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        (r"no 'C:\\Users\\José Dvořák\\a.dll'", r"no 'C:\Users\USER\a.dll'"),
        (r"in C:\USERS\JOSDVO~1\AppData", r"in C:\USERS\USER\AppData"),
        ("in /Users/other/Music and /media/jose/disk", "in /Users/USER/Music and /media/USER/disk"),
        (f"in {Path('/srv/people/j.d')}{os.sep}cache", f"in ~{os.sep}cache"),
        ("refused hf_abcdef and s3cret-word", "refused *** and ***"),
    ],
)
def test_names_and_secrets_are_taken_out(line, shown, monkeypatch):
    monkeypatch.setenv("HF_TOKEN", "hf_abcdef")
    monkeypatch.setenv("MELOS_MQTT_PASSWORD", "s3cret-word")
    monkeypatch.setattr(getpass, "getuser", lambda: "jose")
    monkeypatch.setattr(Path, "home", lambda: Path("/srv/people/j.d"))
    assert doctor.anonymous(line) == shown


def test_a_library_that_lacks_the_runtime_gets_that_cure(monkeypatch):
    failure = ImportError("DLL load failed while importing soxr_ext: Module not found.")
    monkeypatch.setattr(checkup, "importlib", SimpleNamespace(import_module=MagicMock(side_effect=failure)))
    with pytest.raises(MelosError, match=r"not found\. Install Microsoft's Visual C"):
        checkup.library("soxr")


@pytest.mark.slow
def test_a_check_that_hangs_is_given_up(monkeypatch):
    monkeypatch.setattr(doctor, "_SECONDS", 0.5)
    assert "more than 0.5 seconds" in str(doctor._outcome(partial(time.sleep, 600)))


@pytest.mark.slow
def test_it_gives_every_row_though_libraries_fail_or_crash(tmp_path):
    (tmp_path / "numpy.py").write_text("import os; raise ImportError(os.environ['MELOS_WEB_TOKEN'])")
    (tmp_path / "sounddevice.py").write_text("import os; os._exit(139)")
    # Ports are the system's to choose here, since 9000 and 8000 may be someone's.
    program = (
        "from melos_live.cli import checkup, main\n"
        "checkup.PORTS = {title: (kind, 0, it) for title, (kind, _, it) in checkup.PORTS.items()}\n"
        "main.main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, "doctor"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONPATH": str(tmp_path), "MELOS_WEB_TOKEN": "the-token-of-the-page"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert list(dict.fromkeys(line[:14].strip() for line in done.stdout.splitlines())) == ROWS
    assert "NO  numpy: ***. Run: pip install --force-reinstall numpy" in done.stdout
    assert "Sound out     NO  No answer" in done.stdout and "the-token" not in done.stdout


@pytest.mark.slow
def test_other_commands_do_not_load_it():
    program = "import sys; from melos_live.cli.main import run; run(['styles']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], cwd=Path(__file__).parents[2])
    assert b"commands.styles" in modules and b"doctor" not in modules and b"checkup" not in modules
