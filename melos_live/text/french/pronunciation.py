"""The syllables of French words in running speech: mute e, liaison and enchaînement."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from melos_live.text.french.lexicon import CLUSTERS, Phones, takes_liaison, word_phones
from melos_live.text.french.liaison import last_part, liaison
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
class _Said:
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


def pronounce(places: Sequence[Place]) -> list[tuple[SpokenSyllable, ...]]:
    said = [word for index, place in enumerate(places) for word in _said(index, place)]
    for word, following in pairwise(said):
        _join(word, following)
    spoken: list[tuple[SpokenSyllable, ...]] = [()] * len(places)
    for word in said:
        spoken[word.owner] += _syllables(word.text, word.phones, word.onset, word.owed, word.given)
    return spoken


def _said(index: int, place: Place) -> list[_Said]:
    words = wording(place) or [place.text]
    said = []
    for number, word in enumerate(words, start=1):
        lowered, joined = word.lower(), place.joined or number < len(words)
        phones = word_phones(lowered, place.tag if place.tag in ("NOUN", "VERB") else "")
        if VOWELS.isdisjoint(phones):
            phones += ("ə",)
        said.append(_Said(index, word.rstrip(".") or word, lowered, place.tag, joined, phones))
    return said


def _join(word: _Said, following: _Said) -> None:
    first, last = following.phones[0], last_part(word.lowered)
    if (first in VOWELS or first in GLIDES) and takes_liaison(following.lowered):
        if word.joined:
            _link(word, following, last)
    elif "".join(word.phones[-2:]) in CLUSTERS and last.endswith(("e", "es", "ent")):
        # Three consonants would meet: "quatre chats". Punctuation has no say, so that a text has the same
        # syllables without it; instead the e stays mute before the words that tend to open a clause.
        if following.lowered.partition("'")[0] not in _CLAUSE_OPENERS:
            word.phones += ("ə",)
    elif word.joined and word.phones[-1] not in VOWELS:
        counts = last in _SHORTENED_NUMBERS and (
            following.tag in ("NOUN", "ADJ") or following.lowered.startswith(("cent", "mill", "pour"))
        )
        if counts or (last == "tous" and following.lowered in _DETERMINERS):
            word.phones = word.phones[:-1]


def _link(word: _Said, following: _Said, last: str) -> None:
    if consonant := liaison(word.lowered, word.tag, following.lowered, following.tag):
        following.onset = (consonant,)
        if last in _DENASALISED:
            word.phones = (*word.phones[:-1], _DENASALISED[last])
        elif last in ("six", "dix") or (last in ("vingt", "plus") and word.phones[-1] not in VOWELS):
            word.phones, following.owed = word.phones[:-1], word.phones[-1:]
    elif word.phones[-1] not in VOWELS and following.lowered != "euh":
        word.given = 2 if "".join(word.phones[-2:]) in CLUSTERS else 1
        following.owed = word.phones[-word.given :]
        is_voiced = last == "neuf" and following.lowered in ("ans", "heures")
        following.onset = ("v",) if is_voiced else following.owed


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
