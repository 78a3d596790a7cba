"""eSpeak's IPA for any language, brought into the inventory of `phones`."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from melos_live.text.language import Language
from melos_live.text.phonetics import espeak
from melos_live.text.phonetics.phones import CLASSES, GLIDES, VOWELS
from melos_live.text.tables import glossary

_FLAG = re.compile(r"\([a-z-]+\)")
_LETTER = re.compile(r"(tʃ|dʒ|[^\W\d_ʰ-˿])([ʰ-˿\u0300-\u036f]*)")
_NASAL, _SYLLABIC, _NOT_SYLLABIC = "\u0303", "\u0329", "\u032f"
_SYMBOLS = glossary("əʊ oʊ, ʌʊ aʊ, ɑʊ aʊ, au aʊ, ɑu aʊ, ai aɪ, ɑɪ aɪ, ei eɪ, oɪ ɔɪ, oi ɔɪ, ou oʊ, əl ə l")
_LETTERS = glossary(
    "ɒ ɔ, ɜ ə, ɘ ə, ɞ œ, ɵ ʏ, ʉ y, ɯ ɨ, ɤ ʌ, ᵻ ɪ, ɶ œ, ä a, ε ɛ, g ɡ, c kʲ, ɟ ɡʲ, q k, ɢ ɡ, ʈ t, ɖ d, ɗ d, "
    "ɓ b, ʄ dʒ, ɠ ɡ, ɳ n, ɴ ŋ, ɱ m, ɭ l, ɫ l, ɬ l, ɮ l, ɽ ɾ, ɻ ɹ, ʀ ʁ, χ x, ħ h, ɦ h, ʂ ʃ, ʐ ʒ, ʑ ʒ, ʝ j, "
    "ɸ f, Φ f, ʍ w, ɰ w, ʦ t s, ʣ d z, ʧ tʃ, ʤ dʒ"
)
# In these families of voices, eSpeak writes the affricates as c and ɟ.
_OF_INDIA = ("inc/", "dra/")
_DOUBLED = re.compile(r"([cɟ])ʰ?\1ʰ?")
_NASALISED = glossary("a ɑ̃, ɐ ɑ̃, ʌ ɑ̃, e ɛ̃, o ɔ̃")
_AS_GLIDE = glossary("i j, ɪ j, y ɥ, ʏ ɥ, u w, ʊ w")


class SaidPhone(NamedTuple):
    """`stress` is 0 none, 1 secondary or 2 primary. eSpeak has put a break before one that `opens`.

    One that is `bound` is the second half of an affricate such as ts.
    """

    phone: str
    stress: int = 0
    opens: bool = False
    bound: bool = False


@lru_cache(maxsize=4096)
def sounds_of(written: str, language: Language, last: bool = False) -> tuple[SaidPhone, ...]:
    """A word that is not `last` in its clause is read as in running speech."""
    return parse_sounds(espeak.transcribe_written(written, language.voice, last=last), language)


def parse_sounds(ipa: str, language: Language) -> tuple[SaidPhone, ...]:
    sounds: list[SaidPhone] = []
    for word in ipa.split():
        opens, parted = True, False
        for symbol in word.split("_"):
            stress = 2 if "ˈ" in symbol else int("ˌ" in symbol)
            phones = _phones(symbol, language)
            for at, phone in enumerate(phones):
                is_vowel = phone in VOWELS
                bound = (
                    at > 0 and CLASSES.get(phones[at - 1]) == "plosive" and CLASSES.get(phone) == "fricative"
                )
                if phone == "ʲ":
                    if sounds and sounds[-1].phone + phone in CLASSES:
                        sounds[-1] = sounds[-1]._replace(phone=sounds[-1].phone + phone)
                elif phone not in GLIDES or not sounds or sounds[-1].phone != phone:
                    # German sets a vowel off from the consonant before it: "er-innern".
                    sounds.append(SaidPhone(phone, stress * is_vowel, opens or (parted and is_vowel), bound))
                    opens, stress = False, stress * (not is_vowel)
            parted = not symbol and bool(sounds) and sounds[-1].phone not in VOWELS
    return tuple(_with_glides(sounds) if language.phones.glides else sounds)


@lru_cache(maxsize=4096)
def _phones(marked: str, language: Language) -> tuple[str, ...]:
    """One of eSpeak's phonemes: at most one vowel, unless the description respells it with more."""
    symbol = re.sub("[ˈˌ]", "", _FLAG.sub("", marked))
    if symbol in language.phones.respelled:
        respelled = language.phones.respelled[symbol].split("+")
        return tuple(phone for phone in respelled if phone in CLASSES or phone == "ʲ")
    if language.voice.startswith(_OF_INDIA):
        symbol = _DOUBLED.sub(r"\1ː", symbol).replace("c", "tʃ").replace("ɟ", "dʒ")
    if symbol in CLASSES or symbol == "ʲ":
        return (symbol,)
    if symbol in _SYMBOLS:
        return tuple(_SYMBOLS[symbol].split())
    phones = [phone for letter, marks in _LETTER.findall(symbol) for phone in _marked(letter, marks)]
    vowels = [at for at, phone in enumerate(phones) if phone in VOWELS]
    if not vowels:
        # A long consonant closes one syllable and opens the next.
        return (
            (phones[0].replace("tʃ", "t").replace("dʒ", "d"), *phones)
            if phones and "ː" in symbol
            else (*phones,)
        )
    nucleus = next((at for at in vowels if phones[at] not in _AS_GLIDE), vowels[0])
    if phones[nucleus] == "ə":  # "iə" leans on its first part
        nucleus = vowels[0]
    kept = (
        _AS_GLIDE.get(phone, "") if at in vowels and at != nucleus else phone
        for at, phone in enumerate(phones)
    )
    return tuple(filter(None, kept))


def _marked(letter: str, marks: str) -> list[str]:
    if letter not in CLASSES and letter not in _LETTERS:
        parts = unicodedata.normalize("NFD", letter)
        letter, marks = parts[0], marks + parts[1:]
    *before, phone = _LETTERS.get(letter, letter).split()
    if phone not in CLASSES:
        return []
    if phone not in VOWELS:
        before = ["ə"] * (_SYLLABIC in marks) + before
    elif _NOT_SYLLABIC in marks:
        return _AS_GLIDE.get(phone, "").split()
    elif _NASAL in marks:
        phone = _NASALISED.get(phone, phone)
    return [*before, next((phone + mark for mark in marks if phone + mark in CLASSES), phone)]


def _with_glides(sounds: list[SaidPhone]) -> list[SaidPhone]:
    """Italian "proprio" has two syllables, as "zio" has. Of two weak vowels, the first gives way."""
    for at, sound in enumerate(sounds):
        if sound.phone in _AS_GLIDE and sound.stress < 2:
            beside = [*sounds[max(at - 1, 0) : at], *sounds[at + 1 : at + 2]]
            if any(each.phone in VOWELS for each in beside):
                sounds[at] = SaidPhone(_AS_GLIDE[sound.phone], opens=sound.opens)
                if beside[-1].phone in VOWELS and at + 1 < len(sounds):
                    sounds[at + 1] = sounds[at + 1]._replace(opens=False)
    return sounds
