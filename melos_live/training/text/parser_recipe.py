"""Training and scoring the UDPipe tagger and parser of a language."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ufal import udpipe

from melos_live.errors import MelosError
from melos_live.formats.atomic import replacing
from melos_live.text.languages import language_named
from melos_live.text.syntax import Parser, parser_form
from melos_live.training.text.treebank import Tree, scoring_trees, training_trees, without_punctuation

_TAGGER = (
    "models=1;iterations=4;use_lemma=0;provide_lemma=0;use_xpostag=0;provide_xpostag=0;"
    "use_feats=0;provide_feats=0"
)
# Tagging takes the cube of a word's candidate tags. Where the treebank is large, a common word keeps only its
# usual ones, and a rare word gets all that the guesser offers: so the tagger learns about unknown words.
_LARGE_TREEBANK = 150_000  # tokens
_RARE = 3
_GUESSED_TAGS = ("NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM", "INTJ", "X", "ADP", "PRON", "AUX")
_PARSER = "hidden_layer=64;embedding_form=32;embedding_feats=0;structured_interval=0"
# Typists and speech recognisers leave punctuation out, so some training sentences lose theirs.
_UNPUNCTUATED_SHARE = 0.15


@dataclass(frozen=True, slots=True)
class ParserScores:
    """Shares of tokens with the right tag, the right head, and the right head and relation."""

    upos: float
    uas: float
    las: float


def train_parser(language: str, data_folder: Path, output_path: Path) -> None:
    """Takes some minutes on one core; UDPipe reports its progress on standard error."""
    trees = training_trees(language, data_folder)
    chance = random.Random(0)
    chance.shuffle(trees)
    trees = [without_punctuation(tree) if chance.random() < _UNPUNCTUATED_SHARE else tree for tree in trees]
    options = f"{_PARSER};iterations={language_named(language).training.parser_passes}"
    error = udpipe.ProcessingError()
    with TemporaryDirectory() as folder:
        tagger = f"{_TAGGER};{_candidates(trees, Path(folder) / 'dictionary')}"
        model = udpipe.Trainer.train(
            "morphodita_parsito", _sentences(trees), udpipe.Sentences(), "none", tagger, options, error
        )
    if error.occurred():
        raise MelosError(f"UDPipe could not train the {language} parser: {error.message}")
    with replacing(output_path) as draft:
        draft.write_bytes(model)


def score_parser(language: str, data_folder: Path, model_path: Path) -> ParserScores:
    """Scores on a file that is not trained on, from its own tokens, punctuation included."""
    parser = Parser(model_path)
    pairs = [
        pair
        for tree in scoring_trees(language, data_folder)
        for pair in zip(tree, parser.parse([token.form for token in tree]), strict=True)
    ]
    return ParserScores(
        upos=sum(true.tag == found.tag for true, found in pairs) / len(pairs),
        uas=sum(true.head == found.head for true, found in pairs) / len(pairs),
        las=sum((true.head, true.relation) == (found.head, found.relation) for true, found in pairs)
        / len(pairs),
    )


def _candidates(trees: Sequence[Tree], dictionary: Path) -> str:
    """The options that give each word its candidate tags. `dictionary` is a file to write for them."""
    if sum(map(len, trees)) < _LARGE_TREEBANK:
        return "guesser_suffix_rules=8;guesser_enrich_dictionary=6"
    counts = Counter(parser_form(token.form) for tree in trees for token in tree)
    rare = sorted(form for form, count in counts.items() if count < _RARE and form.isalpha())
    rows = (f"{form}\t_\t{tag}\t_\t_\n" for form in rare for tag in _GUESSED_TAGS)
    dictionary.write_bytes("".join(rows).encode())
    guesser = "guesser_suffix_rules=4;guesser_enrich_dictionary=0"
    return f"{guesser};dictionary_max_form_analyses=3;dictionary_file={dictionary}"


def _sentences(trees: Iterable[Tree]) -> Any:
    sentences = udpipe.Sentences()
    for tree in trees:
        sentence = udpipe.Sentence()
        for token in tree:
            sentence.addWord(parser_form(token.form)).upostag = token.tag
        for number, token in enumerate(tree, start=1):
            sentence.setHead(number, token.head + 1, token.relation)
        sentences.append(sentence)
    return sentences
