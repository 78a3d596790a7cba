"""Figures, signs and links in words: what the languages' rules have in common.

A wording is a list of words of letters. A letter with a full stop, such as "A.", is that letter's name.
"""

import re
from collections.abc import Callable, Mapping

from melos_live.text.tables import word_set
from melos_live.text.written.capitals import NUMERAL
from melos_live.text.written.lexemes import LINK, LONGEST_NUMBER

_LINK = re.compile(LINK, re.IGNORECASE)
_ADDRESS = re.compile(r"(?:\w+://)?(?:www\.)?([^/?#:]*)", re.IGNORECASE)
_DOTTED = re.compile(r"(?:[^\W\d]\.-?)+[^\W\d]")
_ROMAN = re.compile(r"x{0,3}(?:ix|iv|v?i{0,3})")
_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
_NOT_NUMERALS = word_set("MIX DIX DIV LIV MDI MCI CDI CLI DCI MMI CIV XXL MMX")
_PIECES = re.compile(r"\d+|[^\W\d_]+(?:'[^\W\d_]+)*|\S")


def spelled(letters: str) -> list[str]:
    return [f"{letter}." for letter in letters if letter.isalpha()]


def is_link(text: str) -> bool:
    return "." in text and bool(_LINK.fullmatch(text))


def is_dotted(text: str) -> bool:
    """As "U.S.A" and "J.-C" are."""
    return bool(_DOTTED.fullmatch(text))


def link_host(link: str) -> str:
    """All that a reader would say of a link: its site, or the whole of an e-mail address."""
    found = _ADDRESS.match(link)
    return found[1] if found and found[1] else link


def roman_value(numeral: str) -> int | None:
    """Up to XXXIX, in lower case. Higher ones are too often words ("mix", "dix", "li")."""
    return _value(numeral) if numeral and _ROMAN.fullmatch(numeral) else None


def roman_number(text: str, expected: bool) -> int | None:
    """Of any size, in capitals. Unless one is `expected`, those that are also words or initials are not.

    >>> roman_number("MMXIV", False), roman_number("CD", False), roman_number("XL", True)
    (2014, None, 40)
    """
    if text and NUMERAL.fullmatch(text) and (expected or (len(text) > 2 and text not in _NOT_NUMERALS)):
        return _value(text.lower())
    return None


def _value(numeral: str) -> int:
    values = [_ROMAN_VALUES[letter] for letter in numeral]
    return sum(
        -value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True)
    )


def digit_by_digit(digits: str, cardinal: Callable[[int], str]) -> str:
    return " ".join(cardinal(int(digit)) for digit in digits)


def whole_number(digits: str, cardinal: Callable[[int], str]) -> str:
    if len(digits) > LONGEST_NUMBER or digits[0] == "0":
        return digit_by_digit(digits, cardinal)
    return cardinal(int(digits))


def piece_by_piece(text: str, number: Callable[[str], str], signs: Mapping[str, str]) -> list[str]:
    """The reading of last resort ("R2-D2", "v1.2.3"): each run of digits or letters, and each known sign."""
    words = []
    for piece in _PIECES.findall(text):
        if piece.isdecimal():
            words += number(piece).split()
        elif not piece[0].isalpha():
            words += signs.get(piece, "").split()
        else:
            words += spelled(piece) if len(piece) == 1 else [piece]
    return words
