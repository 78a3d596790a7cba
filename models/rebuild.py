"""Rebuilds every model in this folder from the corpora in DATA: python models/rebuild.py DATA"""

import os
from pathlib import Path

import click

# Work is spread over processes, and one thread each keeps the results the same from run to run.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from melos_live.cli.progress import progress_bars
from melos_live.errors import MelosError
from melos_live.resources import MODELS
from melos_live.text.english import homographs
from melos_live.text.languages import LANGUAGES
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.catalogue import Catalogue
from melos_live.training.harmony.recipe import rebuild_harmony
from melos_live.training.hearing.recipe import build_hearing
from melos_live.training.prosody.emotions import rebuild_emotions
from melos_live.training.prosody.recipe import rebuild_prosody
from melos_live.training.songs.recipe import rebuild_songs
from melos_live.training.sound.recipe import build_phones
from melos_live.training.text.homograph_recipe import train_homographs
from melos_live.training.text.recipe import rebuild_recogniser, rebuild_text

PARTS = ("text", "hearing", "prosody", "emotions", "sound", "songs", "harmony")


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--only", type=click.Choice(PARTS), help="One part. All but songs need text, and emotions need prosody."
)
@click.option("--lang", type=click.Choice(LANGUAGES), help="One language, with the average as it stands.")
@click.option(
    "--cache",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep pitch tracks and alignments here, for the next run.",
)
def rebuild(data: Path, only: str | None, lang: str | None, cache: Path | None) -> None:
    parts = [only] if only else PARTS
    try:
        with progress_bars() as progress:
            if "text" in parts:
                for language in [lang] if lang else LANGUAGES:
                    click.echo(rebuild_text(language, data, MODELS, progress))
                if lang in (None, "en"):
                    click.echo(train_homographs(data, MODELS / homographs.FILE_NAME))
                rebuild_recogniser(data, MODELS)
            if "hearing" in parts and not lang:
                build_hearing(data, MODELS, progress, Cache(cache))
            if "prosody" in parts:
                rebuild_prosody(Catalogue(data, progress, cache=Cache(cache)), MODELS, lang)
            if "emotions" in parts and lang in (None, "de"):
                rebuild_emotions(data, MODELS, Cache(cache), progress)
            if "sound" in parts and not lang:
                build_phones(data, MODELS)
            if "songs" in parts and not lang:
                click.echo(rebuild_songs(data, MODELS))
            if "harmony" in parts and not lang:
                rebuild_harmony(data, MODELS)
    except MelosError as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    rebuild()
