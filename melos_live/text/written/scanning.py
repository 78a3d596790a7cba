"""The written words of a sentence, each with the punctuation and the marks that follow it."""

import re
from dataclasses import dataclass

from melos_live.score import Boundary
from melos_live.text.written import full_stops
from melos_live.text.written.characters import plain_text
from melos_live.text.written.lexemes import lexemes, plain_punctuation

_EMPHASIS = re.compile(r"(?<![\w*])\*{1,3}(?=[^\s*])[^*]{1,300}(?<=[^\s*])\*{1,3}(?![\w*])")
_NOT_OF_THE_WORD = re.compile(r"""[*"«(\[]|(?<=['-])[\s"«(\[*]+""")
_SPACES = re.compile(r"\s+")
_MOST_SIGNS = 6


@dataclass(slots=True)
class WrittenWord:
    text: str
    span: tuple[int, int]
    accent: bool
    punctuation: str = ""
    boundary: Boundary = "none"


def scan(text: str, verse: bool) -> list[WrittenWord]:
    """Spans point into `text`. The full stop of an abbreviation is not punctuation."""
    plain = plain_text(text)
    emphases = [found.span() for found in _EMPHASIS.finditer(plain.text)][::-1]
    words: list[WrittenWord] = []
    word_end = 0
    for lexeme in lexemes(plain.text, verse):
        kind, (start, end) = lexeme.lastgroup, lexeme.span()
        if kind == "word":
            while emphases and emphases[-1][1] <= start:
                emphases.pop()
            accent = bool(emphases) and emphases[-1][0] < end
            written = _SPACES.sub(" ", _NOT_OF_THE_WORD.sub("", lexeme[0]))
            words.append(WrittenWord(written, (plain.starts[start], plain.ends[end - 1]), accent))
            word_end = end
        elif not words:
            continue
        elif kind == "punctuation":
            if lexeme[0] == "." and start == word_end:
                previous = words[-2].text if len(words) > 1 else ""
                if full_stops.role(previous, words[-1].text, plain.text[end : end + 80]) == "abbreviation":
                    continue
            words[-1].punctuation = (words[-1].punctuation + plain_punctuation(lexeme[0]))[-_MOST_SIGNS:]
        elif kind == "mark" and lexeme[0] == "/":
            words[-1].boundary = "major" if words[-1].boundary == "major" else "minor"
        elif kind == "mark" or verse:
            words[-1].boundary = "major"
    return words
