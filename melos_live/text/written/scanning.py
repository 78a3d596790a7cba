"""The written words of a sentence, each with the punctuation and the marks that follow it."""

import re
from dataclasses import dataclass

from melos_live.score import Boundary
from melos_live.text.sentence import Mood
from melos_live.text.written import full_stops
from melos_live.text.written.capitals import may_be_shouted
from melos_live.text.written.lexemes import lexemes, plain_punctuation
from melos_live.text.written.markup import is_label, unmarked
from melos_live.text.written.moods import mood_marks

_EMPHASIS = re.compile(
    r"(?<![\w*])(?:\*{1,3}(?=[^\s*])[^*]{1,300}(?<=[^\s*])\*{1,3}"
    r"|_{1,3}(?=[^\s_])[^_]{1,300}(?<=[^\s_])_{1,3})(?![\w*])"
)
_NOT_OF_THE_WORD = re.compile(r"""[*"«(\[]|(?<=['-])[\s"«(\[*]+""")
_SPACES = re.compile(r"\s+")
_MOST_SIGNS = 6


@dataclass(slots=True)
class WrittenWord:
    """`accent` says that it stands between stars; `focus` that it does, or may be shouted in capitals."""

    text: str
    span: tuple[int, int]
    accent: bool
    punctuation: str = ""
    boundary: Boundary = "none"
    focus: bool = False
    mood: Mood | None = None
    ends_line: bool = False
    said: str = ""  # The words that are said for it, with _ between them, if they are not those written.


def scan(text: str, verse: bool, mood: Mood | None = None) -> list[WrittenWord]:
    """Spans point into `text`, and `mood` is in force at its start.

    The full stop of an abbreviation is not punctuation.
    """
    plain = unmarked(text)
    has_small_letters = plain.text != plain.text.upper()
    moods = list(mood_marks(text))[::-1]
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
            span = plain.starts[start], plain.ends[end - 1]
            while moods and moods[-1][0] < span[0]:
                mood = moods.pop()[1]
            focus = accent or (has_small_letters and may_be_shouted(written))
            words.append(WrittenWord(written, span, accent, focus=focus, mood=mood))
            word_end = end
        elif not words:
            continue
        elif kind == "punctuation":
            if lexeme[0] == "." and start == word_end:
                previous = words[-2].text if len(words) > 1 else ""
                around = plain.text[end : end + 80], plain.text[max(0, start - 80) : start]
                if full_stops.role(previous, words[-1].text, *around) == "abbreviation":
                    continue
            if len(words) == 1 and is_label(plain.text, end):
                words[0].boundary = "minor"
            words[-1].punctuation = (words[-1].punctuation + plain_punctuation(lexeme[0]))[-_MOST_SIGNS:]
        elif kind == "mark" and lexeme[0] == "/":
            words[-1].boundary = "major" if words[-1].boundary == "major" else "minor"
        elif kind == "mark":
            words[-1].boundary = "major"
        else:
            words[-1].ends_line = True
            if verse:
                words[-1].boundary = "major"
    return words
