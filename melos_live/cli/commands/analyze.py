"""melos analyze"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from melos_live.cli.commands.plan import plan_table
from melos_live.cli.commands.render import write_parts
from melos_live.cli.options import FILE, rendering_options
from melos_live.cli.recording import Recording
from melos_live.cli.show import show_of
from melos_live.cli.terminal import MARKS, complain, json_line, printable
from melos_live.cli.voice_setup import setup_of
from melos_live.contour.intsint import Coding, code_track
from melos_live.contour.momel import spline
from melos_live.contour.prozed import mark_tones
from melos_live.contour.units import to_hertz
from melos_live.errors import InputError
from melos_live.formats.catalogue import is_score, written_suffixes
from melos_live.formats.export import check_destination, write_plan
from melos_live.formats.plan_json import plan_to_json
from melos_live.hearing.analysis import Analysis
from melos_live.live.controls.table import MAIN


@click.command()
@click.argument("audio", type=FILE)
@click.option("-f", "--file", "transcript", type=FILE, help="A file that holds what is said.")
@click.option("--json", "as_json", is_flag=True, help="Print plan JSON, with the pitch track and the tones.")
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    help=f"A file to write: {' '.join(written_suffixes())}. Repeatable.",
)
@rendering_options
def command(
    audio: Path, transcript: Path | None, as_json: bool, outputs: tuple[Path, ...], **options: Any
) -> None:
    """Find the pitch, syllables, accents, boundaries and tones of a recording.

    Under the controls of `melos render`, it gives the recording as they change it.
    """
    for output in outputs:
        check_destination(output)
        if output.exists() and audio.exists() and output.samefile(audio):
            raise InputError(f"{output} is the recording itself. Write to another file.")
    show = show_of(options)
    setup = setup_of(show)
    analysis = Recording.of(audio, options, transcript).analysis()
    if not analysis.plan.syllables:
        silent = f"No speech was heard in {audio}. Check that it is the right recording."
        if outputs:
            raise InputError(silent)
        complain(silent)
    is_changed = setup.controls.keys() - {"lang"} or setup.voices or options["seconds"] or show.audio.speakers
    if is_changed and analysis.plan.syllables:
        plan = write_parts({MAIN: analysis.plan}, show, setup, outputs, options["seconds"]).lines[0].plan
        if as_json:
            click.echo(json_line(plan_to_json(plan)))
        elif not outputs:
            click.echo("".join(plan_table(plan, iter(plan.syllables))), nl=False)
        return
    coding = code_track(analysis.track.step, analysis.track.hertz)
    for output in outputs:
        if is_score(output):
            write_parts({MAIN: analysis.plan}, show, setup, [output], None)
        else:
            write_plan(analysis.plan, output, track=analysis.track, coding=coding, form=show.midi.form)
    if as_json:
        click.echo(json_line(plan_to_json(analysis.plan, analysis.track, coding)))
    elif analysis.plan.syllables and not outputs:
        click.echo("\n".join(_table(analysis, coding)))


def _table(analysis: Analysis, coding: Coding) -> Iterator[str]:
    syllables, track = analysis.plan.syllables, analysis.track
    yield " start  length  pitch  pause  event  tones     syllable"
    tones = mark_tones(coding.tones, [(syllable.start, syllable.end) for syllable in syllables])
    for syllable, marked in zip(syllables, tones, strict=True):
        event = "*" * syllable.accent + MARKS[syllable.boundary].strip()
        numbers = (
            f"{syllable.start:6.2f} {syllable.duration:7.2f} {syllable.pitch:6.1f} {syllable.pause:6.2f}"
        )
        yield f"{numbers}  {event:5}  {''.join(marked):8}  {printable(syllable.text)}".rstrip()
    voiced = track.times[track.hertz > 0]
    curve = spline([tone.time for tone in coding.tones], [tone.target for tone in coding.tones], voiced)
    rate = len(syllables) / sum(syllable.duration for syllable in syllables)
    miss = ((curve - track.pitch_at(voiced)) ** 2).mean() ** 0.5
    yield (
        f"{len(syllables)} syllables, {rate:.1f} a second. "
        f"Key {to_hertz(coding.key):.0f} Hz, range {coding.span:.1f} octaves. "
        f"{len(coding.tones)} Momel targets, {miss:.2f} semitones RMS from the pitch."
    )
