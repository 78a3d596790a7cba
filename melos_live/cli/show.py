"""Lays a command's options over its show file."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from melos_live.errors import InputError, blaming
from melos_live.formats.show.file import read_show
from melos_live.formats.show.tables import build, local_path
from melos_live.formats.show.values import ClipFile, Destination, Knob, Show, Web
from melos_live.live.controls.table import CONTROLS
from melos_live.sound.catalogue import DEFAULT_SOUND, OFF

T = TypeVar("T")


def show_of(options: Mapping[str, Any]) -> Show:
    """`options` are a command's keyword arguments, from any of the decorators in `cli.options`."""
    given = {name: value for name, value in options.items() if value is not None and value != ()}
    show = read_show(given["config"], CONTROLS) if "config" in given else Show()
    given["osc"] = tuple(_built(Destination, "--osc", text) for text in given.get("osc", ())) or show.osc.send
    given["cc"] = show.midi.map + tuple(_built(Knob, "--cc", text) for text in given.get("cc", ()))
    if given.get("sound", OFF) != OFF or "audio_device" in given or "speakers" in given:
        given.setdefault("audio", True)
    if "recogniser" in given:
        given.setdefault("recognise", True)

    def over(section: T, **names: str) -> T:
        changes = {field: given[option] for field, option in names.items() if option in given}
        return replace(section, **changes)  # type: ignore[type-var]

    # Unlike the other controls, --sound is only a default: a voice that names its own sound keeps it.
    controls = {name: given[name] for name in CONTROLS if name in given and name not in ("sound", "part")}
    defaults = _without(show.controls, controls)
    if "part" in given:
        defaults["part"] = given["part"]
    if "sound" in given:
        defaults["sound"] = given["sound"]
    elif show.audio.sound != DEFAULT_SOUND:
        defaults.setdefault("sound", show.audio.sound)
    microphone = over(show.microphone, voice="microphone", device="microphone_device", file="microphone_file")
    if microphone.device or microphone.file:
        microphone = replace(microphone, voice=microphone.voice or "mic")
    show = over(show, recognise="recognise", recogniser="recogniser")
    show = over(show, link="link", link_follow="link_follow")
    if "link" in given and "link_follow" not in given:
        show = replace(show, link_follow=False)
    midi = over(show.midi, output="midi", input="midi_in", clock="midi_clock", map="cc")
    return replace(
        over(show, scenes="scenes", takes="takes", record="record", scene="scene", resume="resume"),
        pronunciations=given.get("pronunciations", show.pronunciations),
        styles=show.styles + given.get("style_file", ()),
        clips={**show.clips, **dict(map(_clip, given.get("clip", ())))},
        controls=defaults,
        voices={
            name: replace(part, controls=_without(part.controls, controls))
            for name, part in show.voices.items()
        },
        overrides=controls,
        osc=over(show.osc, send="osc", listen="listen"),
        midi=over(midi, mpe="mpe", legato="legato", bends="bends", bend_range="bend_range"),
        mqtt=over(show.mqtt, url="mqtt", prefix="mqtt_prefix", common="mqtt_common", ca_file="mqtt_ca"),
        audio=over(show.audio, enabled="audio", device="audio_device", sound="sound", speakers="speakers"),
        web=_web(given["web"], show.web) if "web" in given else show.web,
        microphone=microphone,
    )


def _without(controls: Mapping[str, object], overrides: Mapping[str, object]) -> dict[str, object]:
    # A morph is a way to set the style, so an option for either replaces both.
    dropped = {*overrides, *(("style", "morph") if overrides.keys() & {"style", "morph"} else ())}
    return {name: value for name, value in controls.items() if name not in dropped}


def _built(kind: type[T], option: str, text: str) -> T:
    with blaming(f"{option} {text}"):
        return build(kind, text, "", Path())


def _clip(text: str) -> tuple[str, ClipFile]:
    name, _, file = text.partition("=")
    if not (name and file):
        raise InputError(f"--clip {text} needs a name and a file. Write it as --clip intro=intro.wav.")
    return name.strip(), ClipFile(local_path(file, Path()))


def _web(address: str, web: Web) -> Web:
    parts = re.fullmatch(r"(?:\[?(.+?)\]?:)?([0-9]{1,5})", address)
    if not parts or int(parts[2]) > 65535:
        raise InputError(f"--web {address} is not a port. Give a number such as 8000, or HOST:PORT.")
    return Web(int(parts[2]), parts[1] or web.host)
