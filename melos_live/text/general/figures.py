"""Figures and abbreviations become words here, by the patterns of a language's description."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from melos_live.text.general import russian
from melos_live.text.general.numbers import in_words, spelled_number
from melos_live.text.general.rewriting import Rule, faulty, rewritten, rule_of
from melos_live.text.language import Language, Rewrite
from melos_live.text.wording import roman_value
from melos_live.text.written.scanning import WrittenWord

_SLOT = re.compile(r"(\{\d[^{}]*\})")
_NEARBY = 60
# One character for one, so that spans still hold.
_PLAIN = str.maketrans("’‘´`–—−‑\xa0\u202f\u2009\n\r\t*_", "''''----        ")


def worded(written: Sequence[WrittenWord], text: str, language: Language) -> list[WrittenWord]:
    """Words that a pattern reads get their `said`, and become one if it reads several: "4,50 €"."""
    text = text.translate(_PLAIN)
    words, at = [], 0
    while at < len(written):
        word, count = _read(written, at, text, language) or (written[at], 1)
        at += count
        words.append(word)
    return words


def _read(
    written: Sequence[WrittenWord], at: int, text: str, language: Language
) -> tuple[WrittenWord, int] | None:
    first = written[at]
    start, end = first.span
    is_plain = first.text.isalpha() and not first.text.isupper() and text[end : end + 1] not in (".", "'")
    if is_plain or text[start - 1 : start].isdecimal():
        return None
    before = text[max(0, start - _NEARBY) : start]
    for rule in _patterns(language):
        if not (found := rule.written.match(text, start)):
            continue
        run = [word for word in written[at:] if word.span[0] < found.end()]
        after = text[found.end() : found.end() + _NEARBY]
        is_whole = run and run[-1].span[1] <= found.end() and all(it.boundary == "none" for it in run[:-1])
        if is_whole and rule.fits(before, after):
            try:
                said = _filled(rule.say, found, before, after, language)
            except (IndexError, KeyError, ValueError) as error:
                raise faulty(language, rule.say, error) from error
            return _as_one(run, found, said, is_last=at + len(run) == len(written)), len(run)
    return None


def _as_one(run: Sequence[WrittenWord], found: re.Match[str], said: str, is_last: bool) -> WrittenWord:
    has_stop = found[0].endswith(".")
    own_signs = "." * (has_stop and not is_last) + "," * found[0].endswith(",-")
    return replace(
        run[-1],
        text=" ".join(word.text for word in run),
        said="_".join(said.split()),
        span=(run[0].span[0], max(run[-1].span[1], found.end() - has_stop)),
        punctuation=run[-1].punctuation.removeprefix(own_signs),
        accent=any(word.accent for word in run),
        focus=any(word.accent for word in run),
    )


def _filled(template: str, found: re.Match[str], before: str, after: str, language: Language) -> str:
    """From the right, since a number agrees with the words that are said after it."""
    said = ""
    for part in reversed(_SLOT.split(template)):
        if _SLOT.fullmatch(part):
            group, *forms = part[1:-1].split()
            part = _slot(found, int(group), forms, before, said + after, language)
        said = part + said
    return rewritten(" ".join(said.split()), "said", language)


def _slot(
    found: re.Match[str], group: int, forms: list[str], before: str, after: str, language: Language
) -> str:
    figure, facts = found[group], language.figures
    if not figure:
        return ""
    if "word" in forms:
        words = figure
    elif "month" in forms:
        words = _month(figure, facts.months)
    elif "unit" in forms:
        words = _unit(found, group, before, language)
    else:
        figure = str(roman_value(figure.lower()) or figure)
        figure = re.sub(r" (?=\d{3})", "", figure)
        options = dict(form.split("=", 1) for form in forms if "=" in form)
        if "declined" in forms and figure.isdecimal() and figure[0] != "0":
            ending = (found[found.re.groups] or "") if "ending" in forms else ""
            neighbours = ("", before.split()[-1]) if "backwards" in forms else (before, after)
            words = russian.declined(int(figure), *neighbours, "ordinal" in forms, ending.lower())
        elif kind := next((form for form in forms if form in ("ordinal", "year", "count")), None):
            words = spelled_number(int(figure), language, kind.replace("count", "cardinal"), **options)
        else:
            words = in_words(figure, language, **options)
    for form in forms:
        words = rewritten(words, form, language, before, after)
    return words


def _month(written: str, months: Sequence[str]) -> str:
    names = [each.split("/") for each in months]
    if written.isdecimal():
        return names[int(written) - 1][0]
    return next((each[0] for each in names if written.casefold() in map(str.casefold, each)), written)


def _unit(found: re.Match[str], group: int, before: str, language: Language) -> str:
    """It agrees with the first figure, or with the last of a range."""
    written = found[group].replace(" ", "").casefold()
    one, _, many = language.figures.units.get(written, written).partition("/")
    figures = [each for each in found.groups() if each and each[0].isdecimal()]
    counted = figures[-1 if "-" in found[0] else 0] if figures else ""
    if language.words.grammar == "russian":
        return russian.counted(one, counted, before).replace("_", " ")
    return (one if counted == "1" else many or one).replace("_", " ")


@cache
def _patterns(language: Language) -> list[Rule]:
    """An abbreviation with a full stop in it comes first, and may have a space after each: "z. B."."""
    dotted = [
        Rewrite(re.escape(short).replace(r"\.", r"\. ?").removesuffix(" ?") + r"\.?", words.replace("_", " "))
        for short, words in sorted(language.words.said.items(), key=lambda pair: -len(pair[0]))
        if "." in short
    ]
    return [rule_of(each, language, whole_words=True) for each in (*dotted, *language.rewrites.patterns)]
