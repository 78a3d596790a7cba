"""The rules of English, put together."""

import re

from melos_live.text.english.accents import accented
from melos_live.text.english.pronunciation import pronounce
from melos_live.text.english.verse import pronounce_verse
from melos_live.text.language import Rules
from melos_live.text.tables import word_set
from melos_live.text.wording import is_link

_CLITIC = re.compile(
    r"(?<=\w)(?=(?:n't|'(?:s|m|d|ll|re|ve))$)|(?<=^can)(?=not$)|(?<=^(?:gon|wan))(?=na$)", re.I
)
_JOINER = re.compile(r"((?<=\w)[-/](?=[^\W\d])|^[$€£#](?=\d)|(?<=\d)%$)")
_PREFIXES = word_set("e anti co de ex mid mis multi non over post pre pro re semi sub un")


def _tokens(word: str) -> list[str]:
    if is_link(word) or word.partition("-")[0].lower() in _PREFIXES:
        return [word]
    return [token for piece in _JOINER.split(word) for token in _CLITIC.split(piece) if token]


RULES = Rules(_tokens, pronounce, pronounce_verse, accented)
