"""Classes of the IPA phones that syllables are made of."""

import re
from typing import Literal

from melos_live.text.tables import word_set

PhoneClass = Literal["vowel", "glide", "liquid", "nasal", "fricative", "affricate", "plosive"]

DIPHTHONGS = word_set("eɪ aɪ ɔɪ aʊ oʊ")
NASAL_VOWELS = word_set("ɑ̃ ɛ̃ ɔ̃ œ̃")
LONG_VOWELS = word_set("iː uː ɑː ɔː ɜː")
REDUCED_VOWELS = word_set("ə ɚ")
VOWELS = DIPHTHONGS | NASAL_VOWELS | LONG_VOWELS | REDUCED_VOWELS | frozenset("ieɛaɔouyøœɪæʌʊ")
GLIDES = frozenset("jwɥ")
LIQUIDS = frozenset("lʁɹ")
NASALS = frozenset("mnɲŋ")
FRICATIVES = frozenset("fvθðszʃʒh")
AFFRICATES = frozenset(("tʃ", "dʒ"))
PLOSIVES = frozenset("pbtdkɡɾ")
VOICELESS = word_set("p t k f θ s ʃ h tʃ")

_MEMBERS: dict[PhoneClass, frozenset[str]] = {
    "vowel": VOWELS,
    "glide": GLIDES,
    "liquid": LIQUIDS,
    "nasal": NASALS,
    "fricative": FRICATIVES,
    "affricate": AFFRICATES,
    "plosive": PLOSIVES,
}
# Every phone of a syllable is one of these.
CLASSES: dict[str, PhoneClass] = {
    phone: name for name, phones in _MEMBERS.items() for phone in sorted(phones)
}

_PHONE = re.compile("|".join(sorted(CLASSES, key=len, reverse=True)))


def is_vowel(phone: str) -> bool:
    return phone in VOWELS


def is_voiced(phone: str) -> bool:
    return phone not in VOICELESS


def split_phones(phonemes: str) -> tuple[str, ...]:
    """The phones of one syllable. Unknown characters are left out.

    >>> split_phones("tʃaɪld")
    ('tʃ', 'aɪ', 'l', 'd')
    """
    return tuple(_PHONE.findall(phonemes))
