"""eSpeak's names for our phones, in the voice of any language."""

from collections.abc import Mapping
from functools import cache
from string import ascii_lowercase

from melos_live.text.general.sounds import parse_sounds
from melos_live.text.language import Language
from melos_live.text.phonetics import espeak
from melos_live.text.phonetics.phones import CLASSES, VOWELS, nearest_phone

# The names that eSpeak's voices use, the likeliest first. Each has some, with sounds of its own.
_VOWEL_NAMES = 'a e i o u y E I O U Y A V W @ 3 & 0 8 a# I# i" u" u- @-'
_DIPHTHONG_NAMES = "aI aU eI EI oI OI OY oU @U VU Wy ai au ei oi ou"
_CONSONANT_NAMES = 'p b t d k g f v s z S Z h m n N l r R * j w x C X Q B D T tS dZ n^ l^ v# Q" r" c J'


@cache
def mnemonics_of(language: Language) -> Mapping[str, str]:
    """Has every phone: one that the voice lacks gets the name of the nearest."""
    if language.phones.espeak:
        plain = {phone: phone for phone in ascii_lowercase if phone in CLASSES and phone not in "rx"}
        names = plain | dict(language.phones.espeak)
    else:
        names = _asked(language)
    return {
        phone: names.get(nearest_phone(phone, names) or "", "@" if phone in VOWELS else "h")
        for phone in CLASSES
    }


def _asked(language: Language) -> dict[str, str]:
    """Has eSpeak read each name within a word, and keeps those that come back as one phone."""
    vowels = [name + mark for mark in ("", ":", "~") for name in _VOWEL_NAMES.split()]
    vowels += _DIPHTHONG_NAMES.split()
    consonants = [name + mark for mark in ("", ";") for name in _CONSONANT_NAMES.split()]
    trials = [
        *((name, f"m|'{name}|p", 1, 3) for name in vowels),
        *((name, f"m|'a|p|%{name}|p", 3, 5) for name in vowels),
        *((name, f"{name}|'a|p", 0, 3) for name in consonants),
        *((name, f"m|'a|{name}|%a|p", 2, 5) for name in consonants),
    ]
    names: dict[str, str] = {}
    for name, word, place, count in trials:
        sounds = parse_sounds(espeak.transcribe_mnemonics(word, language.voice), language)
        if len(sounds) == count and (sounds[place].phone in VOWELS) == (name in vowels):
            names.setdefault(sounds[place].phone, name)
    return names
