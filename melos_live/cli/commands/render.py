"""`melos render` writes a text, a plan or a whole show to files."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from melos_live.automation.cue_table import Action, Counted, Cue
from melos_live.cli.options import (
    FILE,
    rendering_options,
    text_options,
)
from melos_live.cli.progress import ProgressLine
from melos_live.cli.recording import Recording
from melos_live.cli.show import show_of
from melos_live.cli.source import names_a_file, part_of, ready_made, text_of
from melos_live.cli.terminal import json_line, printable
from melos_live.cli.voice_setup import VoiceSetup, setup_of
from melos_live.errors import InputError
from melos_live.formats.catalogue import holds, is_score, written_suffixes
from melos_live.formats.export import Export, check_destination, write_export
from melos_live.formats.performance import voice_reader
from melos_live.formats.picture.figure import draw_sweep
from melos_live.formats.plan_json import plan_to_json
from melos_live.formats.rendition.values import Rendition
from melos_live.formats.show.values import Part, Show
from melos_live.live.controls.table import MAIN
from melos_live.rendering.fitted import for_score
from melos_live.rendering.offline import Parts
from melos_live.rendering.render import render, render_plan
from melos_live.score import Plan

_POSITIONS = (0.0, 0.25, 0.5, 0.75, 1.0)
_SWEPT = 1500  # Characters: far more than a sweep has room for.


@click.command()
@text_options
@click.option(
    "-o", "--output", "outputs", type=FILE, multiple=True,
    help=f"The file to write: {' '.join(written_suffixes())}. Repeatable.",
)  # fmt: skip
@click.option("--json", "as_json", is_flag=True, help="Print the first voice as plan JSON.")
@click.option("--sweep", metavar="FROM:TO", help="Draw the text at five steps from one style to another.")
@rendering_options
def command(
    text: str | None,
    file: Path | None,
    outputs: tuple[Path, ...],
    as_json: bool,
    sweep: str | None,
    **options: Any,
) -> None:
    """Write a text, or the whole show in --config, to files.

    In place of a text, name a document, a plan, a take, a notation file, a TextGrid or a recording.
    """
    if not outputs and (sweep or not as_json):
        raise click.UsageError("Missing option '-o' / '--output'.", click.get_current_context())
    show, transcript = show_of(options), None
    if text and names_a_file(text) and holds(Path(text), "recording"):
        file, transcript = None, file
    parts = _parts(show, text, file)
    recording = Recording.among(parts.get(MAIN, Part()), options, transcript)
    _check(outputs, parts)
    if sweep is not None:
        return _draw_sweep(parts, outputs, sweep, options)
    setup = setup_of(show).seeded()
    if show.microphone.voice and not show.microphone.file:
        setup.warn(f"The voice {show.microphone.voice} listens to a microphone, so it is left out.")
    loaded = _load(parts, recording)
    setup = _with_scenes(setup.with_take_pans(parts.values(), loaded), show)
    rendition = write_parts(loaded, show, setup, outputs, options["seconds"])
    if as_json:
        click.echo(json_line(plan_to_json(rendition.lines[0].plan)))
    return None


def write_parts(
    loaded: Parts,
    show: Show,
    setup: VoiceSetup,
    outputs: Sequence[Path],
    seconds: float | None,
) -> Rendition:
    """Renders the voices, writes the files, and says what was written."""
    scores = [output for output in outputs if is_score(output)]
    if scores and (fitted := for_score(loaded, setup)) is not setup:
        rendition = write_parts(loaded, show, fitted, scores, seconds)
        if not (outputs := [output for output in outputs if output not in scores]):
            return rendition
    setup.tell_idle_controls(loaded)
    with ProgressLine() as progress:
        planning = partial(progress.show, "Planning")
        rendition = render(
            loaded, setup, seconds=seconds, outputs=outputs, progress=planning, warn=setup.warn
        )
        progress.wipe()
        texts = {name: part for name, part in loaded.items() if isinstance(part, str)}
        for name, words in texts.items():
            setup.tell_notices(words, name)
        if show.source:
            rendition = replace(rendition, stereo=True)
        rendition = replace(rendition, speakers=show.audio.speakers)
        written = _write(rendition, outputs, show, progress, setup.warn)
    if written:
        click.echo(printable(_summary(rendition, written, setup, list(texts))), err=True)
    return rendition


def _parts(show: Show, text: str | None, file: Path | None) -> dict[str, Part]:
    parts = {name: part for name, part in show.voices.items() if part.text or part.file}
    if show.microphone.voice and show.microphone.file:
        parts[show.microphone.voice] = Part(file=show.microphone.file)
    main = part_of(text, file, required=not (parts or show.cues or show.scene))
    if main.text or main.file:
        return {MAIN: main} | {name: part for name, part in parts.items() if name != MAIN}
    return parts


def _with_scenes(setup: VoiceSetup, show: Show) -> VoiceSetup:
    """Lets the cues recall the show's scenes, and starts in the one that it names."""
    if not (show.scenes and (show.cues or show.scene)):
        return setup
    from melos_live.ports.scene_file.keeper import read_scenes

    opening = [Cue(Counted("after", 0), (Action(MAIN, "recall", (show.scene,)),))] if show.scene else []
    return replace(setup, scenes=read_scenes(show.scenes, setup.planner.styles), cues=(*opening, *setup.cues))


def _load(parts: Mapping[str, Part], recording: Recording | None) -> dict[str, str | Plan]:
    """Each voice's words or plan. A take brings voices of its own."""
    loaded: dict[str, str | Plan] = {}
    read_voices = voice_reader()
    for name, part in parts.items():
        path = ready_made(part)
        if recording and name == MAIN:
            loaded[name] = recording.plan()
        else:
            loaded |= read_voices(path, name) if path else {name: text_of(part)}
    return loaded


def _check(outputs: Sequence[Path], parts: Mapping[str, Part]) -> None:
    sources = [part.file for part in parts.values() if part.file and part.file.exists()]
    for output in outputs:
        check_destination(output)
        if output.exists() and any(map(output.samefile, sources)):
            raise InputError(f"{output} is the file being read. Write to another one.")


def _write(
    rendition: Rendition,
    outputs: Sequence[Path],
    show: Show,
    progress: ProgressLine,
    warn: Callable[[str], None],
) -> list[Path]:
    written: list[Path] = []
    duration = rendition.duration

    def reached(seconds: float) -> None:
        progress.show(f"Writing {output.name}", seconds / duration)

    export = Export(rendition, form=show.midi.form, reached=reached, warn=warn)
    for output in outputs:
        reached(0.0)
        written += write_export(export, output)
    return written


def _summary(rendition: Rendition, written: list[Path], setup: VoiceSetup, planned: list[str]) -> str:
    """With the seed that would give the same reading again, and that of each voice that has its own."""
    voices, count = len(rendition.lines), rendition.syllable_count
    facts = [f"{voices} voices"] * (voices > 1)
    facts += [f"{count} syllable{'s' * (count != 1)}", f"{rendition.duration:.1f} s"]
    if setup.settings.fits_beat:
        facts.append(f"{rendition.tempos[0].bpm:g} bpm")
    if setup.settings.fits_scale and (scale := rendition.lines[0].scale):
        facts.append(scale.name)
    seeds = {name: setup.settings_of(name).seed for name in planned}
    if len(set(seeds.values())) == 1:
        facts.append(f"seed {seeds[planned[0]]}")
    else:
        facts += [f"seed {seed} for {name}" for name, seed in seeds.items()]
    return f"Wrote {', '.join(map(str, written))}: {', '.join(facts)}"


def _draw_sweep(
    parts: Mapping[str, Part], outputs: Sequence[Path], sweep: str, options: dict[str, Any]
) -> None:
    part = parts.get(MAIN) or next(iter(parts.values()))
    if ready_made(part) or not all(holds(output, "picture") for output in outputs):
        pictures = " or ".join(written_suffixes("picture"))
        raise InputError(f"--sweep draws a text as a picture. Give it a text, and a {pictures} file.")
    plans = list(_sweep(text_of(part)[:_SWEPT], sweep, options))
    for output in outputs:
        draw_sweep(plans, output)
    click.echo(printable(f"Wrote {', '.join(map(str, outputs))}: seed {plans[0][1].seed}"), err=True)


def _sweep(text: str, sweep: str, options: dict[str, Any]) -> Iterator[tuple[str, Plan]]:
    """All with one seed, so that only the style differs."""
    pair = [name.strip() for name in re.split(r":(?![\\/])", sweep)]  # not at the colon of C:\me.melos
    if len(pair) != 2 or not all(pair):
        raise InputError(f"--sweep {sweep} does not name two styles. Write it as --sweep sermon:sport.")
    setups = [_setup_in(f"{pair[0]}={1 - position},{pair[1]}={position}", options) for position in _POSITIONS]
    same_seed = {"seed": setups[0].settings.next_seed()}
    for setup in setups:
        plan = render_plan(text, setup.overridden(same_seed))
        title = "  +  ".join(
            name if share == 1 else f"{share:.0%} {name}" for name, share in plan.style.items()
        )
        yield title, plan
    setups[0].tell_notices(text)


def _setup_in(style: str, options: dict[str, Any]) -> VoiceSetup:
    try:
        return setup_of(show_of(options | {"style": style, "morph": None}))
    except InputError as error:
        raise InputError(str(error).replace("--style:", "--sweep:")) from error
