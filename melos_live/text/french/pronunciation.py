"""The syllables of French words in running speech: mute e, liaison and enchaînement."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from melos_live.text.french.doubles import is_other_reading
from melos_live.text.french.lexicon import CLUSTERS, Phones, takes_liaison, word_phones
from melos_live.text.french.liaison import fixed_liaison, last_part, liaison
from melos_live.text.french.wording import wording
from melos_live.text.language import Place
from melos_live.text.phonetics.phones import GLIDES, VOWELS
from melos_live.text.phonetics.syllables import syllabify
from melos_live.text.sentence import SpokenSyllable
from melos_live.text.tables import word_set

_ONSETS = frozenset(
    [tuple(cluster) for cluster in CLUSTERS]
    + [(*start, glide) for start in (*CLUSTERS, *"pbtdkɡfvszʃʒmnɲlʁ") for glide in GLIDES]
)
_CLITICS = word_set(
    "le la les un une des du de au aux à en y et ou je tu il ils on me te se ce ne que qui ma ta sa mon ton "
    "son mes tes ses ces cet cette nos vos par"
)
_CLAUSE_OPENERS = word_set(
    "le la les l ce c ces cet cette ça cela je j tu nous vous mon ma mes son sa ses mais puis car donc quand "
    "si tout personne pourquoi comment qui"
)
_DETERMINERS = word_set("les ces mes tes ses nos vos leurs deux ceux")
_SHORTENED_NUMBERS = word_set("six dix huit")
_DENASALISED = {"bon": "ɔ", "ancien": "ɛ", "certain": "ɛ", "plein": "ɛ", "premier": "ɛ", "dernier": "ɛ"}


@dataclass(slots=True)
class SaidWord:
    """One word as said; a written word such as "1984" is several. `onset` is taken from the word before."""

    owner: int
    text: str
    lowered: str
    tag: str
    joined: bool
    phones: Phones
    onset: Phones = ()
    owed: Phones = ()  # what the word before gets back if a pause parts them
    given: int = 0  # how many of its last phones go to the next word

    @property
    def opens_with_vowel(self) -> bool:
        return (self.phones[0] in VOWELS or self.phones[0] in GLIDES) and takes_liaison(self.lowered)

    def syllables(self) -> tuple[SpokenSyllable, ...]:
        return _syllables(self.text, self.phones, self.onset, self.owed, self.given)


def pronounce(places: Sequence[Place]) -> list[tuple[SpokenSyllable, ...]]:
    said = said_words(places)
    for index, (word, following) in enumerate(pairwise(said)):
        if following.opens_with_vowel:
            link(said, index)
        elif not _needs_mute_e(word, following):
            shorten(word, following)
        else:
            word.phones += ("ə",)
    return by_place(said, len(places))


def said_words(places: Sequence[Place]) -> list[SaidWord]:
    """Each as it is said alone."""
    said = []
    for index, place in enumerate(places):
        words = wording(place) or [place.text]
        for number, word in enumerate(words, start=1):
            lowered, joined = word.lower(), place.joined or number < len(words)
            bare = lowered.rpartition("'")[2]
            phones = word_phones(lowered, is_other_reading(bare, places, index))
            if VOWELS.isdisjoint(phones):
                phones += ("ə",)
            said.append(SaidWord(index, word.rstrip(".") or word, lowered, place.tag, joined, phones))
    return said


def by_place(said: Sequence[SaidWord], count: int) -> list[tuple[SpokenSyllable, ...]]:
    """The syllables of the first `count` written words."""
    spoken: list[tuple[SpokenSyllable, ...]] = [()] * count
    for word in said:
        if word.owner < count:
            spoken[word.owner] += word.syllables()
    return spoken


def link(said: Sequence[SaidWord], index: int, optional: str | None = None) -> None:
    """Joins a word to the next, which begins with a vowel. `optional` is a liaison that only verse makes."""
    word, following = said[index : index + 2]
    if not word.joined:
        return
    last, third = last_part(word.lowered), said[index + 2].lowered if index + 2 < len(said) else ""
    if consonant := (
        fixed_liaison(last, following.lowered.partition("-")[0], third)
        or liaison(word.lowered, word.tag, following.lowered, following.tag)
        or optional
    ):
        following.onset = (consonant,)
        if last in _DENASALISED:
            word.phones = (*word.phones[:-1], _DENASALISED[last])
        elif last in ("six", "dix", "vingt", "plus", "vis") and word.phones[-1] not in VOWELS:
            word.phones, following.owed = word.phones[:-1], word.phones[-1:]
    elif word.phones[-1] not in VOWELS and following.lowered != "euh":
        word.given = 2 if "".join(word.phones[-2:]) in CLUSTERS else 1
        following.owed = word.phones[-word.given :]
        is_voiced = last == "neuf" and following.lowered in ("ans", "heures")
        following.onset = ("v",) if is_voiced else following.owed


def shorten(word: SaidWord, following: SaidWord) -> None:
    """Before a consonant, "six", "dix", "huit" and "tous" may lose their own."""
    if word.joined and word.phones[-1] not in VOWELS:
        last = last_part(word.lowered)
        counts = last in _SHORTENED_NUMBERS and (
            following.tag in ("NOUN", "ADJ") or following.lowered.startswith(("cent", "mill", "pour"))
        )
        if counts or (last == "tous" and following.lowered in _DETERMINERS):
            word.phones = word.phones[:-1]


def _needs_mute_e(word: SaidWord, following: SaidWord) -> bool:
    """Whether three consonants would meet: "quatre chats".

    Punctuation has no say, so that a text has the same syllables without it; instead the e stays mute before
    the words that tend to open a clause.
    """
    return (
        "".join(word.phones[-2:]) in CLUSTERS
        and word.lowered.endswith(("e", "es", "ent"))
        and following.lowered.partition("'")[0] not in _CLAUSE_OPENERS
    )


@lru_cache(maxsize=4096)
def _syllables(
    text: str, phones: Phones, onset: Phones, owed: Phones, given: int
) -> tuple[SpokenSyllable, ...]:
    """The last full vowel can carry the accent, and is marked as stressed, except in clitics."""
    full = [index for index, phone in enumerate(phones) if phone in VOWELS and phone != "ə"]
    is_clitic = text.lower().rpartition("'")[2] in _CLITICS
    stressed = full[-1] if full and not is_clitic else -1
    marked = tuple((phone, 2 * (index == stressed)) for index, phone in enumerate(phones))
    syllables = list(syllabify(text, marked, _ONSETS))
    first = syllables[0]
    syllables[0] = replace(
        first, phones=onset + first.phones, nucleus=first.nucleus + len(onset), linked=len(onset), owed=owed
    )
    last = syllables[-1]
    syllables[-1] = replace(last, phones=last.phones[: len(last.phones) - given])
    return tuple(syllables)
