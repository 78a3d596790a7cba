"""The syllables of English words, with their lexical stress."""

import re
from collections.abc import Sequence
from functools import lru_cache

from melos_live.text.english.wording import wording
from melos_live.text.language import Place
from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.phonetics.syllables import Pronunciation, syllabify
from melos_live.text.phonetics.transcription import parse_ipa, transcribe
from melos_live.text.sentence import SpokenSyllable
from melos_live.text.tables import glossary, word_set

VOICE = "gmw/en-US"

_ONSETS = frozenset(
    tuple(cluster)
    for cluster in word_set(
        "pl bl kl ɡl fl sl pɹ bɹ tɹ dɹ kɹ ɡɹ fɹ θɹ ʃɹ tw dw kw ɡw sw θw pj bj kj ɡj fj vj mj hj "
        "sp st sk sm sn spl spɹ stɹ skɹ skw spj skj"
    )
)
_RESPELLINGS = glossary(
    "ᵻ ɪ, ɐ ə, ɔ ɔː, ʔ t, n̩ ə n, x k, r ɹ, ɬ l, oː ɔː, oːɹ ɔː ɹ, o oʊ, e ɛ, a æ, ɑ̃ ɑː n, ɔ̃ ɔː n, iːː iː, u uː"
)
_LEXICON = glossary(
    "a ə, an ə n, the ð ə, to t ə, of ə v, in ɪ n, i aɪ, our aʊ ɚ, had h æ d, has h æ z, have h æ v, "
    "into ˈɪ n t uː, a. ˈeɪ, i. ˈaɪ, "
    "missus m ˈɪ s ɪ z, messers m ˈɛ s ɚ z, cetera s ˈɛ ɾ ɚ ə, shh ʃ ˈə, mm ˈə m, mmm ˈə m, "
    "hm h ˈə m, hmm h ˈə m, real ɹ ˈiː l, really ɹ ˈɪ l i"
)
_STRESS_MARKS = ("", "ˌ", "ˈ")
# In words with these letters, these phones become those.
_CORRECTIONS = (
    ("i", re.compile("(ˈ(?:ɪ|æ|ɛ|iː|uː) [ln]) [iɪ] (?=ə n|ɚ)"), r"\1 j "),  # million, junior
    ("ir", re.compile("aɪ ɚ ɹ"), "aɪ ɹ"),  # firing
    ("er", re.compile("i ə ɹ"), "ɪ ɹ"),  # period
    ("r", re.compile("ɚ ɹ"), "ə ɹ"),  # general
)
_BEFORE_VOWELS = glossary("the ð i, to t uː")
_PERFECT = word_set("have has had having was were been be is are i've you've we've they've")


def pronounce(places: Sequence[Place]) -> list[tuple[SpokenSyllable, ...]]:
    spoken = [
        tuple(syllable for word in wording(place) for syllable in _syllables(word, _cue(place)))
        or _syllables(place.text, "")
        for place in places
    ]
    for index, place in enumerate(places):
        if (strong := _BEFORE_VOWELS.get(place.text.lower())) and (
            index == len(places) - 1 or spoken[index + 1][0].nucleus == 0
        ):
            spoken[index] = syllabify(place.text, parse_ipa(strong, {}), _ONSETS)
    return spoken


def _cue(place: Place) -> str:
    """A word after which eSpeak picks the right one of "record", "live" or "read"."""
    if place.tag != "VERB":
        return ""
    return "have" if place.previous in _PERFECT and place.text.lower() == "read" else "to"


@lru_cache(maxsize=4096)
def _syllables(word: str, cue: str) -> tuple[SpokenSyllable, ...]:
    key = word.lower().rstrip("-/")
    if key in _LEXICON:
        pronunciation = parse_ipa(_LEXICON[key], {})
    else:
        pronunciation = _corrected(key, transcribe(key, VOICE, _RESPELLINGS, after=cue))
    return syllabify(word.rstrip(".") or word, pronunciation, _ONSETS)


def _corrected(word: str, pronunciation: Pronunciation) -> Pronunciation:
    """Mends eSpeak's habits that change the count of syllables, or leave a long word with no main stress."""
    written = given = " ".join(_STRESS_MARKS[stress] + phone for phone, stress in pronunciation)
    for spelling, said, better in _CORRECTIONS:
        if spelling in word:
            written = said.sub(better, written)
    if "ˈ" not in written and sum(phone in VOWELS for phone, _ in pronunciation) > 1:
        written = written.replace("ˌ", "ˈ", 1)
    return pronunciation if written == given else parse_ipa(written, {})
