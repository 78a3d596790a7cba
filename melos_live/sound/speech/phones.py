"""This module has eSpeak say a planned syllable's phones, and shares the syllable's time among them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.hearing.alignment.reference import phone_edges
from melos_live.score import Plan, Syllable
from melos_live.sound.speech.words import StressedSyllable, phones_of, spoken_words
from melos_live.text.languages import DEFAULT_LANGUAGE, LANGUAGES, language_codes, language_named
from melos_live.text.phonetics import espeak
from melos_live.text.phonetics.phones import is_vowel, split_phones
from melos_live.text.phonetics.voicing import Rendering, render_phones

TOUCHING = 0.01  # Seconds of pause that do not part two syllables.
_CONSONANT_SHARE = 0.6
_CONSONANT_STRETCH = 1.6


@dataclass(frozen=True, slots=True)
class RenderedSyllable:
    """This locates a syllable in a `rendering` that holds its neighbours too.

    Phone i lies from `edges[i]` to `edges[i + 1]`.
    """

    phones: tuple[str, ...]
    rendering: Rendering
    edges: Floats

    def planned_edges(self, duration: float, vowel: float = 0.0) -> Floats:
        """The same edges within `duration`."""
        vowels = np.array([is_vowel(phone) for phone in self.phones])
        return np.concatenate(([0.0], shared_out(np.diff(self.edges), vowels, duration, vowel).cumsum()))


def shared_out(lengths: Floats, vowels: NDArray[np.bool_], duration: float, vowel: float = 0.0) -> Floats:
    """These lengths, made to add up to `duration`. As in singing, it is the vowel that stretches.

    The consonants before it take `vowel` seconds, if that is given.
    """
    if 0 < vowel < duration and (first := int(vowels.argmax())):
        onset = shared_out(lengths[:first], vowels[:first], vowel)
        return np.concatenate((onset, shared_out(lengths[first:], vowels[first:], duration - vowel)))
    lengths = np.maximum(lengths, 0.005)
    if vowels.any() and not vowels.all():
        consonants = lengths[~vowels].sum()
        stretch = min((duration / lengths.sum()) ** 0.5, _CONSONANT_STRETCH)
        taken = min(consonants * stretch, max(_CONSONANT_SHARE, consonants / lengths.sum()) * duration)
        lengths *= np.where(vowels, (duration - taken) / lengths[vowels].sum(), taken / consonants)
    return lengths * (duration / lengths.sum())


def utter(
    before: Syllable | None, syllable: Syllable, after: Syllable | None, language: str
) -> RenderedSyllable:
    """One syllable between its neighbours, where no pause parts them."""
    left = [before] if before and before.pause < TOUCHING else []
    right = [after] if after and syllable.pause < TOUCHING else []
    return utter_among([*left, syllable, *right], len(left), language)


def utter_among(phrase: Sequence[Syllable], place: int, language: str) -> RenderedSyllable:
    """One syllable, as eSpeak says it in the midst of these, which no pause parts."""
    words = tuple(map(tuple, spoken_words(phrase, language)))
    rendering, edges = _rendered(words, language)
    first, phones = sum(len(phones_of(it)) for it in phrase[:place]), phones_of(phrase[place])
    return RenderedSyllable(phones, rendering, edges[first : first + len(phones) + 1])


@lru_cache(maxsize=16)
def _rendered(words: tuple[tuple[StressedSyllable, ...], ...], language: str) -> tuple[Rendering, Floats]:
    rendering = render_phones(words, language, joined=True)
    return rendering, phone_edges(rendering)


def forget_what_was_said() -> None:
    """Makes what is said next sound the same, whatever was said before."""
    espeak.start_afresh()
    _rendered.cache_clear()


def languages_of(plan: Plan) -> Iterator[str]:
    """One a syllable. A plan names only its first sentence's language; a phrase's phones tell its own."""
    language = plan.language if plan.language in language_codes() else DEFAULT_LANGUAGE
    for phrase in plan.phrases:
        if language in LANGUAGES:  # any other was named, and holds for the whole plan
            language = likeliest_language(phrase.syllables, language)
        yield from [language] * len(phrase.syllables)


def likeliest_language(syllables: Sequence[Syllable], previous: str) -> str:
    """That with the most phones of its own among these, or `previous` in a tie."""
    phones = [phone for syllable in syllables for phone in split_phones(syllable.phonemes)]
    counts = {code: sum(phone in language_named(code).phones.own for phone in phones) for code in LANGUAGES}
    return max(counts, key=lambda code: (counts[code], code == previous))
