"""`melos fetch`"""

import re

import click

from melos_live.cli.terminal import printable
from melos_live.errors import InputError
from melos_live.text.languages import natural_timbres


@click.command()
@click.argument("timbres", nargs=-1, metavar="[TIMBRE]...")
def command(timbres: tuple[str, ...]) -> None:
    """Download the natural voice, so that it works offline.

    It is 330 MB, from huggingface.co. Name any more of Kokoro's speakers that you want, such as bf_emma.
    """
    from melos_live.sound.natural import files
    from melos_live.sound.natural.model import Kokoro
    from melos_live.sound.natural.timbres import Timbres

    for name in timbres:
        if not re.fullmatch(r"[a-z0-9_]{1,32}", name):
            raise InputError(f"{name[:40]!r} is not a timbre's name. Give one such as bf_emma.")
    files.fetch([*natural_timbres(), *timbres])
    speakers = Timbres(Kokoro())
    click.echo("timbre        own key")
    for name in list(speakers.paths):
        click.echo(f"{printable(name):12}  {speakers.own_key(name):7.0f}")
    click.echo(printable(f"The natural voice is ready, in {files.folder()}"))
