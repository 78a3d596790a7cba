"""What a scene holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from melos_live.errors import InputError
from melos_live.live.controls.arguments import quoted
from melos_live.live.voice.playing.kept import KeptPhrase, Played
from melos_live.live.voice.text_buffer import Source
from melos_live.score import Plan

MAX_SCENES = 256
_LONGEST_NAME = 64


@dataclass(frozen=True, slots=True)
class VoiceScene:
    """`controls` are parsed values; those left out stay as they are.

    `seed` is the one that was drawn for `text`. A `stopped` text is not said although `loop` is on.
    `frozen` are the phrases that were being repeated, as `played`.
    """

    controls: dict[str, Any]
    text: Source | Plan | None = None
    seed: int | None = None
    stopped: bool = False
    frozen: tuple[KeptPhrase, ...] = ()
    played: Played = Played()  # noqa: RUF009 (frozen)


@dataclass(frozen=True, slots=True)
class Scene:
    """`controls` hold for every voice that does not set its own."""

    controls: Mapping[str, Any]
    voices: Mapping[str, VoiceScene]


def scene_name(name: str) -> str:
    if not (0 < len(name) <= _LONGEST_NAME and name.isprintable() and name == " ".join(name.split())):
        raise InputError(
            f"{quoted(name)} cannot name a scene; use up to {_LONGEST_NAME} characters, with single spaces"
        )
    return name
