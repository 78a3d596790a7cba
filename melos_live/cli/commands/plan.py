"""`melos plan` prints the prosody of a text, as a table or as JSON."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from io import IncrementalNewlineDecoder
from itertools import chain, islice
from pathlib import Path
from typing import Any

import click

from melos_live.cli.options import PLAN_CONTROLS, control_options, recording_options, text_options
from melos_live.cli.progress import ProgressLine
from melos_live.cli.recording import Recording
from melos_live.cli.show import show_of
from melos_live.cli.source import line_chunks, part_of, ready_made, text_of
from melos_live.cli.terminal import MARKS, complain, json_line, printable
from melos_live.cli.voice_setup import VoiceSetup, setup_of
from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.performance import read_performance
from melos_live.formats.plan_json import plan_to_json, syllable_to_json
from melos_live.live.controls.table import MAIN
from melos_live.rendering.render import needs_engine, render_plan
from melos_live.rendering.text_reading import TextReading
from melos_live.score import Plan, Syllable
from melos_live.text.languages import DEFAULT_LANGUAGE
from melos_live.text.notices import unreadable
from melos_live.text.reading import read_sentences

_SCALED_BY = 300  # The syllables whose pitches set the width of the melody column.


@click.command()
@text_options
@recording_options
@click.option("--json", "as_json", is_flag=True, help="Print plan JSON.")
@click.option(
    "--each-line", is_flag=True, help="Print one plan JSON, on one line, for each line of the text."
)
@click.option(
    "--alternatives", "count", type=click.IntRange(1, 100), metavar="N", help="Print the N best readings."
)
@control_options(PLAN_CONTROLS)
def command(
    text: str | None, file: Path | None, as_json: bool, each_line: bool, count: int | None, **options: Any
) -> None:
    """Print the prosody of a text without playing it.

    TEXT may also name a document, a plan or a recording.
    """
    setup, part = setup_of(show_of(options)), part_of(text, file)
    path, recording = ready_made(part), Recording.among(part, options)
    if path and (each_line or count):
        raise InputError(f"{path} holds a reading that is already made. Give a text for this option.")
    if each_line:
        pieces = line_chunks(part.file) if part.file else iter([part.text or ""])
        for number, line in enumerate(_lines(pieces), 1):
            print(json_line(_line_document(line, number, setup, count)), flush=True)
    elif count and as_json:
        print(json_line(_document(text_of(part), setup, count)))
    elif count:
        for number, readings in enumerate(_alternatives(text_of(part), setup, count)):
            print("\n" * bool(number) + "\n".join(map(printable, readings)))
    else:
        source = recording.plan() if recording else read_performance(path) if path else text_of(part)
        setup.tell_idle_controls({MAIN: source})
        heading, syllables = _planned(source, setup)
        # On a terminal, the output itself shows how far it is.
        with ProgressLine(shown=not sys.stdout.isatty()) as progress:
            for piece in (_json if as_json else plan_table)(heading, _watched(syllables, heading, progress)):
                print(piece, end="")


def _planned(source: str | Plan, setup: VoiceSetup) -> tuple[Plan, Iterator[Syllable]]:
    """What is known of the plan at its start, and its syllables as they are made."""
    if isinstance(source, Plan):
        plan = render_plan(source, setup)
        return plan, iter(plan.syllables)
    if needs_engine(setup):
        plan = render_plan(source, setup)
        syllables = iter(plan.syllables)
    else:
        reading = TextReading(source, setup.settings, setup.planner)
        syllables = iter(reading)
        syllables = chain([next(syllables)], syllables)
        plan = reading.heading()
    setup.tell_notices(source)
    return plan, syllables


def _watched(syllables: Iterator[Syllable], heading: Plan, progress: ProgressLine) -> Iterator[Syllable]:
    for syllable in syllables:
        progress.show("Planning", syllable.span[1] / max(len(heading.text), 1))
        yield syllable


def _json(heading: Plan, syllables: Iterator[Syllable]) -> Iterator[str]:
    """One line, in pieces. The duration comes last, when it is known."""
    known = plan_to_json(replace(heading, syllables=()))
    del known["duration"], known["syllables"]
    yield json_line(known)[:-1] + ', "syllables": ['
    for number, syllable in enumerate(syllables):
        yield ", " * bool(number) + json_line(syllable_to_json(syllable))
    yield f'], "duration": {json_line(float(syllable.end + syllable.pause))}}}\n'


def _document(text: str, setup: VoiceSetup, count: int | None) -> dict[str, Any]:
    document = plan_to_json(render_plan(text, setup))
    document["duration"] = document.pop("duration")
    setup.tell_notices(text)
    return document | {"alternatives": list(_alternatives(text, setup, count))} if count else document


def _line_document(line: str, number: int, setup: VoiceSetup, count: int | None) -> dict[str, Any]:
    """A line with nothing to say gets an empty plan, so that output and input stay in step."""
    try:
        return _document(line, setup, count)
    except InputError as error:
        if line.strip():
            complain(f"Line {number}: {error}")
        settings = setup.settings
        language = DEFAULT_LANGUAGE if settings.lang == "auto" else settings.lang
        return plan_to_json(Plan(line, language, dict(settings.style), settings.seed or 0, ()))


def _lines(pieces: Iterator[str]) -> Iterator[str]:
    """Each line as soon as it ends, whether with LF, CR LF or CR."""
    newlines = IncrementalNewlineDecoder(None, translate=True)
    begun: list[str] = []
    for piece in chain(pieces, [None]):
        *ended, rest = newlines.decode(piece or "", final=piece is None).split("\n")
        for end in ended:
            yield "".join([*begun, end])
            begun = []
        begun.append(rest)
    if last := "".join(begun):
        yield last


def _alternatives(text: str, setup: VoiceSetup, count: int) -> Iterator[list[str]]:
    """The marked readings of each sentence, best first."""
    settings, sentence = setup.settings, None
    for sentence in read_sentences(
        text, language=settings.lang, verse=settings.verse, own_words=setup.own_words
    ):
        yield [
            reading.marked(sentence)
            for reading in setup.planner.alternatives(sentence, settings.manner, count)
        ]
    if sentence is None:
        raise InputError(unreadable(text, settings.lang) or NOTHING_TO_SAY)


def plan_table(heading: Plan, syllables: Iterator[Syllable]) -> Iterator[str]:
    first = list(islice(syllables, _SCALED_BY))
    low, high = min(it.pitch for it in first), max(it.pitch for it in first)
    yield f"{'start':>7} {'length':>6} {'pause':>5} {'pitch':>5} {'level':>5}  {'melody':24}  syllable\n"
    count = 0
    for it in chain(first, syllables):
        count += 1
        place = min(max(round(23 * (it.pitch - low) / max(high - low, 6)), 0), 23)
        pause = f"{it.pause:.2f}" if it.pause else ""
        text = (f"*{it.text}*" if it.accent else it.text) + MARKS[it.boundary]
        yield (
            f"{it.start:7.2f} {it.duration:6.2f} {pause:>5} {it.pitch:5.1f} {it.velocity:5.2f}  "
            f"{' ' * place + ('O' if it.accent else 'o'):24}  {printable(text):14} {printable(it.phonemes)}\n"
        )
    style = ",".join(f"{name}={weight:.3g}" for name, weight in heading.style.items()).removesuffix("=1")
    facts = (
        f"{count} syllables",
        f"{it.end + it.pause:.2f} s",
        heading.language,
        style,
        f"seed {heading.seed}",
    )
    yield printable(", ".join(filter(None, facts))) + "\n"
