"""Where paragraphs begin and end. A blank line parts them, and a heading is one."""

from collections.abc import Iterable

from melos_live.text.written.lexemes import lexemes
from melos_live.text.written.markup import unmarked


def opens_paragraph(text: str) -> bool:
    """Whether a blank line stands before the first word of a sentence's text."""
    return text.startswith("\n\n") or _parts_before_a_word(_kinds(text))


def opens_line(text: str) -> bool:
    """Whether a line ends before the first word of `text`."""
    return next((kind for kind in _kinds(text) if kind not in ("punctuation", "mark")), "word") != "word"


def closes_paragraph(text: str, ahead: str) -> bool:
    """Whether a blank line follows the last word of a sentence. `ahead` is from `text_ahead`."""
    own = list(_kinds(text))
    return _parts_before_a_word(reversed(own)) or opens_paragraph(text[len(text.rstrip()) :] + ahead)


def _kinds(text: str) -> Iterable[str | None]:
    if text.isprintable() and "<" not in text and "#" not in text:
        return ()
    return (lexeme.lastgroup for lexeme in lexemes(unmarked(text).text, verse=True))


def _parts_before_a_word(kinds: Iterable[str | None]) -> bool:
    return next((kind for kind in kinds if kind in ("word", "paragraph")), None) == "paragraph"
