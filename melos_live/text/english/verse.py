"""English verse: "flower" and "heaven" may be one syllable, and in old verse "used" may be two."""

import re
from collections.abc import Iterator, Sequence

from melos_live.text.english.archaic import is_archaic
from melos_live.text.english.pronunciation import ONSETS, pronounce
from melos_live.text.language import Place, Spoken
from melos_live.text.phonetics.syllables import syllabify
from melos_live.text.phonetics.transcription import parse_ipa
from melos_live.text.poetry.metre import Licence, fit, worth_reading
from melos_live.text.sentence import Metre, SpokenSyllable

# What it costs to take a line for each usual length, with no neighbour to go by.
_USUAL = {10: 0.5, 8: 1.2}
# A weak last syllable is outside the metre, so a line may have it to spare.
_WEAK_ENDING = 0.15
_SOUNDED_ED = 0.8
_STRESS_MARKS = ("", "ˌ", "ˈ")
# Ways to lose a syllable, each with its cost. They work on phones with spaces between them.
_SHORTENINGS = tuple(
    (re.compile(pattern), shorter, cost)
    for pattern, shorter, cost in (
        (r"(?<=a[ɪʊ] )(?:ɚ|ə ɹ)", "ɹ", 0.2),  # flower, fiery
        (r"(?<=[^ˈˌ])(?<= )i (?=[əɚ])", "j ", 0.3),  # glorious
        (r"(?<= )uː (?=[əɚ])", "w ", 0.4),  # virtuous
        (r"(?<=ˈ)(\S+ (?:[^ ˈˌaeiouəɪ]+ ){1,2})ə (?=[ɹln] [əɪiɚ])", r"\1", 0.4),  # wandering
        (r"(?<=ˈ)(\S+ v )ə (?=n)", r"\1", 0.5),  # heaven
        (r"(?<=ˈ)(iː|aɪ|uː) [əɪ] (?=[lŋ])", r"\1 ", 0.9),  # being, cruel
    )
)


def pronounce_verse(places: Sequence[Place], later: Sequence[Place], metre: Metre) -> tuple[Spoken, Metre]:
    around = worth_reading(places, later, metre)
    spoken = pronounce(around)
    is_old = any(is_archaic(place.text.lower()) for place in around)
    ways = {
        Licence(index, change, cost): phones
        for index, place in enumerate(around)
        for change, cost, phones in _other_ways(place, spoken[index], is_old)
    }
    taken, metre = fit(around, len(places), list(map(len, spoken)), list(ways), metre, _USUAL)
    for licence in taken:
        if phones := ways[licence]:
            spoken[licence.owner] = syllabify(places[licence.owner].text, parse_ipa(phones, {}), ONSETS)
    return spoken[: len(places)], metre


def _other_ways(
    place: Place, syllables: Sequence[SpokenSyllable], is_old: bool
) -> Iterator[tuple[int, float, str]]:
    """At most one: its change in syllables, its cost, and its phones, or none if they stay the same."""
    phones = " ".join(
        _STRESS_MARKS[syllable.stress * (at == syllable.nucleus)] + phone
        for syllable in syllables
        for at, phone in enumerate(syllable.phones)
    )
    if place.ends_line and len(syllables) > 1 and syllables[-2].stress and not syllables[-1].stress:
        yield -1, _WEAK_ENDING, ""
    elif place.text.isalpha():
        for pattern, shorter, cost in _SHORTENINGS:
            if pattern.search(phones):
                yield -1, cost, pattern.sub(shorter, phones, count=1)
                return
        if is_old and re.search(r"[aeiou].*[^aetd]ed$", place.text.lower()) and not phones.endswith("ɪ d"):
            yield 1, _SOUNDED_ED, f"{phones[:-1]}ɪ d"
