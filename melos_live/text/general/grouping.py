"""Written words as they are said: with their vowel signs, and none without a vowel of its own."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from melos_live.text.general.corrections import STRESS_MARK, corrected_sounds
from melos_live.text.general.figures import worded
from melos_live.text.language import Language
from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.written.scanning import WrittenWord

_LONGEST_CLITIC = 2
_MOST_JOINED = 3
# Marks from here on are the vowels of Hebrew, Arabic and the scripts of India. Those below are accents.
_FIRST_VOWEL_SIGN = "\u0591"
_APOSTROPHES = ("'", "’", "‘")
_ELIDED = re.compile("[b-df-hj-np-tv-xzβ-δζθκ-ξπρστφ-ψ]{1,2}", re.IGNORECASE)
# A stress mark is often typed as the Latin letter that looks the same.
_LOOK_ALIKES = str.maketrans(
    {latin: own + STRESS_MARK for latin, own in zip("áéóýÁÉÓ", "аеоуАЕО", strict=True)}
)
_MARKED = re.compile(f"[аеиоуыэюяіїє]{STRESS_MARK}", re.IGNORECASE)


def grouped(written: Sequence[WrittenWord], text: str, language: Language) -> list[WrittenWord]:
    """Russian "в доме" is one word of two syllables. Spans point into `text`."""
    words: list[WrittenWord] = []
    waiting = False
    for found in worded(written, text, language):
        word = found if found.said else _restored(_with_stress_mark(found, text), text, language)
        lacks_vowel = _lacks_vowel(word, text, language)
        leans_back = lacks_vowel and word.text.lower() in language.words.enclitics
        before = words[-1] if words else None
        if before and (waiting or leans_back) and _runs_on(before):
            gap = "'" if _is_elided(before, text) else " "
            joined = f"{before.text}{gap}{word.text}"
            said = f"{before.said or before.text}{gap}{word.said or word.text}" * bool(
                before.said or word.said
            )
            span, accent = (before.span[0], word.span[1]), before.accent or word.accent
            focus = before.focus or word.focus
            words[-1] = replace(word, text=joined, said=said, span=span, accent=accent, focus=focus)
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
    if len(letters) > _LONGEST_CLITIC or not letters.isalpha() or is_initial or word.said:
        return False
    sounds = corrected_sounds(word.text.lower(), language, False)
    return _is_elided(word, text) or not any(sound.phone in VOWELS for sound in sounds)


def _is_elided(word: WrittenWord, text: str) -> bool:
    """As in "σ' ακούω" and "d' amore"; not a letter in quotes."""
    start, end = word.span
    is_cut = text[end : end + 1] in _APOSTROPHES and text[start - 1 : start] not in _APOSTROPHES
    return is_cut and bool(_ELIDED.fullmatch(word.text))


def _with_stress_mark(word: WrittenWord, text: str) -> WrittenWord:
    if not re.search("[а-яА-Я]", word.text):
        return word
    given = text[slice(*word.span)].translate(_LOOK_ALIKES)
    is_whole = len(given.replace(STRESS_MARK, "")) == len(word.text)
    return replace(word, said=given) if is_whole and _MARKED.search(given) else word


def _restored(word: WrittenWord, text: str, language: Language) -> WrittenWord:
    """Puts back what scanning leaves out: vowel signs, the apostrophe of Dutch "'t", an ordinal's sign."""
    start, end = word.span
    while end < len(text) and _is_vowel_sign(text[end]):
        end += 1
    if any(map(_is_vowel_sign, text[start:end])):
        kept = "".join(each for each in text[start:end] if each.isalnum() or _is_vowel_sign(each))
        return replace(word, text=kept[: 3 * len(word.text) + 3], span=(start, end))
    is_listed = f"'{word.text.lower()}" in language.words.sounds and text[end : end + 1] not in _APOSTROPHES
    if (is_listed or (len(word.text) == 1 and word.text.islower())) and text[
        start - 1 : start
    ] in _APOSTROPHES:
        return replace(word, text=f"'{word.text}", span=(start - 1, end))
    if text[end - 1 : end] in ("º", "ª") and word.text[:-1].isdecimal():
        return replace(word, text=word.text[:-1] + text[end - 1])
    if word.text.isdecimal() and text[end : end + 1] == "." and not word.punctuation:
        return replace(word, text=f"{word.text}.")
    return word


def _is_vowel_sign(character: str) -> bool:
    return _FIRST_VOWEL_SIGN <= character < "\u1ab0" and unicodedata.category(character)[0] == "M"
