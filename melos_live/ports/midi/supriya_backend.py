"""This module lets mido use supriya-midi, since python-rtmidi has no wheels from Python 3.13 on."""

import ctypes
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import mido

if sys.platform == "linux":
    # Its wheel brings an old libjack, which today's JACK refuses. The system's own, loaded first, stands in.
    with suppress(OSError):
        ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)

from supriya_midi import MidiIn, MidiOut, RtMidiAPI, RtMidiError, get_compiled_apis


def get_devices(api: str | None = None, **_: object) -> list[dict[str, object]]:
    devices: list[dict[str, object]] = []
    for kind in (MidiIn, MidiOut):
        with _as_os_errors():
            client = kind(_api(api))
            try:
                sides = {"is_input": kind is MidiIn, "is_output": kind is MidiOut}
                devices += [{"name": name, **sides} for name in client.get_ports()]
            finally:
                client.delete()
    return devices


class _SupriyaPort:
    """This opens and closes a port in either direction.

    As in mido's own backend, `_rt` is the RtMidi client, and a `client_name` makes the port virtual.
    """

    _kind: Any

    def __init__(
        self, name: str, api: str | None = None, virtual: bool = False, client_name: str = "", **_: object
    ) -> None:
        self.name = name
        with _as_os_errors():
            self._rt = self._kind(_api(api), client_name or "Melos")
            self.api = self._rt.get_current_api().name
            if virtual or client_name:
                self._rt.open_virtual_port(name)
            elif name in (names := self._rt.get_ports()):
                self._rt.open_port(names.index(name))
            else:
                raise OSError(f"unknown port {name!r}")

    def close(self) -> None:
        self._rt.close_port()
        self._rt.delete()


class SupriyaInput(_SupriyaPort):
    """An input hands each message that arrives to `callback`."""

    _kind = MidiIn

    def __init__(self, name: str, callback: Callable[[Any], object] | None = None, **options: Any) -> None:
        super().__init__(name, **options)
        self.callback = callback
        self._rt.ignore_types(sysex=True, timing=False, active_sense=True)
        self._rt.set_callback(self._receive)

    def close(self) -> None:
        self._rt.cancel_callback()
        super().close()

    def _receive(self, data: Iterable[int], *_: object) -> None:
        with suppress(ValueError):
            if self.callback:
                self.callback(mido.Message.from_bytes(list(data)))


class SupriyaOutput(_SupriyaPort):
    """An output sends mido's messages."""

    _kind = MidiOut

    def send(self, message: Any) -> None:
        with _as_os_errors():
            self._rt.send_message(message.bytes())


Input, Output = SupriyaInput, SupriyaOutput  # mido looks for these names.


def _api(name: str | None) -> Any:
    compiled = {api.name: api for api in get_compiled_apis()}
    if name and name not in compiled:
        raise ValueError(f"there is no MIDI system {name} here")
    # Left to choose, RtMidi takes any system that has ports, and may differ between input and output.
    return compiled[name] if name else compiled.get("LINUX_ALSA", RtMidiAPI.UNSPECIFIED)


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except (RtMidiError, RuntimeError) as error:
        raise OSError(str(error)) from error
