"""Russian grammar decides a number's case and gender, and where е stands for ё. pymorphy3 parses words."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import Any

from melos_live.text.tables import glossary, word_set

_CASES = ("nomn", "accs", "gent", "datv", "loct", "ablt")
_GENDERS = ("masc", "femn", "neut")
# The cases that a word asks for, the likeliest first.
_GOVERNED = glossary(
    "в accs loct, во accs loct, на accs loct, за accs ablt, под accs ablt, по accs datv, с gent ablt, "
    "со gent ablt, к datv, ко datv, благодаря datv, о loct, об loct, при loct, над ablt, перед ablt, "
    "между ablt, через accs, про accs, спустя accs"
) | dict.fromkeys(
    word_set(
        "без до из от у около для после кроме более менее свыше больше меньше против среди вместо из-за "
        "из-под порядка течение возле вокруг ради мимо старше младше нет"
    ),
    "gent",
)
_BEFORE_GENITIVE = word_set("два две три четыре оба обе 2 3 4 ни с со свет полтора одной той этой")
_SPELLER_CASES = dict(zip(_CASES, "nagdpi", strict=True))
_SAME_CASE = {"loc2": "loct", "gen2": "gent", "acc2": "accs", "voct": "nomn"}
_NEXT_WORDS = re.compile(r"\s*([а-яё-]+)(?:\s+([а-яё-]+))?")
# After a preposition, one of these with nothing to count is a year: "в 1730".
_YEARS = frozenset(range(1001, 2100)) - {1500, 2000}
_SURE = 0.85

# A case, a gender, and whether it is plural.
Form = tuple[str, str, bool]


def declined(number: int, before: str, after: str, ordinal: bool, ending: str = "") -> str:
    """The number as it agrees with its preposition and noun, and ends as written: "5-м"."""
    cases, noun = _cases(before), _noun_forms(after)
    gender = noun[0][1] if noun else "masc"
    counts = [(False, (case, gender, False)) for case in cases if _counts(number, case, noun)]
    ranks = [(True, form) for case in cases for form in noun if form[0] == case]
    ranks.sort(key=lambda way: way[1][2])
    if ending:
        others = [(True, (case, each, False)) for case, each in product((*cases, *_CASES), _GENDERS)]
        others += [(True, (case, "masc", True)) for case in _CASES]
        plain = [(False, (case, gender, False)) for case in _CASES]
        if ending == "х" and number < 5:
            ranks, others = [], plain
        elif ending == "е" and not noun and number % 10 == 0:  # a decade
            others = [(True, ("nomn", "masc", True))]
        spellings = (_spelled(number, *way) for way in (*ranks, *counts, *others, *plain))
        if fitting := next((words for words in spellings if words.endswith(ending)), None):
            return fitting
    if not noun and number in _YEARS and cases != list(_CASES):
        return _spelled(number, True, ("loct" if "loct" in cases else cases[0], "masc", False))
    # A singular that the number cannot count is ranked by it: "в 5 классе".
    ways = ranks if ordinal else [*counts, *(way for way in ranks if not way[1][2] and 0 < number < 100)]
    return _spelled(number, *(ways[0] if ways else (ordinal, (cases[0], gender, False))))


def counted(noun: str, figure: str, before: str) -> str:
    """
    >>> [counted("рубль", figure, "") for figure in ("21", "3", "300")], counted("рубль", "2", "к")
    (['рубль', 'рубля', 'рублей'], 'рублям')
    """
    noun, joint, rest = noun.partition("_")
    digits = re.sub("[. ]", "", figure)
    case, plural = _counted_form(int(digits), _cases(before)[0]) if digits.isdecimal() else ("gent", False)
    parse = next((each for each in _parses(noun) if {"NOUN", "nomn"} in each.tag), None)
    inflected = parse and parse.inflect({case, "plur" if plural else "sing"})
    return f"{inflected.word if inflected else noun}{joint}{rest}"


def with_yo(word: str, previous: str, following: str) -> str:
    """`word` is in lower case. It gets its ё where the dictionary or its neighbours leave little doubt."""
    if "е" not in word or "ё" in word:
        return word
    previous = previous.rpartition(" ")[2]
    if word == "чем":
        return "чём" if previous in ("о", "в", "на", "при") else word
    if word == "все":
        is_plural = any("plur" in each.tag for near in (previous, following) for each in _parses(near)[:1])
        return word if is_plural or following in ("кто", "эти", "три", "четыре", "два", "две") else "всё"
    parses = [each for each in _parses(word) if each.is_known and each.word.replace("ё", "е") == word]
    dotted = [each for each in parses if "ё" in each.word]
    is_sure = dotted and sum(each.score for each in dotted) >= _SURE * sum(each.score for each in parses)
    return dotted[0].word if is_sure else word


def is_genitive(previous: str) -> bool:
    """Whether the word before makes a genitive singular of "сло́ва", which is else the plural "слова́"."""
    if previous in _BEFORE_GENITIVE or _GOVERNED.get(previous) == "gent":
        return True
    tags = [each.tag for each in _parses(previous)[:1] if previous]
    return any(tag.POS == "NOUN" or (tag.POS in ("ADJF", "PRTF") and {"sing", "gent"} in tag) for tag in tags)


def _cases(before: str) -> list[str]:
    *_, previous = "", *before.lower().split()
    return _GOVERNED.get(previous.strip('("«'), "").split() or list(_CASES)


def _counted_form(number: int, case: str) -> tuple[str, bool]:
    """The case of a noun that the number counts, and whether it is plural."""
    last = 0 if 11 <= number % 100 <= 14 else number % 10
    if last == 1:
        return case, False
    if case in ("nomn", "accs") or number % 1000 == 0:
        return "gent", last not in (2, 3, 4)
    return case, True


def _counts(number: int, case: str, noun: list[Form]) -> bool:
    return _counted_form(number, case) in [(form[0], form[2]) for form in noun]


def _noun_forms(after: str) -> list[Form]:
    """What the next noun can be; an adjective may come first."""
    return list(dict.fromkeys(_forms(after)))


def _forms(after: str) -> Iterator[Form]:
    found = _NEXT_WORDS.match(after.lower())
    for word in filter(None, found.groups() if found else ()):
        parses = _parses(word)
        if parses[0].tag.POS == "NOUN":
            # "Петра" and "Александра" are kings more often than women.
            parses = [each for each in parses if {"Name", "masc"} in each.tag] or parses
            for tag in (each.tag for each in parses if each.tag.POS == "NOUN" and each.tag.case):
                case = "gent" if {"Name", "masc", "accs"} in tag else str(tag.case)
                yield _SAME_CASE.get(case, case), str(tag.gender or "masc"), tag.number == "plur"
        if parses[0].tag.POS not in ("ADJF", "PRTF"):
            return


def _spelled(number: int, ordinal: bool, form: Form) -> str:
    from num2words import num2words

    case, gender, plural = form
    options = {"case": _SPELLER_CASES.get(case, "n"), "gender": gender[0], "plural": plural, "animate": False}
    return str(num2words(number, lang="ru", to="ordinal" if ordinal else "cardinal", **options))


@lru_cache(maxsize=1024)
def _parses(word: str) -> list[Any]:
    return list(_analyzer().parse(word))


@cache
def _analyzer() -> Any:
    from pymorphy3 import MorphAnalyzer

    return MorphAnalyzer()
