"""`melos styles`"""

import json

import click

from melos_live.cli.terminal import printable
from melos_live.formats.models.shipped import shipped_styles
from melos_live.formats.models.style_file import load_style
from melos_live.prosody.styles.style import Style
from melos_live.text.languages import LANGUAGES
from melos_live.text.written.moods import MOODS


@click.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list.")
def command(files: tuple[str, ...], as_json: bool) -> None:
    """List the speaking styles, or describe those in the FILEs.

    Every style plays in every language; "from" is the one that it was learned in. Rate is in syllables a
    second, key is a MIDI pitch, spread is the deviation of pitch in semitones, and a phrase is counted in
    syllables. The emotions are also moods, which --mood lays on any other style.
    """
    styles = [load_style(file) for file in files] or list(shipped_styles().values())
    if as_json:
        click.echo(json.dumps([_described(style) for style in styles]))
        return
    width = max(len(style.name) for style in styles)
    click.echo(f"{'style':{width}}  from  rate   key  spread  phrase")
    for style in styles:
        click.echo(
            f"{printable(style.name):{width}}  {style.language or 'all':4}"
            f"  {style.rate:4.1f}  {style.key:4.1f}"
            f"  {style.spread:6.1f}  {style.phrase_length:6.0f}  {printable(style.description)}"
        )


def _borrowers(style: Style) -> list[str]:
    return [language for language in LANGUAGES if style.language not in ("", language)]


def _described(style: Style) -> dict[str, object]:
    return {
        "name": style.name,
        "description": style.description,
        "language": style.language or None,
        "borrowed_in": _borrowers(style),
        "mood": style.name in MOODS,
        "rate": style.rate,
        "key": style.key,
        "range": style.spread,
        "phrase_length": style.phrase_length,
    }
