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
_BEFORE_ORDINALS = {word for each in _ALL for word in each.before_ordinals}
_WITHIN = {word for each in _ALL for word in each.within}
# Those with a full stop inside may be written with a space after it: "u. a.", "EE. UU.".
_IN_PARTS = {word for word in _LEADING | _TRAILING if "." in word}
_FIRST_PARTS = {word.partition(".")[0] for word in _IN_PARTS}
_CURRENCIES = frozenset("€$£₽")
_ORDINAL = re.compile(r"(?:\d\d?[-–./])?\d\d?|100|[IVX]{1,6}")
_AGE = re.compile(r"\bi am \d+$", re.IGNORECASE)  # "am" is English here, and no article
_ONE_LETTER_WORDS = {word for each in _ALL for word in each.one_letter_words}
_OPENERS = {word for each in _ALL for word in each.openers}
_TIME_OF_DAY = re.compile(r"[\d:]+[ap]\.m", re.IGNORECASE)
_NEXT_WORD = re.compile(r"""[\s"«»()\[\]'*/]{0,40}(\w*)""")


def needs_next_word(word: str, previous: str = "") -> bool:
    """Whether the role of a full stop after `word` depends on what follows."""
    lowered = word.lower()
    is_listed = any(lowered in listed for listed in (_BEFORE_NUMBERS, _WITHIN, _FIRST_PARTS))
    is_last_part = f"{previous.lower()}.{lowered}" in _IN_PARTS
    return is_listed or is_last_part or word == "Dr" or bool(_ORDINAL.fullmatch(word)) or _may_end_too(word)


def role(previous: str, word: str, following: str, preceding: str = "") -> Role:
    """The role of the full stop between `word` and the text `following`.

    `previous` is the word before, and `preceding` the text up to the full stop.
    """
    lowered = word.lower()
    after = _next_word(following)
    if f"{lowered}.{after.lower()}" in _IN_PARTS and following.lstrip()[len(after) :].startswith("."):
        return "abbreviation"
    whole = f"{previous.lower()}.{lowered}"
    if whole in _IN_PARTS and preceding.lower().replace(" ", "").endswith(whole):
        word = lowered = whole
    if previous[-1:].isdigit() and lowered in ("m", "mm", "h", "s", "g", "l", "ft", "ms"):
        return "end"
    if lowered == "dr" and previous.istitle() and previous.lower() not in _OPENERS and after.istitle():
        return "both" if after.lower() in _OPENERS else "abbreviation"  # "Oak Dr. We moved"
    if lowered == "n°" or lowered in _LEADING or lowered == "m":
        return "abbreviation" if following.strip() else "both"
    if lowered in _BEFORE_NUMBERS and after[:1].isdigit():
        return "abbreviation"
    if _ORDINAL.fullmatch(word) and _is_ordinal(previous, word, following) and not _AGE.search(preceding):
        return "abbreviation"
    goes_on = following.lstrip()[:1] in _CURRENCIES or (after and not after[0].isupper())
    if lowered in _WITHIN and (goes_on or (after and _counts(previous, after))):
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


def _is_ordinal(previous: str, word: str, following: str) -> bool:
    """As in "3.º", and German "am 3. Mai", "der 2. Versuch" and "Karl V. kam"."""
    after = _next_word(following)
    if following.startswith("°") or (after.lower() in _AFTER_ORDINALS and word != "I"):
        return True
    if not word[0].isdecimal():
        return after.islower() and previous.istitle() and word != "I"
    is_opener = after.istitle() and after.lower() in _OPENERS
    return bool(after) and previous.lower() in _BEFORE_ORDINALS and not is_opener


def _counts(previous: str, after: str) -> bool:
    """As in "3 Mio. Gäste"."""
    return previous[-1:].isdecimal() and after.lower() not in _OPENERS


def _may_end_too(word: str) -> bool:
    if _TIME_OF_DAY.fullmatch(word):
        return True
    if len(word) == 1:
        return word.isalpha() and word not in _ONE_LETTER_WORDS
    return word.lower() in _TRAILING or (word[1] == "." and word[0].isalpha() and word[-2] in ".-")
