"""`melos play` performs a text or a file in real time, and exits."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from melos_live.cli import options as shared
from melos_live.cli.show import show_of
from melos_live.cli.source import opening_of, part_of
from melos_live.formats.show.values import Part, Show
from melos_live.live.controls.table import MAIN
from melos_live.live.planning.launch import announce_texts


@click.command()
@shared.live_options
@shared.recording_options
def command(text: str | None, file: Path | None, **options: Any) -> None:
    """Perform a text in real time, and exit.

    TEXT may also name a document, or a plan, a take or a recording, whose prosody is then performed.
    """
    show = show_of(options)
    show = replace(show, audio=replace(show.audio, enabled=show.audio.enabled is not False))
    parts = {name: part for name, part in show.voices.items() if part.text or part.file}
    main = part_of(text, file, required=not (parts or show.cues or show.scene))
    if main.text or main.file:
        parts[MAIN] = main
    is_open = options["listen"] is not None or show.cues or show.scene or show.resume or show.midi.input
    announce_texts(None if is_open else _openings(show, parts))
    # Only now, so that the planner loads the texts' languages while this process imports the engine.
    from melos_live.cli.playing import play_show

    play_show(show, parts, main, options)


def _openings(show: Show, parts: Mapping[str, Part]) -> list[tuple[str, str]] | None:
    """Gives how each text opens and its `lang`, unless one of them is still to be typed or piped in."""
    openings = {voice: opening_of(part) for voice, part in parts.items()}
    if None in openings.values():
        return None
    return [(opening, _lang(show, voice)) for voice, opening in openings.items() if opening]


def _lang(show: Show, voice: str) -> str:
    controls = {**show.controls, **(show.voices[voice].controls if voice in show.voices else {})}
    return str({**controls, **show.overrides}.get("lang", "auto")).lower()
