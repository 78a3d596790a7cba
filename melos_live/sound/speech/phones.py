"""A planned syllable's phones: eSpeak's rendering of them, and their shares of the syllable's time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.hearing.alignment.reference import phone_edges
from melos_live.score import Plan, Syllable
from melos_live.text.languages import DEFAULT_LANGUAGE, LANGUAGES, language_codes, language_named
from melos_live.text.phonetics.phones import is_vowel, split_phones
from melos_live.text.phonetics.voicing import Rendering, render_phones

_MOST_PHONES = 12
_TOUCHING = 0.01
_CONSONANT_SHARE = 0.6
_CONSONANT_STRETCH = 1.6


@dataclass(frozen=True, slots=True)
class RenderedSyllable:
    """Phone i lies from `edges[i]` to `edges[i + 1]` in `rendering`, which holds its neighbours too."""

    phones: tuple[str, ...]
    rendering: Rendering
    edges: Floats

    def planned_edges(self, duration: float) -> Floats:
        """The same edges within `duration`. As in singing, it is the vowel that stretches."""
        lengths = np.maximum(np.diff(self.edges), 0.005)
        vowel = np.array([is_vowel(phone) for phone in self.phones])
        if vowel.any() and not vowel.all():
            consonants = lengths[~vowel].sum()
            stretch = min((duration / lengths.sum()) ** 0.5, _CONSONANT_STRETCH)
            taken = min(consonants * stretch, _CONSONANT_SHARE * duration)
            lengths *= np.where(vowel, (duration - taken) / lengths[vowel].sum(), taken / consonants)
        return np.concatenate(([0.0], lengths.cumsum() * duration / lengths.sum()))


def utter(
    before: Syllable | None, syllable: Syllable, after: Syllable | None, language: str
) -> RenderedSyllable:
    """Says it between its neighbours, where no pause parts them, for the transitions into and out of it."""
    left = [before] if before and before.pause < _TOUCHING else []
    right = [after] if after and syllable.pause < _TOUCHING else []
    word = [(_phones(one), 2 if one is syllable else 1) for one in (*left, syllable, *right)]
    rendering = render_phones([word], language)
    phones, first = _phones(syllable), len(word[0][0]) if left else 0
    return RenderedSyllable(phones, rendering, phone_edges(rendering)[first : first + len(phones) + 1])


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


def _phones(syllable: Syllable) -> tuple[str, ...]:
    """A syllable that was heard with no text is sung on "ma"."""
    return split_phones(syllable.phonemes)[:_MOST_PHONES] or ("m", "a")
