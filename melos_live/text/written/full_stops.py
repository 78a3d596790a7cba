"""Whether a full stop ends a sentence or an abbreviation. Decided before the language is known."""

import re
from typing import Literal

from melos_live.text.languages import described_languages

Role = Literal["abbreviation", "end", "both"]

_ALL = [language.full_stops for language in described_languages()]
_LEADING = {word for each in _ALL for word in each.leading}
_BEFORE_NUMBERS = {word for each in _ALL for word in each.before_numbers}
_TRAILING = {word for each in _ALL for word in each.trailing}
_AFTER_ORDINALS = {word for each in _ALL for word in each.after_ordinals}
_ONE_LETTER_WORDS = {word for each in _ALL for word in each.one_letter_words}
_OPENERS = {word for each in _ALL for word in each.openers}
_TIME_OF_DAY = re.compile(r"[\d:]+[ap]\.m", re.IGNORECASE)
_NEXT_WORD = re.compile(r"""[\s"«»()\[\]'*/]{0,40}(\w*)""")


def needs_next_word(word: str) -> bool:
    """Whether the role of a full stop after `word` depends on what follows."""
    return word.lower() in _BEFORE_NUMBERS or word == "Dr" or _may_be_ordinal(word) or _may_end_too(word)


def role(previous: str, word: str, following: str) -> Role:
    """The role of the full stop between `word` and the text `following`; `previous` is the word before."""
    lowered = word.lower()
    after = _next_word(following)
    if previous[-1:].isdigit() and lowered in ("m", "mm", "h", "s", "g", "l", "ft", "ms"):
        return "end"
    if lowered == "dr" and previous.istitle() and previous.lower() not in _OPENERS and after.istitle():
        return "both" if after.lower() in _OPENERS else "abbreviation"  # "Oak Dr. We moved"
    if lowered == "n°" or lowered in _LEADING or lowered == "m":
        return "abbreviation" if following.strip() else "both"
    if lowered in _BEFORE_NUMBERS and after[:1].isdigit():
        return "abbreviation"
    if _may_be_ordinal(word) and after.lower() in _AFTER_ORDINALS:
        return "abbreviation"
    if not _may_end_too(word):
        return "end"
    if not following.strip():
        return "both"
    opens = after[:1].isupper() and (after.lower() in _OPENERS or lowered == "etc")
    is_initial = len(after) == 1 and following.lstrip()[1:2] == "."
    return "both" if opens and not is_initial else "abbreviation"


def _next_word(following: str) -> str:
    found = _NEXT_WORD.match(following)
    return found[1] if found else ""


def _may_be_ordinal(word: str) -> bool:
    """As in German "am 3. Mai"."""
    return len(word) <= 2 and word.isdecimal()


def _may_end_too(word: str) -> bool:
    if _TIME_OF_DAY.fullmatch(word):
        return True
    if len(word) == 1:
        return word.isalpha() and word not in _ONE_LETTER_WORDS
    return word.lower() in _TRAILING or (word[1] == "." and word[0].isalpha() and word[-2] in ".-")
