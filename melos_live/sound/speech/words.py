"""This module groups syllables into words and finds their lexical stress, which a plan does not keep."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from melos_live.score import Syllable
from melos_live.text.languages import language_named
from melos_live.text.phonetics import espeak
from melos_live.text.phonetics.phones import REDUCED_VOWELS, is_vowel, split_phones

StressedSyllable = tuple[tuple[str, ...], int]

_MOST_PHONES = 12
_MARKS = {"ˈ": 2, "ˌ": 1}
_NUCLEUS = re.compile(r"([ˈˌ]?)(?:[aeiouyæøœɐɑɒɔəɚɛɜɨɪʊʌʏᵻ]|\w̩)")


def spoken_words(syllables: Sequence[Syllable], language: str) -> list[list[StressedSyllable]]:
    """Each syllable's phones and stress (0, 1 or 2). An accent always has the main stress."""
    words = []
    for _, group in groupby(syllables, lambda syllable: syllable.span):
        own = list(group)
        phones = [phones_of(syllable) for syllable in own]
        stresses = _looked_up("".join(syllable.text for syllable in own), language)
        if len(stresses) != len(own):
            # Figures and names: every full vowel is at least clear.
            full = (any(is_vowel(each) and each not in REDUCED_VOWELS for each in one) for one in phones)
            stresses = tuple(map(int, full))
        most = 1 if any(syllable.accent for syllable in own) else 2
        marked = (2 if it.accent else min(stress, most) for it, stress in zip(own, stresses, strict=True))
        words.append(list(zip(phones, marked, strict=True)))
    return words


def phones_of(syllable: Syllable) -> tuple[str, ...]:
    """A syllable that was heard with no text is sung on "ma"."""
    return split_phones(syllable.phonemes)[:_MOST_PHONES] or ("m", "a")


@lru_cache(maxsize=4096)
def _looked_up(word: str, language: str) -> tuple[int, ...]:
    """The stresses that eSpeak gives the word in running speech."""
    if not 0 < len(word) < 40:
        return ()
    ipa = espeak.transcribe_written(word.lower(), language_named(language).voice, last=False)
    found = (_NUCLEUS.match(phone) for phone in re.split(r"[_\s]", ipa))
    return tuple(_MARKS.get(nucleus[1], 0) for nucleus in found if nucleus)
