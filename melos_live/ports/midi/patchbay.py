"""This module lists and restores the connections of a virtual port, which RtMidi cannot do.

A virtual port dies with its process, and JACK and ALSA then forget its connections. On macOS, programs find
it again by its name.
"""

import ctypes
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

from melos_live.ports.midi.devices import backend_name

_NO_START_SERVER = 1
_ALSA_CLIENTS = Path("/proc/asound/seq/clients")


class Patchbay(Protocol):
    """A patchbay lists and connects the ports of one MIDI system."""

    def ports(self) -> set[str]:
        """Names every port, as JACK's CLIENT:NAME or ALSA's CLIENT:PORT NAME."""

    def peers(self, port: str) -> set[str]: ...

    def connect(self, source: str, destination: str) -> None:
        """Does nothing if either has gone."""

    def close(self) -> None: ...


def open_patchbay() -> Patchbay | None:
    """Opens one for the system that RtMidi has already loaded, or gives None where there is no way."""
    library = sys.modules.get("rtmidi._rtmidi") or sys.modules.get("supriya_midi.rtmidi_ext")
    if sys.platform != "linux" or not library:
        return None
    if _ALSA_CLIENTS.exists() and not backend_name().endswith("UNIX_JACK"):
        return AlsaPatchbay()
    # It has to be the libjack that RtMidi calls: one loaded for the whole process, or else its wheel's.
    for where in (None, library.__file__):
        with suppress(OSError, AttributeError):
            return JackPatchbay(ctypes.CDLL(where))
    return None


class JackPatchbay:
    """This patchbay calls JACK's own library."""

    def __init__(self, jack: Any) -> None:
        self._jack = jack
        jack.jack_client_open.restype = jack.jack_port_by_name.restype = ctypes.c_void_p
        names = ctypes.POINTER(ctypes.c_char_p)
        jack.jack_get_ports.restype = jack.jack_port_get_all_connections.restype = names
        self._client = ctypes.c_void_p(jack.jack_client_open(b"Melos patchbay", _NO_START_SERVER, None))
        if not self._client:
            raise OSError("JACK does not answer")

    def ports(self) -> set[str]:
        return self._names(self._jack.jack_get_ports(self._client, None, None, ctypes.c_ulong(0)))

    def peers(self, port: str) -> set[str]:
        found = ctypes.c_void_p(self._jack.jack_port_by_name(self._client, _encoded(port)))
        return self._names(self._jack.jack_port_get_all_connections(self._client, found)) if found else set()

    def connect(self, source: str, destination: str) -> None:
        self._jack.jack_connect(self._client, _encoded(source), _encoded(destination))

    def close(self) -> None:
        self._jack.jack_client_close(self._client)

    def _names(self, array: Any) -> set[str]:
        names: list[str] = []
        while array and (name := array[len(names)]):
            names.append(name.decode(errors="surrogateescape"))
        if array:
            self._jack.jack_free(array)
        return set(names)


def _encoded(name: str) -> bytes:
    return name.encode(errors="surrogateescape")


class AlsaPatchbay:
    """This patchbay reads the kernel's list of ALSA ports, and connects them with alsa-utils' `aconnect`."""

    def ports(self) -> set[str]:
        return set(self._connections())

    def peers(self, port: str) -> set[str]:
        return self._connections().get(port, set())

    def connect(self, source: str, destination: str) -> None:
        with suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run(["aconnect", source.split()[0], destination.split()[0]], timeout=1, check=False)

    def close(self) -> None:
        pass

    def _connections(self) -> dict[str, set[str]]:
        connections: dict[str, set[str]] = {}
        client, peers = "", set[str]()
        with suppress(OSError):
            for line in _ALSA_CLIENTS.read_text(errors="replace").splitlines():
                if found := re.match(r"Client +(\d+) :", line):
                    client = found[1]
                elif found := re.match(r' +Port +(\d+) : "(.*)"', line):
                    peers = connections[f"{client}:{found[1]} {found[2]}"] = set()
                elif found := re.match(r" +Connect(?:ing To|ed From):(.*)", line):
                    peers.update(re.findall(r"(?<= )\d+:\d+", found[1]))
        return connections
