"""Roman numerals and the names of notes, which look like words or initials."""

import re
from collections.abc import Sequence

from melos_live.text.english.numbers import cardinal, ordinal
from melos_live.text.language import Place
from melos_live.text.tables import glossary, word_set
from melos_live.text.wording import roman_number, roman_value

_NUMBERED = word_set(
    "chapter part book act scene volume vol war section canto psalm phase type bowl episode sonnet article "
    "title stage class level symphony movement appendix figure table mark apollo rocky vatican fantasy opus "
    "no"
)
_RULERS = word_set(
    "charles henry george edward james william richard elizabeth mary louis philip frederick peter paul john "
    "pius leo gregory clement benedict innocent napoleon alexander nicholas catherine francis ferdinand otto "
    "ivan constantine alfonso gustav wilhelm leopold christian ramesses darius isabella felipe"
)
_TITLES = word_set("king queen pope emperor empress tsar czar prince duke pharaoh sultan")
# After a name, "I" is a numeral only before one of these, or a verb in the third person.
_AFTER_RULERS = word_set("was is has had of and or in who ruled reigned died became succeeded inherited")
_BEFORE_NO_NAME = word_set("the a an in of on at to by and or is was")

_NOTE = re.compile(r"([A-Ga-g])([#♯♭♮]|(?<=[A-G])b)(m|maj|min|dim|sus)?(\d{0,2})")
_NOTE_WORDS = glossary(
    "# sharp, ♯ sharp, b flat, ♭ flat, ♮ natural, m minor, min minor, maj major, dim diminished, sus sus"
)
_AFTER_NOTES = word_set("major minor flat sharp natural dorian phrygian lydian mixolydian")
_BEFORE_LETTERS = word_set("plan vitamin letter note grade type option exhibit section class side")


def roman_words(places: Sequence[Place], index: int) -> str | None:
    """A ruler's numeral is an ordinal, and any other a cardinal."""
    place = places[index]
    text = re.sub("'[sS]$", "", place.text)
    lowered, owner = text.lower(), "'s" * (text != place.text)
    previous = place.previous if index and places[index - 1].punctuation in ("", ".") else ""
    number = roman_value(lowered) or roman_number(text, expected=previous in _NUMBERED and place.capitals)
    if number is None:
        return None
    if previous in _NUMBERED and (previous != "no" or len(text) > 1):
        is_pronoun = lowered == "i" and place.joined and place.following_tag in ("VERB", "AUX", "ADV")
        return None if is_pronoun and not _is_war(places, index) else cardinal(number) + owner
    if len(text) == 1 or lowered in ("xi", "vi", "xxx"):
        return f"the {ordinal(number)}{owner}" if previous and _follows_ruler(places, index) else None
    is_ruler = number < 40 and previous not in ("", *_BEFORE_NO_NAME)
    return (f"the {ordinal(number)}" if is_ruler else cardinal(number)) + owner


def note_words(places: Sequence[Place], index: int) -> str | None:
    """As "C sharp minor" for "C#m". Also tells the letter A from the article."""
    place = places[index]
    if place.text in ("A", "a"):
        return "A." if _is_letter(places, index) else None
    note = _NOTE.fullmatch(place.text)
    if note is None or (place.text == "Ab" and place.following in ("initio", "ovo")):
        return None
    figure = cardinal(int(note[4])) if note[4] else ""
    return f"{note[1]}. {_NOTE_WORDS[note[2]]} {_NOTE_WORDS.get(note[3], '')} {figure}"


def _is_war(places: Sequence[Place], index: int) -> bool:
    return places[index].previous == "war" and places[index - 1].previous == "world"


def _follows_ruler(places: Sequence[Place], index: int) -> bool:
    place, name = places[index], places[index - 1]
    is_titled = name.previous in _TITLES
    if not (place.text[0].isupper() and (is_titled or place.previous in _RULERS)):
        return False
    if place.text == "I":
        is_object = index > 1 and name.previous not in _TITLES and places[index - 2].tag in ("VERB", "DET")
        return not place.joined or not place.following or (place.following in _AFTER_RULERS and not is_object)
    return len(place.text) > 1 or not (place.joined and place.following_tag == "PROPN")  # "John V. Smith"


def _is_letter(places: Sequence[Place], index: int) -> bool:
    place = places[index]
    if place.previous in _BEFORE_LETTERS and (
        place.capitals or place.previous in ("plan", "vitamin", "letter")
    ):
        return True
    if place.text == "a":
        return False
    if place.following in _AFTER_NOTES and place.joined:  # not "A minor problem"
        after = places[index + 1]
        return (
            (place.capitals and index > 0) or not after.joined or after.following_tag not in ("NOUN", "ADJ")
        )
    return place.punctuation[:1] in (",", ".") and place.capitals
