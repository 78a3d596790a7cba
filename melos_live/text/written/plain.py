"""This module makes recognised words safe to perform: what a visitor says is only ever text."""

import re
import unicodedata

from melos_live.text.written.capitals import may_be_shouted

_SIGNS = ".,;:?!¿¡'-%€$£°&"
_WORD = re.compile(r"[\w'-]+")


def plain_words(text: str) -> str:
    """Leaves one line of words and punctuation, with nothing that a text's reader takes for a mark.

    >>> plain_words("- {anger} STOP // *the* BBC, _now_!"), plain_words("♪ ...")
    ('anger stop the BBC, now!', '')
    """
    text = unicodedata.normalize("NFC", text).replace("’", "'")
    text = "".join(it if it in _SIGNS or unicodedata.category(it)[0] in "LMN" else " " for it in text)
    text = _WORD.sub(lambda word: word[0].lower() if may_be_shouted(word[0]) else word[0], text)
    text = re.sub(r" (?=[.,;:?!](?: |$))", "", " ".join(text.split()))
    return text.lstrip(".,;:?!- ") if any(map(str.isalnum, text)) else ""
