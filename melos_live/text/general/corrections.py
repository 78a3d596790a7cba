"""A word's sounds are eSpeak's, corrected here by stress marks and by the language's description."""

import re
from functools import cache

from melos_live.text.general import russian
from melos_live.text.general.rewriting import rewritten
from melos_live.text.general.sounds import SaidPhone, sounds_of
from melos_live.text.language import Language
from melos_live.text.phonetics.phones import VOWELS, split_phones

STRESS_MARK = "\u0301"
Sounds = tuple[SaidPhone, ...]

_CYRILLIC_VOWELS = re.compile("[аеёиоуыэюяіїє]", re.IGNORECASE)
_SHORTEST_PART = 3


def respelled(written: str, language: Language, previous: str, following: str) -> str:
    """`written`, with the ё and the stress mark that it is read with. A writer's own mark wins."""
    if " " in written:
        words = written.split()
        around = [previous, *map(str.lower, words), following]
        return " ".join(respelled(word, language, *around[at : at + 3 : 2]) for at, word in enumerate(words))
    lowered = written.lower()
    bare = lowered.replace(STRESS_MARK, "")
    is_russian = language.words.grammar == "russian"
    if listed := _stressed(language).get(lowered):
        usual, _, genitive = listed.partition("/")
        return genitive if genitive and is_russian and russian.is_genitive(previous) else usual
    dotted = russian.with_yo(bare, previous, following) if is_russian else bare
    if bare != lowered:
        marked = lowered.index(STRESS_MARK) - 1
        return dotted if dotted[marked : marked + 1] == "ё" else written
    return written if dotted == bare else dotted


def corrected_sounds(read: str, language: Language, last: bool) -> Sounds:
    if STRESS_MARK in read:
        return _as_marked(read, language)
    parts = read.split()
    if len(parts) > 1 and any(_listed(part, language) for part in parts):  # "'k heb", "tutto 'l"
        sounds = (sound for part in parts for sound in corrected_sounds(part, language, last))
        return tuple(sound._replace(opens=False) for sound in sounds)
    if listed := _listed(read, language):
        return listed
    if halves := _compound(read.lower(), language):
        head, tail = (corrected_sounds(half, language, True) for half in halves)
        return (*head, *(sound._replace(stress=min(sound.stress, 1)) for sound in tail))
    return sounds_of(rewritten(read, "spelling", language), language, last)


def _as_marked(read: str, language: Language) -> Sounds:
    """eSpeak cannot be told a stress, so its reading is changed: a vowel is full only under stress."""
    bare = read.replace(STRESS_MARK, "")
    sounds = list(sounds_of(bare, language, True))
    letters = _CYRILLIC_VOWELS.findall(bare.lower())
    nuclei = [at for at, sound in enumerate(sounds) if sound.phone in VOWELS]
    marked = len(_CYRILLIC_VOWELS.findall(read[: read.rindex(STRESS_MARK)])) - 1
    if not 0 <= marked < len(nuclei) or sounds[nuclei[marked]].stress == 2:
        return tuple(sounds)
    for number, (at, letter) in enumerate(zip(nuclei, letters, strict=False)):
        if number == marked or sounds[at].stress:
            vowels = language.phones.stressed if number == marked else language.phones.unstressed
            phone = vowels.get(letter, sounds[at].phone)
            sounds[at] = sounds[at]._replace(phone=phone, stress=2 * (number == marked))
    return tuple(sounds)


def _listed(word: str, language: Language) -> Sounds:
    lowered, facts = word.lower(), language.words
    for ending in ("", *sorted(facts.endings)):
        if lowered.endswith(ending) and (ipa := facts.sounds.get(lowered.removesuffix(ending))):
            return _parsed(ipa + facts.endings.get(ending, ""))
    return ()


def _parsed(ipa: str) -> Sounds:
    sounds: list[SaidPhone] = []
    for number, stretch in enumerate(ipa.split("ˈ")):
        stress = 2 * bool(number)
        for phone in split_phones(stretch):
            bound = phone == "s" and bool(sounds) and sounds[-1].phone == "t"
            sounds.append(SaidPhone(phone, stress * (phone in VOWELS), bound=bound))
            stress *= phone not in VOWELS
    return tuple(sounds)


def _compound(word: str, language: Language) -> tuple[str, str] | None:
    """The halves of a word that is made of known parts, or that ends in one of the sure `last_parts`."""
    facts = language.words
    if not word.isalpha() or not (facts.parts or facts.last_parts) or _stems(word, language) & facts.parts:
        return None
    for cut in range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1):
        head, stems = word[:cut], _stems(word[cut:], language)
        is_known = stems & facts.parts or stems & facts.last_parts
        if is_known and not _stems(head, language).isdisjoint(facts.parts | facts.last_parts):
            return head, word[cut:]
        if stems & facts.last_parts and re.search("[aeiouyäöü]", head) and head not in facts.prefixes:
            return head, word[cut:]
    return None


def _stems(word: str, language: Language) -> set[str]:
    return {word, *(word.removesuffix(ending) for ending in language.words.endings)}


@cache
def _stressed(language: Language) -> dict[str, str]:
    return {
        word.partition("/")[0].replace(STRESS_MARK, "").replace("ё", "е"): word
        for word in language.words.stressed
    }
