"""melos render"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from melos_live import api
from melos_live.cli.options import (
    FILE,
    PLAN_CONTROLS,
    control_options,
    note_options,
    sound_option,
    text_options,
)
from melos_live.cli.show import show_of
from melos_live.cli.source import whole_text
from melos_live.cli.voice_setup import VoiceSetup, setup_of
from melos_live.errors import InputError
from melos_live.formats.catalogue import holds, written_suffixes
from melos_live.formats.export import check_destination, write_plan
from melos_live.formats.performance import is_performance, read_performance
from melos_live.formats.picture.figure import draw_sweep
from melos_live.hearing.world import load_world
from melos_live.score import Plan

_POSITIONS = (0.0, 0.25, 0.5, 0.75, 1.0)


@click.command()
@text_options
@click.option(
    "-o", "--output", "outputs", type=FILE, multiple=True, required=True,
    help=f"The file to write: {' '.join(written_suffixes())}. Repeatable.",
)  # fmt: skip
@click.option("--sweep", metavar="FROM:TO", help="Draw the text at five steps from one style to another.")
@sound_option
@control_options(PLAN_CONTROLS)
@note_options
def command(
    text: str | None, file: Path | None, outputs: tuple[Path, ...], sweep: str | None, **options: Any
) -> None:
    """Write the prosody of a text to files.

    In place of a text, name a plan, a notation file, a TextGrid or a recording.
    """
    source = file or (Path(text) if text and is_performance(text) else None)
    _check(outputs, source)
    ready_made = source if source and is_performance(str(source)) and not (text and file) else None
    if sweep is not None:
        if ready_made or not all(holds(output, "picture") for output in outputs):
            pictures = " or ".join(written_suffixes("picture"))
            raise InputError(f"--sweep draws a text as a picture. Give it a text, and a {pictures} file.")
        plans = list(_sweep(whole_text(text, file), sweep, options))
        for output in outputs:
            draw_sweep(plans, output)
        return
    show = show_of(options)
    setup = setup_of(show)
    if show.audio.sound == "speech" and any(holds(output, "recording") for output in outputs):
        load_world()
    plan = _performed(ready_made, setup) if ready_made else setup.plan(whole_text(text, file))
    for output in outputs:
        write_plan(plan, output, sound=show.audio.sound, form=show.midi.form, bpm=setup.settings.bpm)


def _check(outputs: Sequence[Path], source: Path | None) -> None:
    for output in outputs:
        check_destination(output)
        if source and source.exists() and output.exists() and output.samefile(source):
            raise InputError(f"{output} is the file being read. Write to another one.")


def _performed(path: Path, setup: VoiceSetup) -> Plan:
    return api.arrange(read_performance(path), **setup.main_controls)


def _sweep(text: str, sweep: str, options: dict[str, Any]) -> Iterator[tuple[str, Plan]]:
    """All with one seed, so that only the style differs."""
    pair = [name.strip() for name in re.split(r":(?![\\/])", sweep)]  # not at the colon of C:\me.melos
    if len(pair) != 2 or not all(pair):
        raise InputError(f"--sweep {sweep} does not name two styles. Write it as --sweep sermon:sport.")
    setups = [_setup_in(f"{pair[0]}={1 - position},{pair[1]}={position}", options) for position in _POSITIONS]
    same_seed: dict[str, Any] = {"seed": setups[0].plan(text).seed}
    for setup in setups:
        plan = api.plan(text, styles=setup.styles, **setup.main_controls | same_seed)
        title = "  +  ".join(
            name if share == 1 else f"{share:.0%} {name}" for name, share in plan.style.items()
        )
        yield title, plan


def _setup_in(style: str, options: dict[str, Any]) -> VoiceSetup:
    try:
        return setup_of(show_of(options | {"style": style, "morph": None}))
    except InputError as error:
        raise InputError(str(error).replace("--style:", "--sweep:")) from error
