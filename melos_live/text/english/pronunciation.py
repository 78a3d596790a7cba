"""The syllables of English words, with their lexical stress."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from melos_live.text.english.accents import accented
from melos_live.text.english.archaic import archaic_phones
from melos_live.text.english.homographs import shipped_homographs
from melos_live.text.english.wording import wording
from melos_live.text.language import Place
from melos_live.text.phonetics.phones import VOICELESS, VOWELS
from melos_live.text.phonetics.syllables import Pronunciation, syllabify
from melos_live.text.phonetics.transcription import parse_ipa, transcribe
from melos_live.text.sentence import SpokenSyllable
from melos_live.text.tables import glossary, word_set

VOICE = "gmw/en-US"

ONSETS = frozenset(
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
    ("usband", re.compile("s b"), "z b"),
    ("resist", re.compile("^(ɹ ɪ) s"), r"\1 z"),
    ("dissol", re.compile("^(d ɪ) s"), r"\1 z"),
    ("transa", re.compile("n s"), "n z"),
    ("transi", re.compile("n s"), "n z"),
    ("diagnos", re.compile("oʊ z"), "oʊ s"),
    ("s", re.compile("(?<=[fk]) z$"), " s"),  # monarchs
    ("near", re.compile("(?<=ˈɪ n) ɪ ɹ"), " i ɚ"),  # linear
    ("uclear", re.compile("l ɪ ɹ"), "l i ɚ"),
)
_BEFORE_VOWELS = glossary("the ð i, to t uː")
_SIBILANTS = word_set("s z ʃ ʒ tʃ dʒ")


def pronounce(places: Sequence[Place]) -> list[tuple[SpokenSyllable, ...]]:
    spoken = [
        tuple(syllable for word in wording(places, index) for syllable in _in_context(word, places, index))
        or _syllables(place.text, "")
        for index, place in enumerate(places)
    ]
    for index, place in enumerate(places):
        if (strong := _BEFORE_VOWELS.get(place.text.lower())) and (
            index == len(places) - 1 or spoken[index + 1][0].nucleus == 0
        ):
            spoken[index] = syllabify(place.text, parse_ipa(strong, {}), ONSETS)
    shouted = [index for index, place in enumerate(places) if place.capitals and len(place.text) > 1]
    for index in (*accented(places), *shouted):
        if len(spoken[index]) == 1:
            spoken[index] = (replace(spoken[index][0], stress=2),)
    return spoken


def _in_context(word: str, places: Sequence[Place], index: int) -> tuple[SpokenSyllable, ...]:
    place, key = places[index], word.lower().rstrip("-/")
    if phones := _homograph(key, places, index):
        return syllabify(word, parse_ipa(phones, {}), ONSETS)
    # After "to" or "he", eSpeak reads a word as a verb.
    return _syllables(word, "" if place.tag != "VERB" else "he" if key.endswith("s") else "to")


def _homograph(word: str, places: Sequence[Place], index: int) -> str | None:
    model, place = shipped_homographs(), places[index]
    if word in model.senses and word in place.text.lower():
        return model.choose(word, places, index).phones
    if word == "used" and place.following == "to" and place.joined and index:
        return "j ˈuː s t" if places[index - 1].tag in ("PRON", "PROPN") else None
    # The model has not seen "records", so the tag decides.
    if word.endswith("s") and (place.tag == "VERB" or place.previous in ("he", "she")):
        verbs = [sense.phones for sense in model.senses.get(word[:-1], ()) if sense.is_verb]
        if verbs:
            last = verbs[0].rpartition(" ")[2]
            return f"{verbs[0]} {'ɪ z' if last in _SIBILANTS else 's' if last in VOICELESS else 'z'}"
    return None


@lru_cache(maxsize=12_000)
def _syllables(word: str, cue: str) -> tuple[SpokenSyllable, ...]:
    key = word.lower().rstrip("-/")
    pronunciation = archaic_phones(key, _modern) or _modern(key, cue)
    return syllabify(word.rstrip(".") or word, pronunciation, ONSETS)


def _modern(word: str, cue: str = "") -> Pronunciation:
    if word in _LEXICON:
        return parse_ipa(_LEXICON[word], {})
    return _corrected(word, transcribe(word, VOICE, _RESPELLINGS, after=cue))


def _corrected(word: str, pronunciation: Pronunciation) -> Pronunciation:
    """Mends eSpeak's habits that change the count of syllables, or leave a long word with no main stress."""
    written = given = " ".join(_STRESS_MARKS[stress] + phone for phone, stress in pronunciation)
    for spelling, said, better in _CORRECTIONS:
        if spelling in word:
            written = said.sub(better, written)
    if "ˈ" not in written and sum(phone in VOWELS for phone, _ in pronunciation) > 1:
        written = written.replace("ˌ", "ˈ", 1)
    return pronunciation if written == given else parse_ipa(written, {})
