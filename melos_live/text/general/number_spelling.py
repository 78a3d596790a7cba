"""A language with no speller has its numbers said by eSpeak, and their syllables spelled by ear here."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.sentence import SpokenSyllable

Syllables = tuple[SpokenSyllable, ...]

_LONE_SYLLABLE = 0.3  # what it costs to take one syllable out of its word


def spelled_as(syllables: Syllables, words: Sequence[Syllables]) -> Syllables:
    """`syllables`, with the texts of the run of `words` that sounds most like them."""
    choices = [(0.0, word) for word in words]
    choices += [(_LONE_SYLLABLE, (each,)) for each in dict.fromkeys(each for word in words for each in word)]
    # For each count of syllables spelled: the least cost, and the word that they end with.
    best: list[tuple[float, Syllables]] = [(0.0, ())]
    for end in range(1, len(syllables) + 1):
        costs = (
            (best[end - len(word)][0] + toll + _distance(syllables[end - len(word) : end], word), word)
            for toll, word in choices
            if len(word) <= end
        )
        best.append(min(costs, key=lambda each: each[0]))
    texts: list[str] = []
    while len(texts) < len(syllables):
        texts += [each.text for each in reversed(best[len(syllables) - len(texts)][1])]
    return tuple(replace(each, text=text) for each, text in zip(syllables, reversed(texts), strict=True))


def _distance(said: Syllables, word: Syllables) -> float:
    return sum(_unshared(one.phones, other.phones) for one, other in zip(said, word, strict=True))


@lru_cache(maxsize=8192)
def _unshared(one: tuple[str, ...], other: tuple[str, ...]) -> float:
    """Vowels count less, since they change with the stress."""
    unshared = {phone.rstrip("ʲ") for phone in one} ^ {phone.rstrip("ʲ") for phone in other}
    return sum(0.4 if phone in VOWELS else 1 for phone in unshared) / (len(one) + len(other))
