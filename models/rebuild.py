"""Rebuilds every model in this folder from the corpora: python models/rebuild.py ../shared/data"""

import os
from pathlib import Path

import click

# Work is spread over processes, and one thread each keeps the results the same from run to run.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from melos_live.cli.progress import progress_bars
from melos_live.errors import MelosError
from melos_live.resources import MODELS
from melos_live.text.reading import LANGUAGES
from melos_live.training.hearing.recipe import build_hearing
from melos_live.training.prosody.recipe import rebuild_prosody
from melos_live.training.text.letters_recipe import train_letters
from melos_live.training.text.parser_recipe import score_parser, train_parser
from melos_live.training.workers import Progress

PARTS = ("text", "prosody", "hearing")


def rebuild_text(language: str, data: Path, progress: Progress) -> None:
    task, parser = f"Training the {language} parser", MODELS / f"{language}.udpipe"
    progress(task, 0, 1)
    train_letters(language, data, MODELS / f"{language}.letters.json")
    train_parser(language, data, parser)
    progress(task, 1, 1)
    click.echo(f"{language}: {score_parser(language, data, parser)}")


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--only", type=click.Choice(PARTS), help="One part. Prosody depends on text.")
@click.option("--lang", type=click.Choice(LANGUAGES), help="One language.")
def rebuild(data: Path, only: str | None, lang: str | None) -> None:
    parts, languages = [only] if only else PARTS, [lang] if lang else LANGUAGES
    try:
        with progress_bars() as progress:
            for language in languages if "text" in parts else ():
                rebuild_text(language, data, progress)
            for language in languages if "prosody" in parts else ():
                rebuild_prosody(language, data, MODELS, progress)
            if "hearing" in parts:
                build_hearing(data, MODELS, progress)
    except MelosError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    rebuild()
