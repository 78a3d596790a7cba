"""This module finds and opens MIDI ports through mido."""

import importlib.util
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, Literal

from melos_live.errors import InputError, MelosError, with_cure

Direction = Literal["input", "output"]
_CLIENT = "Melos"
_RTMIDI, _SUPRIYA = "mido.backends.rtmidi", "melos_live.ports.midi.supriya_backend"


def is_virtual(wanted: str) -> bool:
    return wanted.partition(":")[0] == "virtual"


def port_names(direction: Direction) -> list[str]:
    return _backend_and_names(direction)[1]


def open_port(direction: Direction, wanted: str) -> Any:
    """`wanted` is part of a name, `virtual`, or `virtual:NAME`."""
    if is_virtual(wanted) and sys.platform == "win32":
        raise InputError("Windows has no virtual MIDI ports. Make one with loopMIDI, and give its name.")
    try:
        backend, names = _backend_and_names(direction)
    except InputError as error:
        raise InputError(f"Cannot open the MIDI {direction} {wanted!r}. {error}") from error
    opener = backend.open_input if direction == "input" else backend.open_output
    try:
        if is_virtual(wanted):
            client = _CLIENT if direction == "output" else f"{_CLIENT} in"
            return opener(wanted.partition(":")[2] or client, virtual=True, client_name=client)
        return opener(match(wanted, names, direction))
    except OSError as error:
        raise MelosError(
            f"Cannot open the MIDI {direction} {wanted!r}: {error}. Close any program that holds it."
        ) from error


def match(wanted: str, names: Sequence[str], direction: Direction) -> str:
    found = [name for name in names if name == wanted]
    found = found or [name for name in names if _unnumbered(name).casefold() == wanted.casefold()]
    found = found or [name for name in names if wanted.casefold() in name.casefold()]
    found = found or [name for name in names if _unnumbered(name) == _unnumbered(wanted)]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"Several MIDI {direction}s match {wanted!r}: {', '.join(found)}. Give more of the name."
        )
    loop_midi = "make one with loopMIDI. If its ports are missing, restart the Windows MIDI Service"
    own = loop_midi if sys.platform == "win32" else "give `virtual` to make one"
    choice = f"Choose from {', '.join(names)}, or {own}" if names else f"Plug one in, or {own}"
    raise InputError(f"There is no MIDI {direction} {wanted!r}. {choice}.")


def _unnumbered(name: str) -> str:
    """Drops the numbers at the end of a name, which change when a device is plugged in again."""
    return re.sub(r" \d+$" if sys.platform == "win32" else r" \d+:\d+$", "", name)


def check_present(port: Any, direction: Direction, wanted: str) -> None:
    """Sending to an unplugged device raises nothing, so its name has to be looked for."""
    if is_virtual(wanted):
        return
    # mido lists ports through two new clients each time, which makes JACK rebuild its graph.
    names = port._rt.get_ports() if hasattr(port, "_rt") else port_names(direction)
    # Windows numbers its ports anew whenever another one comes or goes, and they stay open.
    known = _unnumbered if sys.platform == "win32" else str
    if known(port.name) not in map(known, names):
        raise MelosError(f"The MIDI {direction} {port.name!r} has gone. Plug it in again.")


def backend_name(wanted: str | None = None) -> str:
    """Names mido's backend. supriya-midi stands in where python-rtmidi is not installed."""
    module, slash, api = (wanted or os.environ.get("MIDO_BACKEND") or _RTMIDI).partition("/")
    stands_in = module == _RTMIDI and not _is_installed("rtmidi") and _is_installed("supriya_midi")
    return (_SUPRIYA if stands_in else module) + slash + api


def _is_installed(module: str) -> bool:
    return importlib.util.find_spec(module) is not None


def _backend_and_names(direction: Direction) -> tuple[Any, list[str]]:
    import mido

    choices = [backend_name()]
    if sys.platform == "linux" and not os.environ.get("MIDO_BACKEND"):
        choices.append(backend_name(f"{_RTMIDI}/UNIX_JACK"))
    for choice in choices:
        try:
            backend = mido.Backend(choice, load=True)
            names = backend.get_input_names() if direction == "input" else backend.get_output_names()
            return backend, list(dict.fromkeys(names))
        except (ImportError, ValueError) as error:
            if getattr(error, "name", None) == "rtmidi":
                raise MelosError(
                    "The MIDI library is missing. Install Melos Live again, or: pip install supriya-midi"
                ) from error
            alsa = "libasound" in str(error)
            cure = "Install ALSA's library (Debian: apt install libasound2)" if alsa else "Check MIDO_BACKEND"
            raise MelosError(f"Cannot load {choice}: {with_cure(error, cure + '.')}") from error
        except OSError:
            continue
    cure = (
        "Load ALSA's sequencer (modprobe snd-seq) or start JACK" if sys.platform == "linux" else "Restart it"
    )
    raise InputError(f"This machine's MIDI system does not answer. {cure}.")
