"""Rebuilds the models of text: each language's parser or vocabulary, and the recogniser of languages."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from melos_live.text.decoding import read_text
from melos_live.text.general.vocabulary import SUFFIX
from melos_live.text.languages import LANGUAGES, language_named
from melos_live.text.recognition.letters import FILE_NAME
from melos_live.training.text.letters_recipe import train_letters
from melos_live.training.text.parser_recipe import score_parser, train_parser
from melos_live.training.text.treebank import scoring_trees, training_trees
from melos_live.training.text.vocabulary_recipe import score_tagger, train_vocabulary
from melos_live.training.workers import Progress

_COMMON_NAME = 5  # times; such as "Mr" and "October"


def rebuild_text(code: str, data_folder: Path, models: Path, progress: Progress) -> str:
    """Returns a line with its scores."""
    language, task = language_named(code), f"Learning the words of {language_named(code).name}"
    progress(task, 0, 1)
    if language.training.parser_passes:
        train_parser(code, data_folder, models / f"{code}.udpipe")
        scores = str(score_parser(code, data_folder, models / f"{code}.udpipe"))
    else:
        train_vocabulary(language, training_trees(code, data_folder), (), models / f"{code}{SUFFIX}")
        scores = f"{score_tagger(language, scoring_trees(code, data_folder)):.1%} of tags are right"
    progress(task, 1, 1)
    return f"{code}: {scores}"


def rebuild_recogniser(data_folder: Path, models: Path) -> None:
    train_letters({code: _words(code, data_folder) for code in LANGUAGES}, models / FILE_NAME)


def transcripts(folders: Iterable[Path]) -> Iterator[str]:
    """The different texts in the folders' index.tsv, whose third column they are."""
    for folder in folders:
        rows = (line.split("\t") for line in read_text(folder / "index.tsv").splitlines()[1:])
        yield from dict.fromkeys(row[2] for row in rows if len(row) > 2)


def _words(code: str, data_folder: Path) -> Iterator[str]:
    """Transcripts add the words of talk to those of the press. Rare names belong to no language."""
    trees = training_trees(code, data_folder) + scoring_trees(code, data_folder)
    tokens = [token for tree in trees for token in tree if token.tag != "X"]
    names = Counter(token.form for token in tokens if token.tag == "PROPN")
    yield from (token.form for token in tokens if token.tag != "PROPN" or names[token.form] >= _COMMON_NAME)
    folders = sorted(index.parent for index in data_folder.glob(f"speech/{code}/*/index.tsv"))
    yield from transcripts(folders)
