"""Classes of the IPA phones that syllables are made of."""

import re
from collections.abc import Container
from typing import Literal

from melos_live.text.tables import glossary, word_set

PhoneClass = Literal["vowel", "glide", "liquid", "nasal", "fricative", "affricate", "plosive"]

DIPHTHONGS = word_set("eɪ aɪ ɔɪ aʊ oʊ ɛɪ œy")
NASAL_VOWELS = word_set("ɑ̃ ɛ̃ ɔ̃ œ̃")
LONG_VOWELS = word_set("iː uː ɑː ɔː ɜː aː eː ɛː oː øː yː")
REDUCED_VOWELS = word_set("ə ɚ ɐ")
VOWELS = DIPHTHONGS | NASAL_VOWELS | LONG_VOWELS | REDUCED_VOWELS | frozenset("ieɛaɔouyøœɪæʌʊʏɨɑ")
GLIDES = frozenset("jwɥ")
LIQUIDS = word_set("l ʁ ɹ r ʎ lʲ rʲ")
NASALS = word_set("m n ɲ ŋ mʲ nʲ")
FRICATIVES = word_set("f v θ ð s z ʃ ʒ h x ç ɣ β ɕ ʋ fʲ vʲ sʲ zʲ")
AFFRICATES = frozenset(("tʃ", "dʒ"))
PLOSIVES = word_set("p b t d k ɡ ɾ pʲ bʲ tʲ dʲ kʲ ɡʲ")
VOICELESS = word_set("p t k f θ s ʃ h tʃ x ç ɕ pʲ tʲ kʲ fʲ sʲ")

# For a voice that lacks a phone, what to try in its place, best first.
_STAND_INS = glossary(
    "eɪ ɛɪ e, aɪ a, ɔɪ ɔ, aʊ a, oʊ oː, ɛɪ eɪ ɛ, œy œ, ɑ̃ ɑ, ɛ̃ ɛ, ɔ̃ ɔ, œ̃ œ, iː i, uː u, ɑː aː ɑ, ɔː ɔ, ɜː œ, "
    "aː ɑː a, eː e, ɛː ɛ, oː o, øː ø, yː y, ə ɐ e, ɚ ə, ɐ ə a, i iː ɪ, e eː ɛ, ɛ e, a ɑ aː ɐ, ɔ o, o oː ɔ, "
    "u uː ʊ, y yː i, ø øː œ, œ ø ɛ, ɪ i, æ ɛ, ʌ ɐ, ʊ u, ʏ y, ɨ ɪ, ɑ a, j i, w ʋ v, ɥ w, ʁ r, ɹ r, r ɾ ʁ ɹ, "
    "ɾ r, ʎ lʲ j, ɲ nʲ n, ŋ n, θ s, ð d, z s, ʃ s, ʒ z, h x, x ç h k, ç x ʃ, ɣ ɡ, β b, ɕ ʃ, ʋ v, v ʋ β f, "
    "tʃ ʃ, dʒ ʒ, ɡ ɣ k, b β p, d ð t"
)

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


def nearest_phone(phone: str, available: Container[str]) -> str | None:
    """`phone`, or the most like it of those `available`.

    >>> nearest_phone("øː", {"e", "ɛ"}), nearest_phone("tʲ", {"t"})
    ('ɛ', 't')
    """
    candidates = [phone]
    for candidate in candidates:
        if candidate in available:
            return candidate
        stand_ins = _STAND_INS.get(candidate, candidate.rstrip("ʲ")).split()
        candidates += [each for each in stand_ins if each not in candidates]
    return None


def split_phones(phonemes: str) -> tuple[str, ...]:
    """The phones of one syllable. Unknown characters are left out.

    >>> split_phones("tʃaɪld")
    ('tʃ', 'aɪ', 'l', 'd')
    """
    return tuple(_PHONE.findall(phonemes))
