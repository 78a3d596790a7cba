"""Spanish and Italian verse is fitted to its metre here: vowels that meet share a syllable (synalepha)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from melos_live.text.language import Language, Place, Spoken
from melos_live.text.phonetics.phones import GLIDES
from melos_live.text.poetry.elision import shared
from melos_live.text.poetry.metre import Licence, fit, worth_reading
from melos_live.text.sentence import Metre, SpokenSyllable

Syllables = tuple[SpokenSyllable, ...]

# Costs, set by rule. Those below 0 are what verse usually does.
_COMMONEST_LENGTH, _OTHER_LENGTH = 0.0, 0.9
_WEAK_VOWELS, _A_STRESSED_VOWEL, _A_GLIDE_BETWEEN, _LAST_STRESS = -1.0, -0.5, 0.4, 0.4
_FALLING_PAIR, _OTHER_PAIR, _PARTED_PAIR = -0.6, 0.9, 1.2
_BETWEEN, _WITHIN, _PARTED = range(3)
_VOWEL_OF = {"j": "i", "w": "u"}


def pronounce_verse(
    pronounce: Callable[[Sequence[Place]], Spoken],
    language: Language,
    places: Sequence[Place],
    later: Sequence[Place],
    metre: Metre,
) -> tuple[Spoken, Metre]:
    around = worth_reading(places, later, metre)
    spoken = pronounce(around)
    for at, place in enumerate(around):
        if place.ends_line and language.verse.falling_pairs:
            spoken[at] = _with_last_pair_parted(spoken[at])
    counts = [_counted(word, place) for word, place in zip(spoken, around, strict=True)]
    licences = [
        *_between_words(around, spoken, len(places)),
        *(each for at in range(len(around)) for each in _within(at, spoken[at], around[at], language)),
    ]
    first, *others = map(int, language.verse.lengths)
    usual = {first: _COMMONEST_LENGTH} | dict.fromkeys(others, _OTHER_LENGTH)
    taken, metre = fit(around, len(places), counts, licences, metre, usual, free_as_usual=True)
    for licence in sorted(taken, key=lambda each: -each.key[1]):
        at, way = licence.key[1], licence.key[0]
        word = spoken[licence.owner]
        if way == _BETWEEN:
            word = (*word[:-1], replace(word[-1], elided=True))
        elif way == _WITHIN:
            word = (*word[:at], shared(word[at : at + 2], ""), *word[at + 2 :])
        else:
            word = (*word[:at], *_parted(word[at]), *word[at + 1 :])
        spoken[licence.owner] = word
    return spoken[: len(places)], metre


def _counted(word: Syllables, place: Place) -> int:
    """A line counts as if one syllable came after its last stress."""
    stresses = [at for at, syllable in enumerate(word) if syllable.stress == 2] or [len(word) - 1]
    return stresses[-1] + 2 if place.ends_line else len(word)


def _between_words(places: Sequence[Place], spoken: Spoken, own: int) -> Iterator[Licence]:
    for at, (place, following) in enumerate(pairwise(places)):
        last, first = spoken[at][-1], spoken[at + 1][0]
        between = (*last.phones[last.nucleus + 1 :], *first.phones[: first.nucleus])
        is_marked = not place.joined and not place.punctuation
        if place.ends_line or is_marked or at + 1 == own or not GLIDES.issuperset(between):
            continue
        cost = _A_STRESSED_VOWEL if 2 in (last.stress, first.stress) else _WEAK_VOWELS
        if between or len(last.phones[last.nucleus]) > 1:
            cost = _A_GLIDE_BETWEEN
        elif (
            len(last.phones) == 1 and at and spoken[at - 1][-1].nucleus == len(spoken[at - 1][-1].phones) - 1
        ):
            cost /= 2  # the third of three vowels
        cost += _LAST_STRESS * (following.ends_line and first.stress == 2) + 0.1 * (not place.joined)
        yield Licence(at, -1, cost, (_BETWEEN, -1))


def _within(owner: int, word: Syllables, place: Place, language: Language) -> Iterator[Licence]:
    """At most one, and none after the line's last stress."""
    end = _counted(word, place) - 2 if place.ends_line else len(word)
    for at, (one, other) in enumerate(pairwise(word[: end + 1])):
        if one.nucleus == len(one.phones) - 1 and not other.nucleus and not set(place.text) & set("ïüëä"):
            falls = language.verse.falling_pairs and not other.stress and at == len(word) - 2
            yield Licence(owner, -1, _FALLING_PAIR if falls else _OTHER_PAIR, (_WITHIN, at))
            return
    for at, syllable in enumerate(word[: end + 1]):
        if len(_parted(syllable)) > 1:
            is_written = "ï" in syllable.text or ("ü" in syllable.text and "gü" not in syllable.text)
            yield Licence(owner, 1, -2.0 if is_written else _PARTED_PAIR, (_PARTED, at))
            return


def _parted(syllable: SpokenSyllable) -> Syllables:
    """Its glide is made a vowel, if it is written as one: "su-a-ve"."""
    phones, nucleus, text = syllable.phones, syllable.nucleus, syllable.text
    vowels = [at for at, letter in enumerate(text.lower()) if letter in "aeiouàèéìòùáíóúïü"]
    if len(vowels) < 2:
        return (syllable,)
    head, tail = text[: vowels[-1]], text[vowels[-1] :]
    if phones[nucleus + 1 :] in (("j",), ("w",)):
        weak = SpokenSyllable(tail, (_VOWEL_OF[phones[-1]],), 0, 0)
        return replace(syllable, text=head, phones=phones[:-1]), weak
    if nucleus > 1 and phones[nucleus - 1] in _VOWEL_OF and not head.lower().endswith(("qu", "gu")):
        weak = SpokenSyllable(head, (*phones[: nucleus - 1], _VOWEL_OF[phones[nucleus - 1]]), nucleus - 1, 0)
        return weak, replace(syllable, text=tail, phones=phones[nucleus:], nucleus=0)
    return (syllable,)


def _with_last_pair_parted(word: Syllables) -> Syllables:
    """Italian "mai" is two syllables at a line's end."""
    last = word[-1]
    return (*word[:-1], *_parted(last)) if last.phones[-1] in _VOWEL_OF else word
