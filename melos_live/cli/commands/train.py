"""`melos train`"""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from melos_live.cli.options import recognition_options
from melos_live.cli.progress import progress_bars
from melos_live.cli.recognising import model_of
from melos_live.cli.show import show_of
from melos_live.cli.terminal import complain, printable
from melos_live.errors import InputError
from melos_live.formats.models.style_file import STYLE_SUFFIX, write_style
from melos_live.text.languages import UNNAMED_LANGUAGE, checked_language
from melos_live.training.corpora.utterance import DURATION
from melos_live.training.user_style.folder import folder_contents
from melos_live.training.user_style.learning import has_enough_text, learn_style
from melos_live.training.user_style.recordings import (
    MeasuredRecording,
    Recording,
    language_of,
    recording_of,
    take,
)
from melos_live.training.workers import in_parallel


@click.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="Such as me.melos.")
@click.option("--lang", metavar="CODE", default="auto", help="The language spoken, such as en or fr.")
@recognition_options
def command(folder: Path, output: Path, lang: str, **options: Any) -> None:
    """Learn a style from the recordings of one speaker in FOLDER.

    Put what is said in take1.wav into take1.txt or take1.TextGrid, or list the texts in metadata.csv, or
    give --recognise. About a minute of speech is enough. The style is named after its file, and
    `--style me.melos` plays it.
    """
    _check_destination(output)
    lang, contents = checked_language(lang), folder_contents(folder)
    if left_out := [
        str(path.relative_to(folder)) for path in contents.left_out if path.suffix != STYLE_SUFFIX
    ]:
        complain(f"Left out, as neither a recording nor the transcript of one: {', '.join(left_out)}")
    recordings = list(map(recording_of, contents.recordings))
    if (show := show_of(options)).recognise and not all(it.text for it in recordings):
        recordings = _transcribed(recordings, model_of(show), lang)
    language = (language_of(recordings) or UNNAMED_LANGUAGE) if lang == "auto" else lang
    with progress_bars() as progress:
        takes = list(
            in_parallel(partial(take, language), recordings, "Listening to the recordings", progress)
        )
    for problem in (problem for each in takes for problem in each.problems):
        complain(problem)
    style = learn_style(re.sub(r"[^\w-]+", "-", output.stem).strip("-") or "mine", language, takes)
    used = _used(recordings, takes, language)
    seconds = sum(np.nansum(each.heard[:, DURATION]) for each in used)
    description = f"Learned from {seconds:.0f} s of speech in {len(used)} of {len(takes)} recordings"
    write_style(replace(style, description=description), output)
    click.echo(
        f"{description} ({language}): key {style.key:.1f}, spread {style.spread:.1f} semitones, "
        f"{style.rate:.1f} syllables a second, {style.phrase_length:.0f} a phrase."
    )
    click.echo(printable(f'Try: melos play "Hello there." --style "{output}"'))


def _transcribed(recordings: list[Recording], model: Path, lang: str) -> list[Recording]:
    from melos_live.training.user_style.transcribing import transcribed

    with progress_bars() as progress:
        return list(in_parallel(partial(transcribed, model, lang), recordings, "Finding the words", progress))


def _check_destination(output: Path) -> None:
    """Before the slow work, and so that a slip cannot overwrite a recording or a transcript."""
    if output.is_dir() or not output.parent.is_dir():
        raise InputError(
            f"Cannot write {output}. Name a file in a folder that exists, such as me{STYLE_SUFFIX}."
        )
    if output.exists() and output.suffix.lower() != STYLE_SUFFIX:
        raise InputError(f"{output} exists and is not a style. Name a file that ends in {STYLE_SUFFIX}.")


def _used(
    recordings: list[Recording], takes: list[MeasuredRecording], language: str
) -> list[MeasuredRecording]:
    """Says so when transcripts are lacking."""
    heard = [each for each in takes if len(each.heard)]
    if not has_enough_text(takes):
        complain(
            "No transcripts could be used, so only key, range, rate, pauses and phrase lengths were learned, "
            f"taking the language for {language} (see --lang). "
            "For the rest, add a .txt beside each recording, or give --recognise."
        )
        return heard
    for recording, each in zip(recordings, takes, strict=True):
        if len(each.heard) and not each.utterances:
            complain(f"Skipped {recording.audio.name}: it has no transcript. Add {recording.audio.stem}.txt.")
    return [each for each in heard if each.utterances]
