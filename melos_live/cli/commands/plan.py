"""melos plan"""

from collections.abc import Iterator
from io import IncrementalNewlineDecoder
from itertools import chain
from pathlib import Path
from typing import Any

import click

from melos_live.cli.options import PLAN_CONTROLS, control_options, text_options
from melos_live.cli.show import show_of
from melos_live.cli.source import chunks, part_of, whole_text
from melos_live.cli.terminal import MARKS, complain, json_line, printable
from melos_live.cli.voice_setup import VoiceSetup, setup_of
from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.models.shipped import load_planner
from melos_live.formats.plan_json import plan_to_json
from melos_live.score import Plan
from melos_live.text.reading import read_sentences, unreadable


@click.command()
@text_options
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
    """Print the prosody of a text without playing it."""
    setup = setup_of(show_of(options))
    if each_line:
        part = part_of(text, file)
        for number, line in enumerate(_lines(chunks(part.file) if part.file else iter([part.text or ""])), 1):
            print(json_line(_line_document(line, number, setup, count)), flush=True)
    elif as_json:
        print(json_line(_document(whole_text(text, file), setup, count)))
    elif count:
        sentences = _alternatives(whole_text(text, file), setup, count)
        print("\n\n".join("\n".join(map(printable, readings)) for readings in sentences))
    else:
        print("\n".join(_table(setup.plan(whole_text(text, file)))))


def _document(text: str, setup: VoiceSetup, count: int | None) -> dict[str, Any]:
    document = plan_to_json(setup.plan(text))
    return document | {"alternatives": _alternatives(text, setup, count)} if count else document


def _line_document(line: str, number: int, setup: VoiceSetup, count: int | None) -> dict[str, Any]:
    """A line with nothing to say gets an empty plan, so that output and input stay in step."""
    try:
        return _document(line, setup, count)
    except InputError as error:
        if line.strip():
            complain(f"Line {number}: {error}")
        settings = setup.settings
        language = "fr" if settings.lang == "auto" else settings.lang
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


def _alternatives(text: str, setup: VoiceSetup, count: int) -> list[list[str]]:
    """The marked readings of each sentence, best first."""
    settings, planner = setup.settings, load_planner(setup.styles)
    sentences = [
        [reading.marked(sentence) for reading in planner.alternatives(sentence, settings.manner, count)]
        for sentence in read_sentences(text, language=settings.lang, verse=settings.verse)
    ]
    if not sentences:
        raise InputError(unreadable(text) or NOTHING_TO_SAY)
    return sentences


def _table(plan: Plan) -> Iterator[str]:
    low, high = min(it.pitch for it in plan.syllables), max(it.pitch for it in plan.syllables)
    yield f"{'start':>7} {'length':>6} {'pause':>5} {'pitch':>5} {'level':>5}  {'melody':24}  syllable"
    for it in plan.syllables:
        place = round(23 * (it.pitch - low) / max(high - low, 6))
        pause = f"{it.pause:.2f}" if it.pause else ""
        text = (f"*{it.text}*" if it.accent else it.text) + MARKS[it.boundary]
        yield (
            f"{it.start:7.2f} {it.duration:6.2f} {pause:>5} {it.pitch:5.1f} {it.velocity:5.2f}  "
            f"{' ' * place + ('O' if it.accent else 'o'):24}  {printable(text):14} {it.phonemes}"
        )
    style = ",".join(f"{name}={weight:.3g}" for name, weight in plan.style.items()).removesuffix("=1")
    size = f"{len(plan.syllables)} syllables, {plan.duration:.2f} s"
    yield f"{size}, {plan.language}, {style}, seed {plan.seed}"
