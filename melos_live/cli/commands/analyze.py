"""melos analyze"""

from collections.abc import Iterator
from pathlib import Path

import click

from melos_live.cli.options import FILE
from melos_live.cli.source import names_a_file, text_of
from melos_live.cli.terminal import MARKS, argument_text, complain, json_line, printable
from melos_live.contour.intsint import Coding, code_track
from melos_live.contour.momel import spline
from melos_live.contour.prozed import mark_tones
from melos_live.contour.units import to_hertz
from melos_live.errors import InputError
from melos_live.formats.catalogue import written_suffixes
from melos_live.formats.export import check_destination, write_plan
from melos_live.formats.plan_json import plan_to_json
from melos_live.formats.recording import analyze_file
from melos_live.formats.show.values import Part
from melos_live.hearing.analysis import Analysis
from melos_live.text.languages import checked_language


@click.command()
@click.argument("audio", type=FILE)
@click.option("--text", metavar="WORDS", help="What is said, or a file that holds it.")
@click.option("-f", "--file", "transcript", type=FILE, help="A file that holds what is said.")
@click.option("--lang", metavar="CODE", default="auto", help="The text's language, such as en or fr.")
@click.option("--live-tracker", is_flag=True, help="Use the causal pitch tracker of `melos listen`.")
@click.option("--json", "as_json", is_flag=True, help="Print plan JSON, with the pitch track and the tones.")
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    help=f"A file to write: {' '.join(written_suffixes())}. Repeatable.",
)
def command(
    audio: Path,
    text: str | None,
    transcript: Path | None,
    lang: str,
    live_tracker: bool,
    as_json: bool,
    outputs: tuple[Path, ...],
) -> None:
    """Find the pitch, syllables, accents, boundaries and tones of a recording."""
    for output in outputs:
        check_destination(output)
        if output.exists() and audio.exists() and output.samefile(audio):
            raise InputError(f"{output} is the recording itself. Write to another file.")
    words, lang = _words(text, transcript), checked_language(lang)
    analysis = analyze_file(audio, words, lang, live_tracker)
    if words:
        from melos_live.text.notices import unreadable

        if problem := unreadable(words, lang):
            complain(problem)
    if not analysis.plan.syllables:
        silent = f"No speech was heard in {audio}. Check that it is the right recording."
        if outputs:
            raise InputError(silent)
        complain(silent)
    coding = code_track(analysis.track.step, analysis.track.hertz)
    for output in outputs:
        write_plan(analysis.plan, output, track=analysis.track, coding=coding)
    if as_json:
        click.echo(json_line(plan_to_json(analysis.plan, analysis.track, coding)))
    elif analysis.plan.syllables and not outputs:
        click.echo("\n".join(_table(analysis, coding)))


def _words(text: str | None, transcript: Path | None) -> str:
    if text is not None and transcript:
        raise InputError("There are two transcripts. Give --text or --file, not both.")
    if text and names_a_file(text):
        transcript = Path(text)
    words = text_of(Part(file=transcript)) if transcript else text and argument_text(text)
    if words is not None and not words.strip():
        raise InputError("The transcript is empty. Give the words that are spoken, or leave it out.")
    return words or ""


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
