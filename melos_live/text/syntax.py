"""Parts of speech and dependencies, from the UDPipe models trained by `training.parser_recipe`."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from melos_live.errors import MelosError, with_cure
from melos_live.resources import MODELS
from melos_live.text.general.tagging import Tagger
from melos_live.text.languages import LANGUAGES, language_named
from melos_live.text.sentence import Token

_PLAIN_MARKS = str.maketrans({"’": "'", "«": '"', "»": '"', "“": '"', "”": '"', "[": "(", "]": ")"})
_PLAIN_TOKENS = {"...": "…", "--": "—", "–": "—"}
_NUMBER = re.compile(r"\d(?:[\d,. ]*\d)?")
_LONGEST_FORM = 40
# As accurate as UDPipe's own beam of 5, in under half the time.
_BEAM = "beam_search=2"


@lru_cache(maxsize=4096)
def parser_form(form: str) -> str:
    """What the parser sees of a token, in training and in use: no case, no typography, no exact numbers.

    >>> parser_form("L’"), parser_form("1984"), parser_form("3,5")
    ("l'", '0000', '00')
    """
    form = _PLAIN_TOKENS.get(form, form)[:_LONGEST_FORM].lower().translate(_PLAIN_MARKS)
    return _NUMBER.sub(lambda number: "0000" if len(number[0]) == 4 and number[0].isdigit() else "00", form)


class Parser:
    """A tagger and dependency parser for text that is already cut into tokens."""

    def __init__(self, path: Path) -> None:
        try:
            from ufal import udpipe
        except ImportError as error:
            problem = with_cure(error, "Install Melos Live again.")
            raise MelosError(f"The parser, UDPipe, cannot be loaded: {problem}") from error

        self._model: Any = udpipe.Model.load(str(path))
        if self._model is None:
            raise MelosError(f"The parser model {path} is missing or damaged. Reinstall melos-live.")

    def parse(self, forms: Sequence[str]) -> tuple[Token, ...]:
        from ufal import udpipe

        sentence = udpipe.Sentence()
        for form in forms:
            sentence.addWord(parser_form(form))
        self._model.tag(sentence, udpipe.Model.DEFAULT)
        self._model.parse(sentence, _BEAM)
        nodes = sentence.words
        return tuple(
            Token(form, (node := nodes[number]).upostag, node.head - 1, node.deprel)
            for number, form in enumerate(forms, start=1)
        )


@cache
def shipped_parser(language: str) -> Parser | Tagger:
    """A language with rules of its own has a parser; for any other, a tagger does."""
    described = language_named(language)
    if not described.rules:
        return Tagger(described)
    owner = next(code for code in LANGUAGES if language_named(code).rules == described.rules)
    return Parser(MODELS / f"{owner}.udpipe")
