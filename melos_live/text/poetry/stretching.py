"""Sound poetry: "nooooo" is its word with a longer syllable, and "brrr" is a sound, in any language."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, product

from melos_live.text.detection import word_likelihood
from melos_live.text.language import Place, Rules
from melos_live.text.phonetics.phones import LIQUIDS, NASALS
from melos_live.text.sentence import SpokenSyllable
from melos_live.text.tables import word_set
from melos_live.text.written.capitals import NUMERAL

_LENGTH_A_LETTER, _LONGEST = 0.35, 5.0
_MOST_RUNS = 4
_MOST_CONSONANTS = 5

_RUN = re.compile(r"([^\W\d_])\1{2,}", re.IGNORECASE)
_OWN_RUN = re.compile(r"(?=.{9})\w{2,}([flmnprt])\1\1(?!\1)\w{3}")  # German "Schifffahrt"
_CONSONANTS = re.compile(r"[b-df-hj-np-tv-xz]+|[бвгджзклмнпрстфхцчшщ]+")
_SPELLINGS = re.compile(r"sch|[cpst]h|.")
_SOUNDS = word_set("hm hmm mhm mmh sh shh pst psst pf pff pfft brr grr tsk tk tss zz bzz хм тс тсс брр")
_INITIALS = word_set("AAA BBB CCC IEEE KKK PPP")
# Said alone these lose their vowel, so they cannot be what was stretched.
_WEAK = word_set("to of")


def stand_ins(words: Sequence[str], language: str) -> dict[int, str]:
    """By its place, the ordinary word that is parsed and pronounced for each stretched word or sound.

    >>> stand_ins("Sooooo goooood is Henry VIII".split(), "en")
    {0: 'So', 1: 'good'}
    """
    found = {}
    for index, word in enumerate(words):
        if _is_sound(words, index):
            found[index] = "bah" if word.isascii() else "ба"
        elif _is_stretched(word):
            found[index] = _unstretched(word, language)
    return found


def squeezed(word: str) -> str:
    """Without its stretch, near enough to tell its language by."""
    return _RUN.sub(r"\1", word)


def stretched(
    word: str, stand_in: str, syllables: tuple[SpokenSyllable, ...], rules: Rules
) -> tuple[SpokenSyllable, ...]:
    """The syllables of `word`, from those of its stand-in."""
    if _CONSONANTS.fullmatch(word.lower()):
        return (_sound(word, rules),)
    texts = [syllable.text for syllable in syllables]
    if "".join(texts) != stand_in:
        return (*syllables[:-1], replace(syllables[-1], length=_length(word)))
    cuts = [0, *(_same_place(word, stand_in, end) for end in accumulate(map(len, texts[:-1]))), len(word)]
    parts = [word[start:end] or text for start, end, text in zip(cuts, cuts[1:], texts, strict=False)]
    return tuple(
        replace(syllable, text=part, length=_length(part), stress=syllable.stress if len(parts) > 1 else 2)
        for syllable, part in zip(syllables, parts, strict=True)
    )


def _is_sound(words: Sequence[str], index: int) -> bool:
    """Consonants alone are initials, unless they are drawn out, well known as a sound, or repeated."""
    word = words[index]
    lowered = word.lower()
    if not _CONSONANTS.fullmatch(lowered):
        return False
    if _RUN.search(word):
        return _is_stretched(word)
    if word.isupper():
        return lowered in _SOUNDS and len(word) > 2
    neighbours = [other.lower() for other in words[max(0, index - 1) : index + 2]]
    return lowered in _SOUNDS or (len(word) > 1 and neighbours.count(lowered) > 1)


def _is_stretched(word: str) -> bool:
    if not _RUN.search(word) or not word.replace("'", "").replace("-", "").isalpha():
        return False
    bare = word.removesuffix("'s").rpartition("'")[2]
    if bare.lower() == "mmm":
        return True
    is_numeral = NUMERAL.fullmatch(re.sub("(?:E|ÈME|EME)$", "", bare.upper()))
    is_initials = bare.lower() == "www" or bare in _INITIALS
    return not (is_numeral or is_initials or _OWN_RUN.match(word))


@lru_cache(maxsize=1024)
def _unstretched(word: str, language: str) -> str:
    """Each run becomes one letter or two, whichever makes the likelier word."""
    runs = len(_RUN.findall(word))

    def spelled(sizes: Sequence[int]) -> str:
        left = iter(sizes)
        return _RUN.sub(lambda run: run[0][: next(left, 1)], word)

    def likelihood(candidate: str) -> float:
        return word_likelihood(candidate, language) / (len(candidate) + 1) - (candidate.lower() in _WEAK)

    best = max(map(spelled, product((1, 2), repeat=min(runs, _MOST_RUNS))), key=likelihood)
    # A lone letter would be read by its name, or as an article.
    is_lone = len(best) == 1 and unicodedata.normalize("NFD", best)[0].isascii()
    return best + "h" * is_lone


def _same_place(word: str, stand_in: str, end: int) -> int:
    """Where in `word` the first `end` letters of its stand-in stop."""
    at = 0
    for index, letter in enumerate(stand_in[:end].lower()):
        at += 1
        while stand_in[index + 1 : index + 2].lower() != letter == word[at : at + 1].lower():
            at += 1
    return at


def _length(letters: str) -> float:
    added = sum(len(run[0]) - 1 for run in _RUN.finditer(letters))
    return round(min(1 + _LENGTH_A_LETTER * added, _LONGEST), 2)


def _sound(word: str, rules: Rules) -> SpokenSyllable:
    """Its consonants as the language says them at the start of a word, around the least of vowels."""
    letters = re.sub(r"(.)\1+", r"\1", word.lower())
    spellings = _SPELLINGS.findall(letters)[:_MOST_CONSONANTS]
    phones = [phone for spelling in spellings for phone in _onset(spelling, rules)]
    hums = bool(phones) and (phones[-1] in NASALS or (phones[-1] in LIQUIDS and len(phones) > 1))
    nucleus = len(phones) - hums
    return SpokenSyllable(word, (*phones[:nucleus], "ə", *phones[nucleus:]), nucleus, 2, _length(word))


@lru_cache(maxsize=256)
def _onset(spelling: str, rules: Rules) -> tuple[str, ...]:
    if spelling == "s":  # German would voice it
        return ("s",)
    probe = spelling + ("amo" if spelling.isascii() else "амо")
    first = rules.pronounce([Place(probe, "NOUN", "", "", "", joined=False, capitals=False)])[0][0]
    return first.phones[: first.nucleus]
