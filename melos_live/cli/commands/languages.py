"""`melos languages`"""

import json
import textwrap
from pathlib import Path

import click

from melos_live.cli.terminal import printable
from melos_live.errors import InputError
from melos_live.text.languages import (
    LANGUAGES,
    checked_language,
    language_codes,
    language_named,
    model_path,
    own_folder,
)

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("folders", nargs=-1, metavar="[FOLDER]...", type=_PATH)
@click.option("--train", "code", metavar="CODE", help="Learn this language's melody from the FOLDERs.")
@click.option(
    "--treebank", "treebanks", type=_PATH, multiple=True, help="With --train: a .conllu file; repeatable."
)
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list.")
def command(folders: tuple[Path, ...], code: str | None, treebanks: tuple[Path, ...], as_json: bool) -> None:
    """List the languages that are trained or borrowed, or train one.

    Each FOLDER holds recordings and an index.tsv, whose columns are file, speaker and text. What is learned
    is kept in ~/.melos/languages, or in the folder that MELOS_LANGUAGES names.
    """
    if bool(code) != bool(folders) or (treebanks and not code):
        raise InputError("To train, give a code and recordings: melos languages --train pt FOLDER")
    if code:
        _train(checked_language(code), folders, treebanks)
    elif as_json:
        click.echo(json.dumps([_described(each) for each in language_codes()]))
    else:
        _list()


def _described(code: str) -> dict[str, object]:
    melody = "trained" if model_path(code) else "borrowed"
    return {"code": code, "name": language_named(code).name, "melody": melody, "auto": code in LANGUAGES}


def _list() -> None:
    names = {code: printable(language_named(code).name) for code in language_codes()}
    trained = [code for code in names if model_path(code)]
    click.echo("Trained on their own speech:")
    for code in trained:
        how = "--lang auto finds it" if code in LANGUAGES else f"yours; name it with --lang {code}"
        click.echo(f"  {code:5} {names[code]:12} {how}")
    click.echo("\nBorrowed: these play with the average melody of the trained ones. Name one with --lang.")
    # A name's own spaces are hidden from the wrapping, so that it stays beside its code.
    entries = " ".join(f"{code} {names[code]},".replace(" ", "\0") for code in names if code not in trained)
    click.echo(
        textwrap.fill(entries[:-1], 100, initial_indent="  ", subsequent_indent="  ").replace("\0", " ")
    )
    click.echo("\nTo give one its own melody: melos languages --train CODE FOLDER (see --help).")


def _train(code: str, folders: tuple[Path, ...], treebanks: tuple[Path, ...]) -> None:
    from melos_live.cli.progress import progress_bars
    from melos_live.training.prosody.new_language import train_language
    from melos_live.training.text.own_language import learn_words

    if code == "auto":
        raise InputError("Give the code of the language that is spoken, as `melos languages` lists it.")
    if code in LANGUAGES:
        name = language_named(code).name
        raise InputError(f"{name} is trained already. To learn a speaker's style in it, use `melos train`.")
    learn_words(language_named(code), folders, treebanks, own_folder())
    with progress_bars() as progress:
        train_language(code, list(folders), own_folder() / f"{code}.npz", progress)
    click.echo(
        printable(f"{language_named(code).name} is trained, in {own_folder()}. Play it with --lang {code}.")
    )
