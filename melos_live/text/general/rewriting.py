"""A description's rewrites are compiled and matched here."""

import re
from dataclasses import dataclass
from functools import cache

from melos_live.errors import InputError
from melos_live.text.language import Language, Rewrite

_BUILT_IN = {
    "number": r"\d{1,3}(?:[. ]\d{3}){1,3}(?:,\d{1,12})?|\d{1,12}(?:[.,]\d{1,12})?",
    "roman": r"(?-i:(?=[IVX])X{0,3}(?:IX|IV|V?I{0,3}))",
    "day": r"3[01]|[12]\d|0?[1-9]",
    "mm": r"1[0-2]|0?[1-9]",
    "year": r"1\d{3}|20\d\d",
    "hour": r"2[0-4]|[01]?\d",
    "letter": r"[^\W\d_]",
}
_LIST = re.compile(r"<([a-z_]+)>")
_WORD_END = r"(?:(?<![^\W_])|(?![^\W_]))"


@dataclass(frozen=True, slots=True)
class Rule:
    """A rule is a rewrite that is ready to be matched."""

    form: str
    written: re.Pattern[str]
    say: str
    before: re.Pattern[str] | None
    after: re.Pattern[str] | None
    unless: re.Pattern[str] | None

    def fits(self, before: str, after: str) -> bool:
        return bool(
            (not self.after or self.after.match(after.lstrip()))
            and (not self.before or self.before.search(before.rstrip()))
            and not (self.unless and self.unless.search(before.rstrip()))
        )


def rule_of(rewrite: Rewrite, language: Language, whole_words: bool = False) -> Rule:
    def compiled(pattern: str, frame: str) -> re.Pattern[str]:
        try:
            filled = _LIST.sub(lambda name: f"(?:{_lists(language)[name[1]]})", pattern)
            return re.compile(frame.replace("{}", filled), re.IGNORECASE)
        except (re.error, KeyError) as error:
            raise faulty(language, pattern, error) from error

    before, after, unless = (
        compiled(pattern, frame) if pattern else None
        for pattern, frame in (
            (rewrite.before, r"(?<!\w)(?:{})$"),
            (rewrite.after, "(?:{})" + _WORD_END),
            (rewrite.unless, r"(?<!\w)(?:{})$"),
        )
    )
    written = compiled(rewrite.written, "(?:{})" + _WORD_END * whole_words)
    return Rule(rewrite.form, written, rewrite.say, before, after, unless)


def rewritten(text: str, form: str, language: Language, before: str = "", after: str = "") -> str:
    """`text` after each of the language's changes for `form` that fits between `before` and `after`."""
    for rule in _changes(language, form):
        if rule.fits(before, after):
            try:
                text = rule.written.sub(rule.say, text)
            except (re.error, IndexError) as error:
                raise faulty(language, rule.say, error) from error
    return text


def faulty(language: Language, pattern: str, error: Exception) -> InputError:
    return InputError(f"Cannot use {pattern[:60]!r} in {language.code}.toml: {error}. See docs/languages.md.")


@cache
def _changes(language: Language, form: str) -> list[Rule]:
    return [rule_of(each, language) for each in language.rewrites.changes if each.form == form]


@cache
def _lists(language: Language) -> dict[str, str]:
    figures = language.figures
    lists = {
        **language.rewrites.lists,
        "unit": [re.escape(unit).replace("°", "° ?").removesuffix(" ?") for unit in figures.units],
        "month": [name for names in figures.months for name in names.split("/")],
    }
    longest_first = {name: sorted(each, key=lambda it: (-len(it), it)) for name, each in lists.items()}
    return _BUILT_IN | {name: "|".join(each) or "(?!)" for name, each in longest_first.items()}
