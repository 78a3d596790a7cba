"""eSpeak's IPA, brought into the phones of French and English."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from melos_live.text.phonetics import espeak
from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.phonetics.syllables import Pronunciation

_PHONE = re.compile("[eaɔ]ɪ|[ao]ʊ|[ɑɛɔœ]̃|[iuɑɔɜ]ː|tʃ|dʒ|[əɚieɛaɔouyøœɪæʌʊjwɥlʁɹmnɲŋfvθðszʃʒhpbtdkɡɾ]")
_NOISE = re.compile(r"\([a-z-]+\)|[-ˈˌ]")
_SEPARATORS = re.compile(r"[_ ]+")
# eSpeak names a letter that it does not know, or a lone accented one ("e acute"), which would add syllables.
_UNKNOWN_LETTER = re.compile(r"[^a-zà-ÿœ' -]|^[à-ÿ](?=\.?$)")
_AS_SPELLED = str.maketrans(
    {"ß": "ss", "þ": "th", "ð": "d", "ø": "o", "æ": "ae", "ł": "l", "đ": "d", "ı": "i"}
)


def transcribe(word: str, voice: str, respellings: Mapping[str, str], after: str = "") -> Pronunciation:
    """The phones of a lower-case word, read after the word `after` if there is one.

    `respellings` gives, for each eSpeak symbol to be changed, its phones with spaces between them.
    """
    letters = _UNKNOWN_LETTER.sub(_unaccented, word.translate(_AS_SPELLED))
    if after:
        spoken = espeak.transcribe(f"{after} {letters}", voice).split()
        if len(spoken) == 2:  # else eSpeak has merged the two, or split the word
            return parse_ipa(spoken[1], respellings)
    return parse_ipa(espeak.transcribe(letters, voice), respellings)


def parse_ipa(ipa: str, respellings: Mapping[str, str]) -> Pronunciation:
    """
    >>> parse_ipa("f_ˈaɪɚ", {"aɪɚ": "aɪ ɚ"})
    (('f', 0), ('aɪ', 2), ('ɚ', 0))
    """
    pronunciation = []
    for marked in _SEPARATORS.split(ipa):
        symbol, stress = _unmarked(marked)
        if symbol in respellings:
            phones = tuple(respellings[symbol].split())
        else:
            phones = tuple(_PHONE.findall(symbol))
        for phone in phones:
            pronunciation.append((phone, stress if phone in VOWELS else 0))
            stress *= phone not in VOWELS
    return tuple(pronunciation)


@lru_cache(maxsize=1024)
def _unmarked(marked: str) -> tuple[str, int]:
    return _NOISE.sub("", marked), 2 if "ˈ" in marked else int("ˌ" in marked)


def _unaccented(letter: re.Match[str]) -> str:
    return unicodedata.normalize("NFD", letter[0]).encode("ascii", "ignore").decode()
