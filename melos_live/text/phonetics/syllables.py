"""Phones grouped into syllables, each with its share of the spelling."""

from functools import lru_cache
from itertools import pairwise

from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.phonetics.spelling import share_spelling
from melos_live.text.sentence import SpokenSyllable

# Each phone with its lexical stress: 0 none (and all consonants), 1 secondary, 2 primary.
Pronunciation = tuple[tuple[str, int], ...]
Onsets = frozenset[tuple[str, ...]]


@lru_cache(maxsize=4096)
def syllabify(spelling: str, pronunciation: Pronunciation, onsets: Onsets) -> tuple[SpokenSyllable, ...]:
    """Each syllable takes the longest onset that it can: one consonant other than ŋ, or one of `onsets`."""
    if not any(phone in VOWELS for phone, _ in pronunciation):
        pronunciation += (("ə", 0),)
    phones = tuple(phone for phone, _ in pronunciation)
    nuclei = [index for index, phone in enumerate(phones) if phone in VOWELS]
    starts = [0]
    for left, right in pairwise(nuclei):
        start = left + 1
        while start < right - 1 and phones[start:right] not in onsets:
            start += 1
        starts.append(start + (phones[start] == "ŋ"))
    texts = share_spelling(spelling, phones, starts)
    return tuple(
        SpokenSyllable(text, phones[start:end], nucleus - start, pronunciation[nucleus][1])
        for text, start, end, nucleus in zip(texts, starts, [*starts[1:], len(phones)], nuclei, strict=True)
    )
