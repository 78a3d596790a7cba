"""How an English word that holds digits is read: amounts, money, years, dates, times, measures."""

import re

from melos_live.text.english.numbers import amount, cardinal, fraction, ordinal, plural, two_digits, year
from melos_live.text.language import Place
from melos_live.text.tables import glossary, word_list, word_set
from melos_live.text.wording import digit_by_digit

MONTHS = word_list("January February March April May June July August September October November December")
CURRENCIES = glossary("$ dollar, € euro, £ pound, ¥ yen")
SCALES = word_set("thousand million billion trillion")
UNITS = glossary(
    "km kilometers, cm centimeters, mm millimeters, kg kilograms, mg milligrams, ml milliliters, lb pounds, "
    "lbs pounds, oz ounces, ft feet, mph miles per hour, km/h kilometers per hour, hz hertz, khz kilohertz, "
    "db decibels, ms milliseconds, min minutes, mins minutes, sec seconds, secs seconds, yr years, "
    "yrs years, mi miles, yd yards, bpm B. P. M., kph kilometers per hour, kw kilowatts, mhz megahertz, "
    "ghz gigahertz, tb terabytes, tsp teaspoons, tbsp tablespoons, hr hours, hrs hours, kb kilobytes, "
    "mb megabytes, gb gigabytes, °c degrees Celsius, °f degrees Fahrenheit, ° degrees, % percent, am A. M., "
    "pm P. M., a.m A. M., p.m P. M., bc B. C., ad A. D., € euros, $ dollars, £ pounds"
)
_MONTH_NAMES = {name.lower() for month in MONTHS for name in (month, month[:3])} | {"sept"}
_SHORT_SCALES = glossary("k thousand, m million, b billion, bn billion")
_AMOUNT = r"(?:\d{1,3}(?:[, ]\d{3})+|\d+)(?:\.\d+)?"


def read_figures(text: str, place: Place) -> str | None:
    """`text` is the lower-case word or one of its hyphenated parts. None if no rule fits."""
    if text[0] in "-−#":
        rest = read_figures(text[1:], place)
        return rest and f"{'number' if text[0] == '#' else 'minus'} {rest}"
    if text[0] in CURRENCIES and text[1:2] == ".":
        text = f"{text[0]}0{text[1:]}"
    if re.fullmatch(_AMOUNT, text):
        return _bare_number(text, place)
    if found := re.fullmatch(rf"([$€£¥])({_AMOUNT})(k|m|bn?)?", text):
        return _money(CURRENCIES[found[1]], found[2], _SHORT_SCALES.get(found[3], ""), place)
    if found := re.fullmatch(r"(\d{1,3}(?:,\d{3}){1,3}|\d{1,9})(?:st|nd|rd|th)", text):
        return ordinal(int(found[1].replace(",", "")))
    if found := re.fullmatch(r"(\d{1,3}0)'?s", text):
        return plural(year(int(found[1])))
    if found := re.fullmatch(r"([012]?\d)(?::|\.(?=..[ap]))([0-5]\d)([ap]\.?m)?", text):
        on_the_hour = "" if found[3] or place.following in UNITS else "o'clock"
        minutes = two_digits(int(found[2])) or on_the_hour
        return f"{cardinal(int(found[1]))} {minutes} {UNITS.get(found[3], '')}"
    if (found := re.fullmatch(rf"({_AMOUNT})(\D+)", text)) and found[2] in UNITS:
        return f"{amount(found[1])} {unit(found[2], found[1])}"
    return _date(text) or _pair(text, place)


def unit(symbol: str, count: str) -> str:
    words = UNITS[symbol]
    if count != "1":
        return words
    return "foot" if words == "feet" else re.sub(r"^(\w+)s\b", r"\1", words)


def _bare_number(text: str, place: Place) -> str:
    if not text.isdecimal() or len(text) > 4:
        return amount(text)
    number = int(text)
    counts = place.joined and (
        place.following in UNITS.keys() - {"bc", "ad"}
        or (place.following_tag == "NOUN" and place.following.endswith("s"))
    )
    if 1 <= number <= 31 and not counts:
        if place.previous in _MONTH_NAMES:
            return ordinal(number)
        if place.following in _MONTH_NAMES and place.following_tag != "AUX" and place.joined:
            return f"{'' if place.previous == 'the' else 'the'} {ordinal(number)} of"
    return year(number) if 1000 < number < 2100 and not counts else amount(text)


def _money(currency: str, figures: str, scale: str, place: Place) -> str:
    if place.following in SCALES:  # "$5 million": the currency is said after the next word
        return amount(figures)
    whole, _, cents = figures.partition(".")
    if scale or len(cents) not in (0, 2):
        return f"{amount(figures)} {scale} {currency_name(currency)}"
    if whole == "0" and cents.strip("0"):
        return f"{cardinal(int(cents))} {'pence' if currency == 'pound' else 'cents'}"
    name = currency if whole == "1" else currency_name(currency)
    return f"{amount(whole)} {name} {cardinal(int(cents)) if cents.strip('0') else ''}"


def currency_name(currency: str) -> str:
    return currency if currency == "yen" else plural(currency)


def _date(text: str) -> str | None:
    if found := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", text):
        years, month, day = map(int, found.groups())
    elif found := re.fullmatch(r"(\d\d?)/(\d\d?)/(\d{4}|\d\d)", text):
        month, day, years = map(int, found.groups())
        if month > 12:
            month, day = day, month
    else:
        return None
    return (
        f"{MONTHS[month - 1]} {ordinal(day)} {year(years)}" if 1 <= month <= 12 and 1 <= day <= 31 else None
    )


def _pair(text: str, place: Place) -> str | None:
    if re.fullmatch(r"(?:\d{1,3}-){0,2}\d{3}-\d{4}", text):
        return digit_by_digit(text.replace("-", ""), cardinal)
    if (found := re.fullmatch(r"([1-9])/(\d|10|100)", text)) and int(found[1]) < int(found[2]):
        words = fraction(int(found[1]), int(found[2]))
        return f"and {re.sub('^one (?!e)', 'a ', words)}" if place.previous.isdecimal() else words
    if found := re.fullmatch(r"([$€£¥]?)(\d[^-–]*)[-–]([$€£¥]?)(\d[^-–]*)", text):
        # The currency is said once, last: "ten to twenty dollars".
        currency = found[3] or found[1]
        first = found[1] * ("." in found[2] or found[1] != currency) + found[2]
        ends = [read_figures(end, place) for end in (first, currency + found[4])]
        return f"{ends[0]} to {ends[1]}" if all(ends) else None
    return None
