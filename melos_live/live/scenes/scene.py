"""These values are what a scene holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from melos_live.errors import InputError
from melos_live.live.arrangement import Basis
from melos_live.live.controls.arguments import quoted
from melos_live.live.materials.loop import KeptPhrase
from melos_live.live.materials.material import Material
from melos_live.live.text_input.text_buffer import Source

MAX_SCENES = 256
_LONGEST_NAME = 64


@dataclass(frozen=True, slots=True)
class VoiceScene:
    """This is one voice's part of a scene. `controls` are parsed values; those left out stay as they are.

    `seed` is the one that was drawn for `text`. A `stopped` text is not said although `loop` is on.
    `frozen` are the phrases that were being repeated, under `basis`.
    """

    controls: dict[str, Any]
    text: Source | Material | None = None
    seed: int | None = None
    stopped: bool = False
    frozen: tuple[KeptPhrase, ...] = ()
    basis: Basis = Basis()  # noqa: RUF009 (frozen)


@dataclass(frozen=True, slots=True)
class Scene:
    """A scene has a part for each voice, and `controls` for every voice that does not set its own."""

    controls: Mapping[str, Any]
    voices: Mapping[str, VoiceScene]


def scene_name(name: str) -> str:
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable() and name == " ".join(name.split())):
        raise InputError(
            f"{quoted(name)} cannot name a scene; use up to {_LONGEST_NAME} characters, with single spaces"
        )
    return name
