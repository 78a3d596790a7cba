"""Tells a word that is shouted in capitals from one that is always written so."""

import re
import unicodedata

from melos_live.text.tables import word_set

# Acronyms that are said as words, or that look like words. Those that are spelled out need no list.
_ACRONYMS = word_set(
    "NASA NATO UNESCO UNICEF UEFA FIFA OPEC AIDS SARS COVID ASCII MIDI JPEG GIF PIN RAM ROM LAN SIM LED DAW "
    "ASAP IKEA LEGO ABBA CERN NAFTA SWAT POTUS ISO DOS NASDAQ IRCAM OK TV AM PM AD BC ONU OTAN SIDA SMIC "
    "INSEE SAMU OVNI CEDEX FNAC UNO TÜV NAVO RENFE FIAT RAI НАТО ООН МИД ВУЗ ЗАГС США ТАСС"
)
NUMERAL = re.compile(r"M{0,3}(?:CM|CD|D?C{0,3})(?:XC|XL|L?X{0,3})(?:IX|IV|V?I{0,3})")
_NUMERALS_THAT_ARE_WORDS = word_set("MIX DIX DI MI CI LI")
_ELIDED = re.compile(r"^[^\W\d_]{1,6}'(?=[^\W\d_]{3})")
_LATIN_OR_CYRILLIC = re.compile("[A-ZА-Я]+")
_VOWELS = re.compile("[AEIOUYАЕИОУЫЭЮЯ]")


def may_be_shouted(word: str) -> bool:
    """Whether a word is in capitals for no reason that its letters show.

    >>> [word for word in "NEVER l'AMOUR DON'T I NASA BBC XIV U.S MP3 Never".split() if may_be_shouted(word)]
    ['NEVER', "l'AMOUR", "DON'T"]
    """
    if word[-1].islower():
        return False
    word = _ELIDED.sub("", word)
    letters = word.replace("'", "").replace("-", "")
    if len(letters) < 2 or not letters.isalpha() or not letters.isupper() or word in _ACRONYMS:
        return False
    if NUMERAL.fullmatch(word):
        return word in _NUMERALS_THAT_ARE_WORDS
    bare = unicodedata.normalize("NFD", letters)
    return not _LATIN_OR_CYRILLIC.fullmatch(bare) or bool(_VOWELS.search(bare))
