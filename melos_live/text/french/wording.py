"""The words that are said for a written French word."""

import re

from melos_live.text.french import figures
from melos_live.text.french.numbers import cardinal, digits, ordinal
from melos_live.text.language import Place
from melos_live.text.tables import glossary, word_set
from melos_live.text.wording import (
    is_dotted,
    is_link,
    link_host,
    piece_by_piece,
    roman_number,
    roman_value,
    spelled,
)

ELIDED = re.compile(r"(?:[cdjlmnst]|(?:jus|lors|puis|quoi)?qu)'(?=.)", re.IGNORECASE)

_ABBREVIATIONS = glossary(
    "mr monsieur, mme madame, mmes mesdames, mlle mademoiselle, mlles mesdemoiselles, "
    "dr docteur, pr professeur, mgr monseigneur, st saint, ste sainte, bd boulevard, etc et cétéra, "
    "cf confère, c.-à-d c'est-à-dire, j.-c Jésus-Christ, n° numéro, env environ, vs versus, apr après, "
    "cie compagnie, et/ou et ou, svp s'il vous plaît, rdv rendez-vous"
)
_BEFORE_NUMBERS = glossary("p page, pp pages, chap chapitre, fig figure, tél téléphone")
_AFTER_NUMBERS = figures.UNITS | glossary(
    "janv janvier, fév février, févr février, avr avril, juil juillet, sept septembre, oct octobre, "
    "nov novembre, déc décembre"
)
_MULTIPLES = glossary("k mille, m millions, md milliards, mds milliards")
_SIGNS = figures.CURRENCIES | glossary(
    "% pour cent, & et, + plus, = égale, @ arobase, ° degrés, § paragraphe, × fois, . point, / sur"
)
# Initials that eSpeak would read as a word.
_INITIALS = word_set("adn edf ia ong ratp rer ue ump urss usa osc ogm iut")
_NUMBERED = word_set(
    "acte scène chapitre livre tome partie chant volume titre article an sonnet psaume symphonie vatican"
)
_KINGS = word_set(
    "charles henri louis françois napoléon george georges pie paul jean jean-paul philippe léon édouard "
    "guillaume richard frédéric nicolas alexandre pierre albert léopold mohammed ramsès benoît clément"
)
_QUEENS = word_set("élisabeth elisabeth elizabeth marie catherine isabelle jeanne")
_NOTE = re.compile(r"(do|ut|ré|mi|fa|sol|la|si|[a-g])([#♯♭♮])|(ré|mi|sol|si)b")
_ACCIDENTALS = glossary("# dièse, ♯ dièse, ♭ bémol, ♮ bécarre")
_RANKED = word_set("siècle siècles arrondissement république")
_ROMAN_ORDINAL = re.compile(r"([ivx]+)(er|re|i?[èe]me|e)")
# Most words need none of the rules.
_PLAIN = re.compile(r"(?![ivx]+(?:er?|re|i?[èe]me)?$)[a-zà-öø-ÿœ]+(?<!b)")
_LISTED = frozenset().union(_ABBREVIATIONS, _BEFORE_NUMBERS, _AFTER_NUMBERS, _MULTIPLES, _INITIALS, ["av"])


def wording(place: Place) -> list[str]:
    if _PLAIN.fullmatch(place.text) and place.text not in _LISTED:
        return [place.text]
    elided = ELIDED.match(place.text)
    if elided is None:
        return _unelided(place.text, place)
    first, *others = _unelided(place.text[elided.end() :], place) or [""]
    return [elided[0] + first, *others]


def _unelided(text: str, place: Place) -> list[str]:
    lowered = text.lower()
    if expansion := _abbreviation(lowered, place) or _roman(text, place):
        return expansion.split()
    if note := _NOTE.fullmatch(lowered):
        name = note[1] or note[3]
        return [*(spelled(name) if len(name) == 1 else [name]), _ACCIDENTALS[note[2] or "♭"]]
    if is_link(text):
        return piece_by_piece(link_host(text), digits, _SIGNS)
    if is_dotted(text) or lowered in _INITIALS:
        return spelled(text)
    if text.replace("'", "").replace("-", "").isalpha():
        return [text]
    if words := figures.read_figures(lowered, place):
        return words.split()
    if not any(map(str.isdecimal, text)) and "/" in text:
        return [word for part in text.split("/") for word in piece_by_piece(part, digits, _SIGNS)]
    return piece_by_piece(text, digits, _SIGNS)


def _abbreviation(lowered: str, place: Place) -> str | None:
    if lowered in _MULTIPLES and place.previous[-1:].isdecimal() and place.following in figures.CURRENCIES:
        return _MULTIPLES[lowered]
    if place.previous[-1:].isdecimal() and place.previous[0] not in "mk" and lowered in _AFTER_NUMBERS:
        return figures.unit(lowered, place.previous) if lowered in figures.UNITS else _AFTER_NUMBERS[lowered]
    if lowered in figures.CURRENCIES and place.previous in _MULTIPLES and place.previous != "k":
        return "d'euros" if lowered == "€" else f"de {figures.CURRENCIES[lowered]}"
    if lowered in _BEFORE_NUMBERS and place.following[:1].isdecimal():
        return _BEFORE_NUMBERS[lowered]
    if lowered == "m" and place.following and place.joined and place.previous != "lettre":
        return "monsieur"
    if lowered == "mm" and place.joined and place.following_tag == "PROPN":
        return "messieurs"
    if lowered == "av":
        return "avant" if place.following.startswith("j") and len(place.following) < 6 else "avenue"
    return _ABBREVIATIONS.get(lowered)


def _roman(text: str, place: Place) -> str | None:
    lowered = text.lower()
    if lowered in ("i", "ire", "ière") and text[0] == "I" and place.previous in _QUEENS:
        return "première"
    if lowered == "i" and place.previous in _KINGS:
        return "premier"
    is_numbered = place.previous in _NUMBERED or place.previous in _KINGS
    if (number := roman_value(lowered)) and (len(text) > 1 or is_numbered):
        return cardinal(number)
    if number := roman_number(text, expected=is_numbered and place.capitals):
        return cardinal(number)
    if (found := _ROMAN_ORDINAL.fullmatch(lowered)) and (number := roman_value(found[1])):
        if found[2] in ("er", "re"):  # "ver" and "ivre" are words
            return (
                "première"
                if text == "Ire" and place.following in _RANKED
                else {"ier": "premier"}.get(lowered)
            )
        if lowered != "vie" or text == "VIe" or place.following in _RANKED:
            return ordinal(number)
    return None
