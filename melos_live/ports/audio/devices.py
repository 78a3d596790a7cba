"""This module finds and opens sound cards through sounddevice."""

import os
import sys
from functools import partial
from typing import Any, Literal

from melos_live.errors import InputError, MelosError

Direction = Literal["input", "output"]


def load_sounddevice(wanted: str | None = None) -> Any:
    """`wanted` names the device to come. ASIO is loaded only for one that asks for it: a bad driver hangs."""
    if sys.platform == "win32" and "asio" in (wanted or "").lower():
        os.environ.setdefault("SD_ENABLE_ASIO", "1")
    try:
        import sounddevice
    except (OSError, ImportError) as error:
        cure = (
            "Install it (Debian: apt install libportaudio2)"
            if sys.platform == "linux"
            else "Reinstall sounddevice"
        )
        raise MelosError(f"The PortAudio library is missing. {cure}.") from error
    except Exception as error:  # Importing starts PortAudio, whose error class cannot be named yet.
        raise MelosError(f"PortAudio does not start: {error}. Check the sound system.") from error
    return sounddevice


def device_names(direction: Direction) -> list[str]:
    sounddevice = load_sounddevice()
    default = sounddevice.default.device[direction]
    return [
        f"{device['index']}: {device['name']} ({device['system']}, "
        f"{device['default_samplerate']:.0f} Hz{', default' if device['index'] == default else ''})"
        for device in _usable(sounddevice, direction)
    ]


def _usable(sounddevice: Any, direction: Direction) -> list[dict[str, Any]]:
    """Each with the name of its `system`. Windows's WDM-KS cannot do the blocking writes of the output."""
    devices = (
        device | {"system": sounddevice.query_hostapis(device["hostapi"])["name"]}
        for device in sounddevice.query_devices()
        if device[f"max_{direction}_channels"]
    )
    return [device for device in devices if direction == "input" or "WDM-KS" not in device["system"]]


def find_device(wanted: str | None, direction: Direction) -> dict[str, Any]:
    """sounddevice's entry for the default device, or for one given by its number or part of its name."""
    sounddevice = load_sounddevice(wanted)
    kind = "audio device" if direction == "output" else "microphone"
    devices = _usable(sounddevice, direction)
    if wanted is None:
        if not devices:
            raise MelosError(f"There is no {kind}. Plug one in.")
        default = sounddevice.default.device[direction]
        return next((device for device in devices if device["index"] == default), devices[0])
    # A whole name comes first: ALSA lists "sysdefault" before "default".
    for device in sorted(devices, key=lambda device: device["name"].lower() != wanted.lower()):
        if str(device["index"]) == wanted if wanted.isdecimal() else wanted.lower() in device["name"].lower():
            return device
    # Windows lists one card under several systems: "Focusrite ASIO" or "Speakers WASAPI" chooses.
    for device in devices if not wanted.isdecimal() else ():
        if all(word in f"{device['name']} {device['system']}".lower() for word in wanted.lower().split()):
            return device
    raise InputError(f"There is no {kind} {wanted!r}. `melos devices` lists them.")


def open_output(wanted: str | None, latency: float, channels: int = 2) -> Any:
    """A started, blocking stream at the device's own rate, with fewer channels if it has not so many."""
    sounddevice, device = load_sounddevice(wanted), find_device(wanted, "output")
    channels = min(device["max_output_channels"], channels)
    open_stream = partial(
        sounddevice.OutputStream,
        device=device["index"],
        samplerate=device["default_samplerate"],
        channels=channels,
        dtype="float32",
    )
    try:
        if channels != 2 and "JACK" in device["system"]:
            from melos_live.ports.audio.queued_stream import QueuedStream

            stream: Any = QueuedStream(open_stream, latency)
        else:
            stream = open_stream(latency=latency)
        stream.start()
    except sounddevice.PortAudioError as error:
        raise MelosError(
            f"Cannot open the audio device {device['name']!r}: {error}. Choose another with --audio-device."
        ) from error
    return stream
