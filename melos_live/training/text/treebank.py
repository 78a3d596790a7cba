"""Universal Dependencies treebanks, cut into the tokens that the text front end makes."""

import lzma
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from melos_live.errors import InputError
from melos_live.text.languages import language_named
from melos_live.text.sentence import Token

Tree = list[Token]

# Other subtypes are dropped: they differ between treebanks, and each one slows the parser.
_KEPT_SUBTYPES = {"acl:relcl", "nmod:poss"}


def training_trees(language: str, data_folder: Path) -> list[Tree]:
    names = language_named(language).training.treebanks
    return [tree for name in names for tree in _read(data_folder, name)]


def scoring_trees(language: str, data_folder: Path) -> list[Tree]:
    return list(_read(data_folder, language_named(language).training.test_treebank))


def _read(data_folder: Path, name: str) -> Iterator[Tree]:
    return read_treebank(data_folder / "treebanks" / f"{name}.conllu.xz")


def read_treebank(path: Path) -> Iterator[Tree]:
    """A CoNLL-U file, plain or packed as .xz."""
    try:
        data = path.read_bytes()
        text = (lzma.decompress(data) if path.suffix == ".xz" else data).decode("utf-8-sig")
    except (OSError, lzma.LZMAError, UnicodeDecodeError) as error:
        raise InputError(f"Cannot read the treebank {path}. Check that it is there, and whole.") from error
    blocks = text.replace("\r\n", "\n").split("\n\n")
    for block in blocks:
        if rows := [line.split("\t") for line in block.splitlines() if line[:1].isdigit()]:
            try:
                yield _tree(rows)
            except (ValueError, LookupError, RecursionError) as error:
                raise InputError(
                    f"{path} is not a treebank. Give a .conllu file of Universal Dependencies."
                ) from error


def without_punctuation(tree: Tree) -> Tree:
    return _without(tree, {index for index, token in enumerate(tree) if token.relation == "punct"})


def _tree(rows: list[list[str]]) -> Tree:
    tree = [
        Token(row[1], row[3], int(row[6]) - 1, row[7] if row[7] in _KEPT_SUBTYPES else row[7].split(":")[0])
        for row in rows
        if row[0].isdigit()
    ]
    # "des" may or may not be "de les", and only a parser could tell: such words stay one node.
    dropped = set()
    for row in rows:
        if "-" in row[0]:
            first, last = (int(number) - 1 for number in row[0].split("-"))
            if "".join(token.form for token in tree[first : last + 1]).lower() != row[1].lower():
                kept = last if tree[last].tag == "PRON" else first
                tree[kept] = replace(tree[kept], form=row[1])
                dropped |= set(range(first, last + 1)) - {kept}
    return _without(tree, dropped)


def _without(tree: Tree, dropped: Collection[int]) -> Tree:
    """Dependents of a dropped node go to its head."""
    kept = [index for index in range(len(tree)) if index not in dropped or tree[index].head < 0]
    renumbered = {-1: -1} | {old: new for new, old in enumerate(kept)}

    def surviving(head: int) -> int:
        return renumbered[head] if head in renumbered else surviving(tree[head].head)

    return [replace(tree[index], head=surviving(tree[index].head)) for index in kept]
