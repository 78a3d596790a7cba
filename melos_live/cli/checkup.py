"""This module holds the checks of `melos doctor`. Each tells what it found, or raises MelosError with a cure.

A check runs in a process of its own, and imports what it needs only there: any library may be the broken one.
"""

import importlib
import importlib.metadata
import platform
import socket
import sys
from typing import Literal

from melos_live.errors import MelosError, cure_for

# The compiled part of each library that is not tried by another check, and the package that brings it.
LIBRARIES = {
    "numpy": "numpy",
    "scipy.linalg": "scipy",
    "soundfile": "soundfile",
    "soxr": "soxr",
    "av": "av",
    "aiohttp": "aiohttp",
    "matplotlib.ft2font": "matplotlib",
    "link": "LinkPython-extern",  # Importing it joins no session.
}
# The kind of socket, its usual number, and the option that moves it.
PORTS = {"OSC": (socket.SOCK_DGRAM, 9000, "--listen"), "the page": (socket.SOCK_STREAM, 8000, "--web")}
_MOST_NAMED = 3


def system() -> str:
    version = importlib.metadata.version("melos-live")
    return f"melos {version}, Python {platform.python_version()}, {platform.platform()}, {platform.machine()}"


def library(module: str) -> str:
    package = LIBRARIES[module]
    try:
        importlib.import_module(module)
    except (ImportError, OSError) as error:
        cure = cure_for(error, f"Run: pip install --force-reinstall {package}")
        raise MelosError(f"{str(error).strip().splitlines()[-1].rstrip('. ')}. {cure}") from error
    return package


def vocoder() -> str:
    from melos_live.hearing.world import load_world

    load_world()
    return "WORLD"


def text() -> str:
    import melos_live

    melos_live.plan("Who is there?", lang="en")
    return "eSpeak NG, the parser and the models read a sentence"


def sound_out() -> str:
    from melos_live.ports.audio.devices import open_output

    found = _default_device("output")
    open_output(None, 0.1).close()
    return found


def sound_in() -> str:
    """The microphone is never opened."""
    return f"{_default_device('input')}; found, not listened to"


def _default_device(direction: Literal["input", "output"]) -> str:
    from melos_live.ports.audio.devices import find_device

    device = find_device(None, direction)
    return f"{device['name']} ({device['system']}, {device['default_samplerate']:.0f} Hz)"


def midi() -> str:
    from melos_live.ports.midi.devices import port_names

    way = "make a port with loopMIDI" if sys.platform == "win32" else "use --midi virtual"
    return f"out: {_some(port_names('output'))}; in: {_some(port_names('input'))}. For a DAW, {way}"


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return (", ".join(names[:_MOST_NAMED]) or "none") + more


def ports(wanted: dict[str, tuple[socket.SocketKind, int, str]]) -> str:
    """Each is bound on the loopback for an instant. Nothing is sent, and nothing is received."""
    problems = []
    for title, (kind, number, option) in wanted.items():
        with socket.socket(type=kind) as probe:
            if kind == socket.SOCK_STREAM and sys.platform != "win32":
                # As a server does, or one that has just ended would seem to hold it still.
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind(("127.0.0.1", number))
            except OSError:
                problems.append(f"{number}, for {title}, is taken: give {option} another.")
    if problems:
        raise MelosError(f"{' '.join(problems)} Is Melos running already?")
    return ", ".join(f"{number} is free for {title}" for title, (_, number, _) in wanted.items())


def natural_voice() -> str:
    from melos_live.sound.natural import files

    files.check_fetched()
    importlib.import_module("onnxruntime")
    return f"downloaded, in {files.folder()}"


def recogniser() -> str:
    from melos_live.recognition import files

    if not (sizes := files.fetched_sizes()):
        raise MelosError("The recogniser has not been downloaded. Run `melos fetch`.")
    importlib.import_module("ctranslate2")
    return f"downloaded: Whisper {', '.join(sizes)}"
