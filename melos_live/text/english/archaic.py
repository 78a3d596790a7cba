"""The old spellings of English verse: "hath", "distill'd", "heav'n", "belovèd"."""

import re
from collections.abc import Callable

from melos_live.text.phonetics.phones import REDUCED_VOWELS, VOICELESS, VOWELS
from melos_live.text.phonetics.syllables import Pronunciation
from melos_live.text.phonetics.transcription import parse_ipa
from melos_live.text.tables import glossary, word_set

_LEXICON = glossary(
    "hast h æ s t, dost d ˈʌ s t, doest d ˈuː ɪ s t, doeth d ˈuː ɪ θ, saith s ˈɛ θ, seest s ˈiː ɪ s t, "
    "seeth s ˈiː ɪ θ, e'en ˈiː n, ta'en t ˈeɪ n, twere t w ˈɜː, twas t w ˈʌ z, t'other t ˈʌ ð ɚ, th ð ə, "
    "whate'er w ʌ t ˈɛ ɹ, where'er w ɛ ɹ ˈɛ ɹ, whene'er w ɛ n ˈɛ ɹ, howe'er h aʊ ˈɛ ɹ, whoe'er h uː ˈɛ ɹ, "
    "livest l ˈɪ v ɪ s t, liest l ˈaɪ ɪ s t, diest d ˈaɪ ɪ s t, lieth l ˈaɪ ɪ θ, dieth d ˈaɪ ɪ θ"
)
_ENDING = re.compile(r"([a-z]{2,}?)('d|'st|èd|éd|(?<=[iuo]v)eth|(?<=[^aeiou][aiou][^aeiouwx])eth)")
_INNER_ELISION = re.compile(r"[a-z]{2,}'[nr](?!e$)[a-z]*")
# With these, 'd is "had" or "would".
_SUBJECTS = word_set("he she it we you they who that there what where how why this")
_NOT_VERBS = word_set("elizabeth nazareth shibboleth lambeth macbeth gareth meredeth")
_SIGNS = word_set("thou thee thy thine hath doth dost hast shalt wilt ye o'er ere tis twas")


def is_archaic(word: str) -> bool:
    """Whether this word, in lower case, shows its text to be old."""
    ending = _ENDING.fullmatch(word)
    return word in _SIGNS or word.startswith("th'") or bool(ending and ending[1] not in _SUBJECTS)


def archaic_phones(word: str, modern: Callable[[str], Pronunciation]) -> Pronunciation | None:
    """None if `word` is no old form. `modern` pronounces today's words."""
    if word in _LEXICON:
        return parse_ipa(_LEXICON[word], {})
    if word.isalpha() and not word.endswith(("eth", "èd", "éd")):
        return None
    if word.startswith(("th'", "t'")) and (rest := word.partition("'")[2])[:1] in tuple("aeiouh"):
        return ((("ð" if word[1] == "h" else "t"), 0), *(archaic_phones(rest, modern) or modern(rest)))
    if (ending := _ENDING.fullmatch(word)) and ending[1] not in _SUBJECTS and word not in _NOT_VERBS:
        return _inflected(ending[1], ending[2], modern)
    if _INNER_ELISION.fullmatch(word):
        whole = modern(word.replace("'", "e"))
        return whole if word == "ev'ry" else without_weak_vowel(whole)
    return None


def without_weak_vowel(pronunciation: Pronunciation) -> Pronunciation:
    """Drops the first weak vowel after a stress, as in "heav'n" and "wand'ring"."""
    stressed = False
    for at, (phone, stress) in enumerate(pronunciation):
        if stressed and not stress and (phone in REDUCED_VOWELS or phone == "ɪ"):
            return (*pronunciation[:at], *[("ɹ", 0)] * (phone == "ɚ"), *pronunciation[at + 1 :])
        stressed = stressed or stress == 2
    return pronunciation


def _inflected(stem: str, ending: str, modern: Callable[[str], Pronunciation]) -> Pronunciation | None:
    """The stem is said as it is before -ing, which tells "plac'd" from "plack"."""
    if ending == "'st" and stem.endswith("ld"):
        base = modern(stem)
    else:
        base = modern(f"{stem.removesuffix('e') if stem[-2] not in 'eo' else stem}ing")[:-2]
    if VOWELS.isdisjoint(phone for phone, _ in base):
        return None
    last = base[-1][0].replace("ɾ", "t")
    past = "ɪ d" if last in ("t", "d") else "t" if last in VOICELESS else "d"
    return (*base, *parse_ipa({"'d": past, "'st": "s t", "eth": "ɪ θ"}.get(ending, "ɪ d"), {}))
