"""Numbers are put into words here, by num2words."""

import re

from melos_live.errors import InputError
from melos_live.text.general.rewriting import rewritten
from melos_live.text.language import Language
from melos_live.text.written.lexemes import LONGEST_NUMBER

_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[. ]\d{3})+(?:,\d+)?")


def spelled_number(number: int, language: Language, kind: str = "cardinal", **options: str) -> str:
    """`kind` is cardinal, ordinal or year. A number that has no such form is a cardinal."""
    from num2words import num2words

    speller = language.figures.speller
    for way, given in ((kind, options), ("cardinal", {})):
        try:
            if words := num2words(number, lang=speller, to=way, **given):
                return rewritten(words, "number", language)
        except (NotImplementedError, OverflowError, TypeError, KeyError):
            continue
    raise InputError(f"num2words cannot spell {number} in {speller!r}. Correct {language.code}.toml.")


def in_words(figure: str, language: Language, **options: str) -> str:
    """Digits, with or without a sign for thousands and decimals. After a first 0, each digit is said."""
    if _THOUSANDS.fullmatch(figure):
        figure = re.sub("[. ]", "", figure)
    whole, *decimals = re.split("[.,]", figure)
    words = _digits(whole, language, whole.startswith("0") or len(whole) > LONGEST_NUMBER, **options)
    for part in decimals:
        singly = language.figures.decimals_singly or part.startswith("0") or len(part) > 2
        sign = language.figures.comma if "," in figure else language.figures.point
        words += f" {sign} {_digits(part, language, singly)}"
    return words


def _digits(digits: str, language: Language, singly: bool, **options: str) -> str:
    parts = list(digits) if singly else [digits]
    return " ".join(spelled_number(int(part), language, "cardinal", **options) for part in parts)
