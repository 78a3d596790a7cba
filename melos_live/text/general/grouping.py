"""Written words as they are said: with their vowel signs, and none without a vowel of its own."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from melos_live.text.general.sounds import sounds_of
from melos_live.text.language import Language
from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.written.scanning import WrittenWord

_LONGEST_CLITIC = 2
_MOST_JOINED = 3
# Marks from here on are the vowels of Hebrew, Arabic and the scripts of India. Those below are accents.
_FIRST_VOWEL_SIGN = "\u0591"


def grouped(written: Sequence[WrittenWord], text: str, language: Language) -> list[WrittenWord]:
    """Russian "в доме" is one word of two syllables. Spans point into `text`."""
    words: list[WrittenWord] = []
    waiting = False
    for word in (_restored(word, text) for word in written):
        lacks_vowel = _lacks_vowel(word, text, language)
        leans_back = lacks_vowel and word.text.lower() in language.words.enclitics
        before = words[-1] if words else None
        if before and (waiting or leans_back) and _runs_on(before):
            joined = f"{before.text} {word.text}"
            span, accent = (before.span[0], word.span[1]), before.accent or word.accent
            words[-1] = replace(word, text=joined, span=span, accent=accent, focus=before.focus or word.focus)
            waiting = waiting and lacks_vowel
        else:
            words.append(word)
            waiting = lacks_vowel
    return words


def _runs_on(word: WrittenWord) -> bool:
    return not word.punctuation.strip('"') and word.boundary == "none" and word.text.count(" ") < _MOST_JOINED


def _lacks_vowel(word: WrittenWord, text: str, language: Language) -> bool:
    letters = word.text.lstrip("'")
    is_initial = text[word.span[1] : word.span[1] + 1] == "."
    if len(letters) > _LONGEST_CLITIC or not letters.isalpha() or is_initial:
        return False
    return not any(sound.phone in VOWELS for sound in sounds_of(word.text.lower(), language))


def _restored(word: WrittenWord, text: str) -> WrittenWord:
    """Puts back what scanning leaves out: vowel signs, the apostrophe of Dutch "'t", an ordinal's sign."""
    start, end = word.span
    while end < len(text) and _is_vowel_sign(text[end]):
        end += 1
    if any(map(_is_vowel_sign, text[start:end])):
        kept = "".join(each for each in text[start:end] if each.isalnum() or _is_vowel_sign(each))
        return replace(word, text=kept[: 3 * len(word.text) + 3], span=(start, end))
    if len(word.text) == 1 and word.text.islower() and text[start - 1 : start] in ("'", "’"):
        return replace(word, text=f"'{word.text}", span=(start - 1, end))
    if text[end - 1 : end] in ("º", "ª") and word.text[:-1].isdecimal():
        return replace(word, text=word.text[:-1] + text[end - 1])
    if word.text.isdecimal() and text[end : end + 1] == "." and not word.punctuation:
        return replace(word, text=f"{word.text}.")
    return word


def _is_vowel_sign(character: str) -> bool:
    return _FIRST_VOWEL_SIGN <= character < "\u1ab0" and unicodedata.category(character)[0] == "M"
