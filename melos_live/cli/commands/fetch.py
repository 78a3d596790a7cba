"""`melos fetch` downloads the pretrained models."""

import re

import click

from melos_live.cli.options import recogniser_option
from melos_live.cli.terminal import complain, printable
from melos_live.errors import InputError
from melos_live.recognition.sizes import DEFAULT_SIZE
from melos_live.text.languages import natural_timbres


@click.command()
@click.argument("timbres", nargs=-1, metavar="[TIMBRE]...")
@recogniser_option
def command(timbres: tuple[str, ...], recogniser: str | None) -> None:
    """Download the natural voice and the recogniser, so that they work offline.

    They are 330 MB and 290 MB, from huggingface.co. Name any more of Kokoro's speakers that you want, such as
    bf_emma. With --recogniser and no speaker, only that is downloaded.
    """
    from melos_live.recognition.files import is_installed
    from melos_live.sound.natural import files

    for name in timbres:
        if not re.fullmatch(r"[a-z0-9_]{1,32}", name):
            raise InputError(f"{name[:40]!r} is not a timbre's name. Give one such as bf_emma.")
    if recogniser or (is_installed() and not timbres):
        _fetch_recogniser(recogniser or DEFAULT_SIZE)
        if not timbres and (recogniser or not files.is_installed()):
            return
    _fetch_voice(timbres)


def _fetch_recogniser(model: str) -> None:
    from melos_live.recognition.files import fetch

    folder = fetch(model, complain)
    from melos_live.recognition.whisper import Whisper

    Whisper(folder)  # What cannot be loaded is reported now, and not on the day.
    click.echo(printable(f"The recogniser is ready, in {folder}"))


def _fetch_voice(timbres: tuple[str, ...]) -> None:
    from melos_live.sound.natural import files
    from melos_live.sound.natural.model import Kokoro
    from melos_live.sound.natural.timbres import Timbres

    files.fetch([*natural_timbres(), *timbres])
    speakers = Timbres(Kokoro())
    click.echo("timbre        own key")
    for name in list(speakers.paths):
        click.echo(f"{printable(name):12}  {speakers.own_key(name):7.0f}")
    click.echo(printable(f"The natural voice is ready, in {files.folder()}"))
