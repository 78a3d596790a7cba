"""melos devices"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import click

from melos_live.cli.terminal import printable
from melos_live.errors import MelosError
from melos_live.ports.audio.devices import device_names
from melos_live.ports.midi.devices import port_names

_LISTS: dict[str, Callable[[], list[str]]] = {
    "MIDI outputs (--midi)": partial(port_names, "output"),
    "MIDI inputs (--midi-in)": partial(port_names, "input"),
    "Audio outputs (--audio-device)": partial(device_names, "output"),
    "Audio inputs (--microphone-device)": partial(device_names, "input"),
}


@click.command()
def command() -> None:
    """List the MIDI ports and audio devices."""
    for title, names in _LISTS.items():
        try:
            with _drivers_silenced():
                lines = names() or ["none"]
        except MelosError as error:
            lines = [f"none. {error}"]
        print(title, *(f"  {printable(line)}" for line in lines), sep="\n")
    if sys.platform == "win32" and "SD_ENABLE_ASIO" not in os.environ:
        print('ASIO devices are not listed. Ask for one by the word, as in --audio-device "Focusrite ASIO".')


@contextmanager
def _drivers_silenced() -> Iterator[None]:
    """ALSA and JACK print pages about every device that they do not find."""
    sys.stderr.flush()
    saved, nowhere = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 2)
    try:
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(nowhere)
