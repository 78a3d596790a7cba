"""The rules of French, put together."""

import re

from melos_live.text.french.pronunciation import pronounce
from melos_live.text.french.verse import pronounce_verse
from melos_live.text.french.wording import ELIDED
from melos_live.text.language import Rules
from melos_live.text.tables import word_set

_ENCLITIC = re.compile(
    r"(?:-t)?-(?:je|tu|ils?|elles?|on|nous|vous|ce|moi|toi|lui|leur|les?|la|y|en|là|ci)$|(?<=\d)[%€$]$", re.I
)
_WHOLE = word_set("c'est-à-dire rendez-vous celui-ci celle-ci ceux-ci celles-ci celui-là celle-là ceux-là")


def _tokens(word: str) -> list[str]:
    if word.lower() in _WHOLE:
        return [word]
    if elided := ELIDED.match(word):
        return [elided[0], *_tokens(word[elided.end() :])]
    if (enclitic := _ENCLITIC.search(word)) and enclitic.start():
        return [*_tokens(word[: enclitic.start()]), enclitic[0]]
    return [word]


RULES = Rules(_tokens, pronounce, pronounce_verse)
