"""How a French word that holds digits is read: amounts, money, ordinals, dates, times, measures."""

import re

from melos_live.text.french.gender import is_feminine
from melos_live.text.french.numbers import cardinal, digits, feminine, fraction, ordinal
from melos_live.text.language import Place
from melos_live.text.tables import glossary, word_list

CURRENCIES = glossary("€ euros, $ dollars, £ livres, ¥ yens")
UNITS = CURRENCIES | glossary(
    "h heures, min minutes, mn minutes, s secondes, ms millisecondes, km kilomètres, m mètres, "
    "cm centimètres, mm millimètres, m2 mètres carrés, km2 kilomètres carrés, m3 mètres cubes, kg kilos, "
    "g grammes, mg milligrammes, l litres, cl centilitres, ml millilitres, km/h kilomètres heure, hz hertz, "
    "khz kilohertz, db décibels, ko kilooctets, mo mégaoctets, go gigaoctets, % pour cent, ° degrés, "
    "°c degrés Celsius, °f degrés Fahrenheit"
)
_MONTHS = word_list("janvier février mars avril mai juin juillet août septembre octobre novembre décembre")
_BEFORE_SPANS = word_list("de pages p pp vers mesures lignes chapitres")
_AMOUNT = r"([1-9]\d{0,2}(?:[ .]\d{3})+|\d+)(?:[,.](\d+))?"
_PRICE = re.compile(r"(\d[\d .]*),(\d\d)")


def read_figures(text: str, place: Place) -> str | None:
    """`text` is in lower case. None if no rule fits."""
    if text[0] in "-−#":
        rest = read_figures(text[1:], place)
        return rest and f"{'numéro' if text[0] == '#' else 'moins'} {rest}"
    if text == "1" and place.following in _MONTHS:
        return "premier"
    if found := re.fullmatch(_AMOUNT, text):
        return _amount(found, place.following if place.joined and _counts(place) else "")
    if text[0] in CURRENCIES:
        return read_figures(text[1:] + text[0], place) if text[1:2].isdecimal() else None
    if found := re.fullmatch(r"(\d{1,9})(er|[èe]?re|i?[èe]me|[eè]|nde?)s?", text):
        irregular = {
            "1re": "première",
            "1ère": "première",
            "1ere": "première",
            "2nd": "second",
            "2nde": "seconde",
        }
        return irregular.get(found[1] + found[2]) or ordinal(int(found[1]))
    if found := re.fullmatch(r"([012]?\d)[h:]([0-5]\d)(?:min|mn)?", text):
        minutes = feminine(cardinal(int(found[2]))) if int(found[2]) else ""
        return f"{feminine(cardinal(int(found[1])))} heures {minutes}"
    if (found := re.fullmatch(rf"({_AMOUNT})(\D.*)", text)) and found[4] in UNITS:
        number = re.fullmatch(_AMOUNT, found[1])
        return number and f"{_amount(number, found[4])} {unit(found[4], found[1])}"
    return _date(text) or _pair(text, place)


def _counts(place: Place) -> bool:
    """Whether the next word is what the number counts."""
    if place.following in _MONTHS:
        return False
    return (
        place.following_tag in ("NOUN", "ADJ") or place.following in UNITS or place.following.endswith("es")
    )


def unit(symbol: str, count: str) -> str:
    """A price's cents are said after its currency: "trois euros cinquante"."""
    price = _PRICE.fullmatch(count) if symbol in CURRENCIES else None
    return f"{UNITS[symbol]} {cardinal(int(price[2]))}" if price and int(price[2]) else UNITS[symbol]


def _amount(found: re.Match[str], counted: str) -> str:
    words = digits(re.sub(r"\D", "", found[1]))
    if found[2] and not (counted in CURRENCIES and _PRICE.fullmatch(found[0])):
        return f"{words} {'virgule' if ',' in found[0] else 'point'} {digits(found[2])}"
    return feminine(words) if is_feminine(UNITS.get(counted, counted).partition(" ")[0]) else words


def _date(text: str) -> str | None:
    if found := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", text):
        year, month, day = map(int, found.groups())
    elif found := re.fullmatch(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4}|\d\d)", text):
        day, month, year = map(int, found.groups())
    else:
        return None
    if not (1 <= month <= 12 and 1 <= day <= 31):
        return None
    return f"{'premier' if day == 1 else cardinal(day)} {_MONTHS[month - 1]} {cardinal(year)}"


def _pair(text: str, place: Place) -> str | None:
    if found := re.fullmatch(r"(\d{1,3})/(\d{1,3})", text):
        top, bottom = int(found[1]), int(found[2])
        if top == 1 and bottom == 2 and place.previous.isdecimal():
            return "et demi"
        if top == 1 and bottom == 2 and place.joined and _counts(place) and is_feminine(place.following):
            return "une demi"
        if 0 < top < bottom < 10 and place.previous.isdecimal():
            return f"et {fraction(top, bottom)}"
        return fraction(top, bottom) if 0 < top < bottom < 10 else f"{cardinal(top)} sur {cardinal(bottom)}"
    if found := re.fullmatch(r"(\d+)[-–](\d+)", text):
        # Years and scores are said with nothing between them.
        rises = len(found[1]) < 4 and int(found[1]) < int(found[2])
        is_span = rises and (place.previous in _BEFORE_SPANS or (place.joined and _counts(place)))
        return f"{digits(found[1])} {'à' * is_span} {read_figures(found[2], place)}"
    if (found := re.fullmatch(r"([€$£]?\d[\w,:%€$£]*)[-–]([€$£]?\d[^-–]*)", text)) and all(
        ends := [read_figures(end, place) for end in found.groups()]
    ):
        return f"{ends[0]} à {ends[1]}"
    return None
