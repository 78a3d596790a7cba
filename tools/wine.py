"""This script installs Melos Live under Wine as a Windows user would, then plays, serves and tests it there.

python tools/wine.py                       everything, from a fresh install
python tools/wine.py serve                 one step, on the checkout's present files
python tools/wine.py test -k takes         the same, with arguments for pytest

Run it on x86-64 Linux, when the platform code or the dependencies change. It needs `wine`, `micromamba` and
the `bench` extra, and keeps about 4 GB in its folder for the next run.

It follows the README's PowerShell line, with two differences: Wine has no PowerShell, so the steps are run
one by one, and pip takes Windows wheels that were fetched beforehand. The sound card is a file.
"""

import argparse
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import threading
import time
import tomllib
from collections.abc import Callable, Iterator
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import mido
import numpy as np
from pythonosc.osc_message_builder import build_msg

CHECKOUT = Path(__file__).parents[1]
PYTHON = "3.12"
USER = "José Dvořák"  # Western Windows has é in its code page, and no ř.
PATIENCE = 120.0
# `pip install -e` needs the first. Later versions of the second need bcryptprimitives.dll: Wine 8 has none.
ALSO = ("editables", "safetensors==0.4.3")
MELOS = r".venv\Scripts\melos.exe"
# This Windows program keeps the show's take, scenes and state open until its input ends.
HOLDER = """
import sys; from pathlib import Path
show = Path("../Première")
held = [path.open("rb") for path in (*show.glob("[!.]*.mid"), show / "scènes.toml", show / "état.json")]
print(len(held), flush=True); sys.stdin.read()
"""


class Windows:
    """This is a Wine prefix with a Windows Python, and a copy of the checkout in the user's profile."""

    def __init__(self, folder: Path) -> None:
        self.python, self.wheels, self.sound = folder / "python", folder / "wheels", folder / "sound.raw"
        self.prefix = folder / "prefix"
        self.project = self.prefix / "drive_c" / "users" / USER / "Melos Live"
        card = folder / "alsa.conf"
        card.write_text(f'pcm.default {{ type file; file "{self.sound}"; slave.pcm {{ type null }} }}\n')
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),
            "USER": USER,
            "LANG": "C.UTF-8",
            "ALSA_CONFIG_PATH": str(card),
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            # Wine's own C library lacks crealf, which numpy calls. Its extras would wait for a click.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winedbg.exe=",
            "KMP_AFFINITY": "disabled",  # The recogniser's OpenMP would ask what Wine cannot answer.
            "PIP_NO_INDEX": "1",
            "PIP_FIND_LINKS": f"file:///Z:{self.wheels.as_uri().removeprefix('file://')}",
            "PIP_COMPILE": "0",  # It would take minutes.
            "PIP_DISABLE_PIP_VERSION_CHECK": "1",
            "PYTEST_XDIST_AUTO_NUM_WORKERS": os.environ.get("PYTEST_XDIST_AUTO_NUM_WORKERS", ""),
        }

    def prepare(self) -> None:
        if not self.python.exists():
            conda = ["micromamba", "create", "-qy", "--platform", "win-64", "-c", "conda-forge"]
            subprocess.run([*conda, "-p", self.python, f"python={PYTHON}"], check=True)
        # Wine lacks VariantToString, which this needs. Python does without it.
        (self.python / "DLLs" / "_wmi.pyd").unlink(missing_ok=True)
        # It lacks CopyFile2 too. The file is written anew, since micromamba links it to its own cache.
        copying = self.python / "Lib" / "shutil.py"
        source = copying.read_bytes()
        copying.unlink()
        copying.write_bytes(source.replace(b'hasattr(_winapi, "CopyFile2")', b"False"))
        if not self.prefix.exists():
            self.project.mkdir(parents=True)
            self.run("wineboot", "-i")
            self.run("winecfg", "-v", "win10")
        kept = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        names = subprocess.check_output(kept, cwd=CHECKOUT, text=True).split("\0")
        for top in {name.partition("/")[0] for name in names if "/" in name}:
            for old in (self.project / top).rglob("*"):
                if old.is_file() and old.suffix != ".pyc":  # Compiling again would take minutes.
                    old.unlink()
        for name in names:
            if (CHECKOUT / name).is_file():
                (self.project / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(CHECKOUT / name, self.project / name)

    def start(self, *command: str) -> subprocess.Popen[str]:
        """Python under Wine can write only to a pipe. It does so in Windows's code page."""
        return subprocess.Popen(
            ["wine", *command],
            cwd=self.project,
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="cp1252",
            errors="replace",
        )

    def run(self, *command: str) -> str:
        print(">", shlex.join(command), flush=True)
        with self.start(*command) as process:
            process.stdin.close()
            output = "".join(_shown(process))
        expect(process.returncode == 0, f"{command[0]} ended with status {process.returncode}")
        return output

    def switch_off(self) -> None:
        """Ends every program of this prefix, and no other."""
        subprocess.run(["wineserver", "-k"], env=self.environment, check=False)


def _shown(process: subprocess.Popen[str]) -> Iterator[str]:
    for line in process.stdout:
        print(line, end="", flush=True)
        yield line


def expect(condition: object, otherwise: str) -> None:
    if not condition:
        sys.exit(f"Failed: {otherwise}")


def fetch_wheels(windows: Windows) -> None:
    """pip on Linux would judge the markers as Linux, so uv chooses the versions."""
    project = CHECKOUT / "pyproject.toml"
    building = tomllib.loads(project.read_text(encoding="utf-8"))["build-system"]["requires"]
    resolve = [sys.executable, "-m", "uv", "pip", "compile", "-q", "--no-header", "--no-annotate"]
    resolve += ["--python-platform", "windows", "--python-version", PYTHON, "--extra=all", "--extra=dev"]
    pins = subprocess.check_output([*resolve, project, "-"], input="\n".join([*building, *ALSO]), text=True)
    pip = [sys.executable, "-m", "pip", "-q"]
    subprocess.run([*pip, "wheel", "-w", windows.wheels, "docopt"], check=True)  # It publishes none.
    target = ["--platform", "win_amd64", "--python-version", PYTHON, "--only-binary=:all:", "--no-deps"]
    places = ["-d", windows.wheels, "--find-links", windows.wheels]
    subprocess.run([*pip, "download", *target, *places, *pins.split()], check=True)


def install(windows: Windows) -> None:
    fetch_wheels(windows)
    shutil.rmtree(windows.project / ".venv", ignore_errors=True)
    windows.sound.unlink(missing_ok=True)
    readme = (CHECKOUT / "README.md").read_text(encoding="utf-8")
    line = re.search(r"py -m venv [^`\n]*", readme)
    expect(line, "the README has no line that begins with `py -m venv`")
    for step in line[0].split("; "):
        program, *arguments = (word.strip('"') for word in shlex.split(step, posix=False))
        windows.run(str(windows.python / "python.exe") if program == "py" else f"{program}.exe", *arguments)
    expect(np.fromfile(windows.sound, np.uint8).any(), "the sound card got only silence")
    windows.run(MELOS, "doctor")


def serve(windows: Windows) -> None:
    """It sings, records and stores a scene while another program holds the files, and shows its page."""
    show = windows.project.parent / "Première"
    shutil.rmtree(show, ignore_errors=True)
    show.mkdir()
    osc, web = free_port(socket.SOCK_DGRAM), free_port(socket.SOCK_STREAM)
    with socket.socket(type=socket.SOCK_DGRAM) as patch:
        patch.bind(("127.0.0.1", 0))
        patch.settimeout(PATIENCE)

        def send(name: str, value: object) -> None:
            patch.sendto(build_msg(f"/melos/main/{name}", value).dgram, ("127.0.0.1", osc))

        def hear(syllables: int) -> None:
            while syllables:
                syllables -= patch.recv(65536).startswith(b"/melos/main/syllable\0")

        options = {"listen": osc, "osc": patch.getsockname()[1], "web": web, "takes": r"..\Première"}
        options |= {"scenes": r"..\Première\scènes.toml", "resume": r"..\Première\état.json"}
        server = windows.start(MELOS, "serve", "--audio", *(f"--{key}={it}" for key, it in options.items()))
        lines: list[str] = []
        threading.Thread(target=lines.extend, args=[_shown(server)], daemon=True).start()

        def wait_to_read(words: str) -> None:
            wait_until(lambda: any(words in line for line in lines), f"serve to say {words!r}")

        wait_to_read("ready: ")
        with closing(HTTPConnection("127.0.0.1", web, PATIENCE)) as browser:
            browser.request("GET", "/")
            expect(b"Melos" in browser.getresponse().read(), "the page was not served")
        send("record", 1)
        send("loop", 1)
        send("say", "Longtemps, je me suis couché de bonne heure.")
        wait_until(lambda: any(show.glob("*.voice-1.json")) and (show / "état.json").exists(), "a take")
        with windows.start(str(windows.python / "python.exe"), "-c", HOLDER) as holder:
            expect(holder.stdout.readline().strip() == "3", "the three files could not be held")
            send("store", "été")
            wait_until(lambda: any(show.glob("*-2.mid")), "a spare MIDI file")
            wait_to_read("Saving is tried again")
            hear(20)
        wait_until(lambda: "été" in (show / "scènes.toml").read_text(encoding="utf-8"), "the scene")
        wait_until(lambda: not any(show.glob("*-2.mid")), "the take to return to its own file")
        send("record", 0)
        wait_to_read("recording ended")
    (take,) = show.glob("[!.]*.mid")
    notes = sum(message.type == "note_on" for message in mido.MidiFile(take))
    expect(notes >= 20, f"the take has only {notes} notes")
    windows.switch_off()


def free_port(kind: socket.SocketKind) -> int:
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition: Callable[[], object], what: str) -> None:
    end = time.monotonic() + PATIENCE
    while not condition():
        expect(time.monotonic() < end, f"waited in vain for {what}")
        time.sleep(0.2)


def test(windows: Windows, *arguments: str) -> None:
    if not (windows.project / ".venv/Scripts/pytest.exe").exists():
        windows.run(r".venv\Scripts\pip.exe", "install", "-q", "-e", ".[all,dev]")
    windows.run(r".venv\Scripts\pytest.exe", *arguments)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("step", nargs="?", choices=["install", "serve", "test"])
    parser.add_argument("--folder", type=Path, default=Path.home() / ".cache" / "melos-wine")
    options, for_pytest = parser.parse_known_args()
    for program in ("wine", "micromamba"):
        expect(shutil.which(program), f"{program} is not installed")
    options.folder.mkdir(parents=True, exist_ok=True)
    windows = Windows(options.folder.resolve())
    try:
        windows.prepare()
        if options.step in (None, "install"):
            install(windows)
        if options.step in (None, "serve"):
            serve(windows)
        if options.step in (None, "test"):
            test(windows, *for_pytest)
    finally:
        windows.switch_off()
    print("Passed under Wine.")


if __name__ == "__main__":
    main()
