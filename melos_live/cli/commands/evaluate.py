"""`melos evaluate`"""

import json
from pathlib import Path
from typing import get_args

import click

from melos_live.cli.progress import progress_bars
from melos_live.errors import InputError
from melos_live.text.reading import LANGUAGES
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.catalogue import Catalogue
from melos_live.training.corpora.utterance import Split
from melos_live.training.evaluation.experiments import Table
from melos_live.training.evaluation.report import Evaluation

# Scripts that give no DATA rely on this place, so it is still tried.
_UNNAMED_DATA = Path("../shared/data")


@click.command()
@click.argument("data", type=click.Path(path_type=Path), required=False, metavar="DATA")
@click.option(
    "--lang", type=click.Choice([*LANGUAGES, "auto"]), default="auto", help="auto: all that DATA has."
)
@click.option(
    "--split",
    type=click.Choice(get_args(Split)),
    default="test",
    help="development: fit models without that split and score it, to choose between methods.",
)
@click.option(
    "--experiments",
    is_flag=True,
    help="Also fit the papers' variants, and score each new language as a borrowed one. Takes an hour.",
)
@click.option("--cache", type=click.Path(file_okay=False, path_type=Path), help="Keep measurements here.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(
    data: Path | None, lang: str, split: Split, experiments: bool, cache: Path | None, as_json: bool
) -> None:
    """Score the models on speech that they were not trained on.

    DATA is a folder of recorded speech with its texts. Melos comes with none: the model card,
    models/README.md, says where the corpora come from and how the folder is laid out.
    """
    if data is None and not _UNNAMED_DATA.is_dir():
        raise InputError("Name the folder of the corpora: melos evaluate DATA. Melos comes with none.")
    data = data or _UNNAMED_DATA
    with progress_bars() as progress:
        catalogue = Catalogue(data, progress, split, Cache(cache))
        languages = [each for each in LANGUAGES if catalogue.has(each)] if lang == "auto" else [lang]
        if not languages:
            raise InputError(
                f"There is no corpus in {data}. Give the folder with rhapsodie/, english/ or speech/."
            )
        evaluation = Evaluation(catalogue)
        results = {language: evaluation.tables(language, experiments) for language in languages}
    if as_json:
        click.echo(json.dumps(results))
        return
    for language, tables in results.items():
        for title, table in tables.items():
            click.echo(f"\n{title} ({language})\n{_laid_out(table)}")


def _laid_out(table: Table) -> str:
    """As Markdown, which reads well in a terminal and can be pasted into the docs."""
    columns = list(dict.fromkeys(name for figures in table.values() for name in figures))
    cells = [["", *columns]] + [
        [row, *(f"{figures[name]:.3f}" if name in figures else "" for name in columns)]
        for row, figures in table.items()
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells)
