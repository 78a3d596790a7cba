"""French verse: the mute e counts, liaisons are made, and a glide may be a syllable (diaeresis)."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from melos_live.text.french.lexicon import Phones, espeak_phones, takes_liaison, word_phones
from melos_live.text.french.liaison import last_part, verse_liaison
from melos_live.text.french.pronunciation import SaidWord, by_place, link, said_words, shorten
from melos_live.text.french.respelling import respelled
from melos_live.text.language import Place, Spoken
from melos_live.text.phonetics.phones import GLIDES, VOWELS
from melos_live.text.poetry.metre import Licence, fit, worth_reading
from melos_live.text.sentence import Metre

# What it costs to take a line for each usual length, with no neighbour to go by.
_USUAL = {12: 0.5, 10: 1.0, 8: 0.9, 6: 1.6}

_CONSONANT = "[bcçdfghjklmnpqrstvwxz]"
_AFTER_CONSONANT = rf"(?:(?<={_CONSONANT})|(?<=[gq]u)|(?<=[aeou]y))"
_LAST_E = re.compile(rf"{_AFTER_CONSONANT}e(s|nt)?$")
_INNER_E = re.compile(
    rf"(?:(?<={_CONSONANT})|(?<=[gq]u))e(?=(?:[bcçdfgjlmnpqrstvz]|[bcdfgptv]r|[bcfgp]l|[cpt]h|gn)[aeiouyàâéèêîôûœ])"
)
_BEFORE_HYPHEN = re.compile(rf"{_AFTER_CONSONANT}e(?:(?:s|nt)(?=-)|(?=-(?:{_CONSONANT}|[yh])))")
_NOUN_IN_IER = 1.0
_VOWEL_OF = {"j": "i", "ɥ": "y", "w": "u"}

# The cost of parting a glide from its vowel, by the letters around it; it stands after the |. The first
# pattern that fits counts. Verse parts two vowels that were two in Latin; None is for those that never were.
_DIAERESES = tuple(
    (re.compile(pattern), cost)
    for pattern, cost in (
        (r"gn\||(?<!^m)ill\||\|y[aeo].|^\|oui$", None),
        (r"(?:^|'|ad|mil|^ép|ban)[cdlmpv]?\|ieu(?:x?$|es?$|ten)", 3.0),
        (r"(?:^|'|-)(?:com)?[bcmrst]h?\|ien(?:s|nes?|tôt|[fv].*)?$", 3.0),
        (r"[tv]\|ien(?:t|s|ne|nes|nent|dr.*)?$|p\|i(?:ed|err|èce|ège)|(?:^|'|-)[cfm]\|iel", 2.5),
        (
            r"s\|i[eè](?:cl|g|st)|v\|ie(?:il|rg)|c\|ierg|n\|ièce|[msv]\|iette|\|ièm|s\|ieur|[flv]\|i[eè]vr",
            2.5,
        ),
        (r"d\|iable|d\|iantre|f\|iacre|v\|iande|(?:mit|oit|pit)\|ié|t\|i[eéè]d|t\|iers$", 2.5),
        (r"\|iez$|r\|ions$", 1.2),
        (r"(?:^|')h\|ier$|anc\|ien|^f\|ier$", 0.3),
        (r"\|i(?:ers?|ères?|èrement|erté)$", _NOUN_IN_IER),
        (r"r\|uin|\|uit[éè]|s\|uic|fl\|uid|\|uï", -1.0),
        (r"\|u[iîy]", 2.0),
        (r"f\|ouet|\|ouin|\|ouais|^\|ouest", 1.5),
        (r"", -1.1),
    )
)
_VERB_IN_IER = re.compile(r"(?:[^u]f|env|ud|[eé]d|[éu]c|oc|merc|mar|var|xp|^n|ren|sas|^l|humil|concil)ier$")
_GLIDE_LETTERS = {
    "j": re.compile("(?<=[^aeiou])i(?=[aeouéèêâô])|(?<=[gq]u)i(?=[aeouéè])|ï|ill?|y|gn"),
    "ɥ": re.compile("u(?=[aeiouyéèêâîï])"),
    "w": re.compile("o[iîyêë]|ou(?=[aeiouéèêâîï])|w|(?<=[gq])u(?=a)"),
}


def pronounce_verse(places: Sequence[Place], later: Sequence[Place], metre: Metre) -> tuple[Spoken, Metre]:
    around = worth_reading(places, later, metre)
    said = said_words(around)
    for word in said:
        word.phones = _with_inner_e(word.lowered, word.phones)
    endings = [
        _ends_in_e(word, said[index + 1] if index + 1 < len(said) else None, around)
        for index, word in enumerate(said)
    ]
    counts = [0] * len(around)
    for word, sounded in zip(said, endings, strict=True):
        word.phones += ("ə",) * sounded
        counts[word.owner] += sum(phone in VOWELS for phone in word.phones)
    licences = [
        Licence(word.owner, 1, cost, (index, at))
        for index, word in enumerate(said)
        for at, cost in _diaereses(word.lowered, word.phones, word.tag in ("VERB", "AUX"))
    ]
    taken, metre = fit(around, len(places), counts, licences, metre, _USUAL)
    for index, at in sorted((licence.key for licence in taken), reverse=True):
        phones = said[index].phones
        said[index].phones = (*phones[:at], _VOWEL_OF[phones[at]], *phones[at + 1 :])
    # No consonant is handed on to the next sentence, which is read by itself.
    own = [word for word in said if word.owner < len(places)]
    for index, following in enumerate(own[1:]):
        word = own[index]
        if following.opens_with_vowel:
            link(own, index, _liaison(word, endings[index]))
        else:
            shorten(word, following)
    return by_place(own, len(places)), metre


def _liaison(word: SaidWord, has_mute_e: bool) -> str | None:
    if has_mute_e:
        return "z" if word.lowered.endswith("s") else "t"
    is_heard = word.phones[-1] in ("s", "z", "t", "d") and not word.lowered.endswith(("ts", "ds"))
    return None if is_heard else verse_liaison(word.lowered, word.tag)


def _ends_in_e(word: SaidWord, following: SaidWord | None, places: Sequence[Place]) -> bool:
    """A last mute e is heard before a consonant, be it its own s or nt, but never at the end of a line."""
    ending = _LAST_E.search(word.lowered)
    if not ending or word.phones[-1] in VOWELS or following is None:
        return False
    if places[word.owner].ends_line and following.owner != word.owner:
        return False
    if ending[1] == "s" and word.phones[-1] == "s" and not word.lowered.endswith(("ces", "ses", "xes")):
        return False  # "Mendes"
    return bool(ending[1]) or not following.opens_with_vowel


@lru_cache(maxsize=4096)
def _with_inner_e(word: str, phones: Phones) -> Phones:
    """Puts back each e that speech drops inside a word, and takes off the last one of "lorsque"."""
    if phones[-1] == "ə" and word.endswith("que") and sum(phone in VOWELS for phone in phones) > 1:
        phones = phones[:-1]
    # Written "eu", a mute e is one that eSpeak keeps.
    spelling = _INNER_E.sub("eu", respelled(word.rpartition("'")[2])).replace("geur", "jeur")
    spelling = _BEFORE_HYPHEN.sub(lambda e: "eu" if _is_mute(e) else e[0], spelling)
    if spelling.count("eu") == word.count("eu"):
        return phones
    full = ["ə" if phone in "øœ" else phone for phone in espeak_phones(spelling)]
    plain = ["ə" if phone in "øœ" else phone for phone in phones]
    restored = list(phones)
    for kind, start, end, first, last in reversed(SequenceMatcher(None, plain, full, False).get_opcodes()):
        is_lost = kind != "equal" and "ə" in full[first:last] and VOWELS.isdisjoint(phones[start:end])
        if is_lost and start and (end > start or phones[start - 1] not in VOWELS):
            restored.insert(min(start + full[first:last].index("ə"), end), "ə")
    return tuple(restored)


def _is_mute(ending: re.Match[str]) -> bool:
    """Whether the e before a hyphen counts: it does in "dites-moi", but not in "grande-heure"."""
    part, rest = last_part(ending.string[: ending.end()]), ending.string[ending.end() + 1 :]
    if ending[0] == "e":
        return rest[0] not in "yh" or not takes_liaison(rest)
    return word_phones(part, rest in ("ils", "elles"))[-1] not in VOWELS


@lru_cache(maxsize=4096)
def _diaereses(word: str, phones: Phones, is_verb: bool) -> tuple[tuple[int, float], ...]:
    """Each glide that could be a vowel, by its place among the phones, with the cost of making it one."""
    found = []
    for glide, letters in _GLIDE_LETTERS.items():
        said = [at for at, phone in enumerate(phones) if phone == glide]
        written = [each for each in letters.finditer(word) if not _is_other_sound(each, glide, phones)]
        for at, spelling in zip(said, written, strict=False):
            before_vowel = at + 1 < len(phones) and phones[at + 1] in VOWELS - {"ə"}
            after_vowel = at > 0 and (phones[at - 1] in VOWELS or phones[at - 1] in GLIDES)
            if before_vowel and not after_vowel and spelling[0] in ("i", "ï", "u", "ou", "y"):
                marked = f"{word[: spelling.start()]}|{word[spelling.start() :]}"
                cost = next(cost for pattern, cost in _DIAERESES if pattern.search(marked))
                if cost == _NOUN_IN_IER and word.endswith("ier") and (is_verb or _VERB_IN_IER.search(word)):
                    cost = -1.0
                elif is_verb and marked.endswith("|ions"):
                    cost = 1.2
                if cost is not None:
                    found.append((at, cost))
    return tuple(found)


def _is_other_sound(spelling: re.Match[str], glide: str, phones: Phones) -> bool:
    """Whether these letters, which can spell `glide`, do not in this word."""
    before, after = spelling.string[: spelling.start()], spelling.string[spelling.end() :]
    if glide == "ɥ":
        return before.endswith(("q", "g", "o", "e", "a", "œ")) and not before.endswith("aig")
    if spelling[0] == "gn":
        return "ɲ" in phones
    if spelling[0] in ("y", "ï"):
        return not after or after[0] not in "aeiouéèê"
    if spelling[0] == "il":
        return bool(after.strip("s")) or not before.endswith(tuple("aeuœ"))
    if spelling[0] == "ill":
        return before in ("m", "v", "tranqu") and "l" in phones
    return spelling[0] == "i" and bool(re.search("[bcdfgptv][lr]$", before))
