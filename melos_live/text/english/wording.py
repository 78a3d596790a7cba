"""The words that are said for a written English word."""

import re
from collections.abc import Sequence

from melos_live.text.english import figures
from melos_live.text.english.numbers import amount
from melos_live.text.english.numerals import note_words, roman_words
from melos_live.text.language import Place
from melos_live.text.tables import glossary, word_set
from melos_live.text.wording import is_dotted, is_link, link_host, piece_by_piece, spelled
from melos_live.text.written.capitals import may_be_shouted

_ABBREVIATIONS = glossary(
    "mr mister, mrs missus, ms miz, messrs messers, dr doctor, prof professor, "
    "capt captain, lt lieutenant, sgt sergeant, mt mount, jr junior, sr senior, vs versus, etc et cetera, "
    "e.g for example, i.e that is, cf compare, approx approximately, dept department, inc incorporated, "
    "ltd limited, corp corporation, bros brothers, blvd boulevard, n° number, and/or and or, "
    "w/o without, mins minutes, secs seconds, hrs hours, yrs years"
)
_BEFORE_NAMES = glossary(
    "rev reverend, gov governor, sen senator, gen general, col colonel, hon honorable, ft fort"
)
_BEFORE_NUMBERS = glossary(
    "no number, nos numbers, p page, pp pages, vol volume, fig figure, ch chapter, op opus, sept September"
) | {month[:3].lower(): month for month in figures.MONTHS}
_SIGNS = glossary(
    "% percent, $ dollars, € euros, £ pounds, ¥ yen, & and, + plus, = equals, @ at, ° degrees, § section, "
    "× times, . dot"
)
# Initials that eSpeak would read as a word; and those that are words too, unless written in capitals.
_INITIALS = word_set("ai api ceo cia eu faq ibm irs ufo uk usa usb url ussr vip osc diy ok")
_INITIALS_OR_WORDS = word_set("us un id la")
# Most words need none of the rules.
_PLAIN = re.compile(r"(?![ivx]+$)[a-z]{2,}")
_LISTED = frozenset().union(
    _ABBREVIATIONS,
    _BEFORE_NAMES,
    _BEFORE_NUMBERS,
    _INITIALS,
    _INITIALS_OR_WORDS,
    figures.UNITS,
    figures.SCALES,
) | word_set("st rd ave")


def wording(places: Sequence[Place], index: int) -> list[str]:
    place = places[index]
    text, lowered = place.text, place.text.lower()
    if _PLAIN.fullmatch(text) and lowered not in _LISTED:
        return [text]
    if place.previous[-1:].isdecimal():
        if lowered in figures.UNITS and place.previous[-2:] != "th":
            return figures.unit(lowered, place.previous).split()
        if lowered in figures.SCALES and place.previous[0] in figures.CURRENCIES:
            return [text, figures.currency_name(figures.CURRENCIES[place.previous[0]])]
    if expansion := (
        _street_or_title(places, index)
        or _abbreviation(lowered, place)
        or note_words(places, index)
        or roman_words(places, index)
    ):
        return expansion.split()
    if is_link(text):
        return piece_by_piece(link_host(text), amount, _SIGNS)
    if is_dotted(text) or _is_initials(places, index):
        return spelled(text)
    if text.isalpha():
        return [text]
    if any(map(str.isdecimal, text)) and (words := figures.read_figures(lowered, place)):
        return words.split()
    return [word for part in re.findall(r"[^-/]+[-/]?", text) for word in _part(part, place)]


def _part(part: str, place: Place) -> list[str]:
    """A word of letters keeps the hyphen that follows it, so that its syllables spell the whole."""
    bare = part.rstrip("-/")
    if bare.replace("'", "").isalpha():
        return [part]
    if words := figures.read_figures(bare.lower(), place):
        return words.split()
    return piece_by_piece(bare, amount, _SIGNS | {".": "point"})


def _abbreviation(lowered: str, place: Place) -> str | None:
    if lowered == "ave" and place.previous and place.following != "maria":
        return "avenue"
    if lowered in _BEFORE_NUMBERS and place.joined and place.following[:1].isdecimal():
        return _BEFORE_NUMBERS[lowered]
    if lowered in _BEFORE_NAMES and place.joined and place.following_tag == "PROPN":
        return _BEFORE_NAMES[lowered]
    return _ABBREVIATIONS.get(lowered)


def _street_or_title(places: Sequence[Place], index: int) -> str | None:
    """Before a name, "St." and "Dr." are titles; after one they are roads."""
    place = places[index]
    lowered = place.text.lower()
    if lowered not in ("st", "dr", "rd"):
        return None
    after = places[index + 1].text if place.joined and index + 1 < len(places) else ""
    before = places[index - 1] if index and places[index - 1].joined else None
    follows_name = before is not None and (
        before.text[0].isdecimal() or (before.text.istitle() and index > 1)
    )
    precedes_name = after.istitle() or (
        after.isalpha() and place.following_tag == "PROPN" and not follows_name
    )
    if lowered == "st":
        return "saint" if precedes_name else "street"
    if follows_name and not precedes_name:
        return "drive" if lowered == "dr" else "road"
    return None


def _is_initials(places: Sequence[Place], index: int) -> bool:
    place = places[index]
    lowered = place.text.lower()
    if lowered not in _INITIALS_OR_WORDS:
        return lowered in _INITIALS
    if place.previous == "the":
        return place.capitals or lowered != "id"
    # "HELP US" is shouted, but "NATO US troops" is not.
    beside = [*places[max(0, index - 1) : index], *places[index + 1 : index + 2]]
    return place.capitals and not any(may_be_shouted(other.text) and other.tag != "PROPN" for other in beside)
