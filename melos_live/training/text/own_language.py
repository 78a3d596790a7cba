"""The words of a language that the user adds."""

from collections.abc import Sequence
from pathlib import Path

from melos_live.errors import InputError
from melos_live.text.general.vocabulary import SUFFIX
from melos_live.text.language import Language
from melos_live.text.recognition.letters import LETTERS
from melos_live.training.text.recipe import transcripts
from melos_live.training.text.treebank import read_treebank
from melos_live.training.text.vocabulary_recipe import train_vocabulary


def learn_words(language: Language, folders: Sequence[Path], treebanks: Sequence[Path], output: Path) -> None:
    """Writes its vocabulary into the folder `output`, from the recordings' transcripts and any treebanks."""
    for folder in folders:
        if not (folder / "index.tsv").is_file():
            raise InputError(
                f"There is no index.tsv in {folder}. Write one, with a first line of file, speaker and text "
                "between tabs, and then a line for each recording."
            )
    trees = []
    for path in treebanks:
        if not (found := list(read_treebank(path))):
            raise InputError(f"{path} holds no sentence. Give a .conllu file of Universal Dependencies.")
        trees += found
    words = [word for text in transcripts(folders) for word in LETTERS.findall(text)]
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make {output}: {error.strerror}. Set MELOS_LANGUAGES to another folder."
        ) from error
    train_vocabulary(language, trees, words, output / f"{language.code}{SUFFIX}")
