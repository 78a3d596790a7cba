"""The phones of a French word on its own."""

import re
from functools import lru_cache

from melos_live.text.french.doubles import OTHER_READINGS
from melos_live.text.french.liaison import fixed_liaison
from melos_live.text.french.respelling import respelled
from melos_live.text.french.wording import ELIDED
from melos_live.text.phonetics import espeak
from melos_live.text.phonetics.phones import GLIDES, LIQUIDS, VOWELS
from melos_live.text.phonetics.transcription import transcribe
from melos_live.text.tables import glossary, word_set

VOICE = "roa/fr"
CLUSTERS = word_set("pl bl kl ɡl fl pʁ bʁ tʁ dʁ kʁ ɡʁ fʁ vʁ")

Phones = tuple[str, ...]

# Vowel length is not kept, and borrowed words, which eSpeak reads in English, get French sounds.
_RESPELLINGS = glossary(
    "aː a, oː o, yː y, ɛː ɛ, eː e, øː ø, œː œ, ɑ a, ɪ i, ɪː i, iː i, ʊ u, uː u, ɒ ɔ, ɔː ɔ, ɑː a, ɐ a, æ a, "
    "ʌ œ, ɜː œ ʁ, eɪ e, əʊ o, aɪ a j, ɔɪ ɔ j, aʊ a w, iə j a, eə ɛ ʁ, ʊə u ʁ, aɪə a j œ, əl œ l, "
    "ɹ ʁ, r ʁ, x k, θ s, ð z, tʃ t ʃ, dʒ d ʒ"
) | {"h": ""}
_RHOTIC_RESPELLINGS = _RESPELLINGS | glossary("ɑː a ʁ, ɔː ɔ ʁ")
_LEXICON = glossary(
    "y i, é e, è ɛ, ê ɛ, as a, es ɛ, fils f i s, euh ø, heu ø, ben b ɛ̃, mh œ m, mm œ m, mmh œ m, hm œ m, "
    "hum œ m, pff p f ə, bienheureux b j ɛ̃ n ø ʁ ø, do d o, semailles s ə m a j, chantilly ʃ ɑ̃ t i j i, "
    "cheville ʃ ə v i j, chevilles ʃ ə v i j, ok o k e, eh e, hé e, dix-neuvième d i z n œ v j ɛ m, c. s e, "
    "d. d e, j. ʒ i, t. t e"
)
_EIGHTY = "quatre-vingt-"
_KEPT_E = re.compile("[scbp]te[mn][aeiouéè]")
_CROWDED = re.compile("([skbp] t)(?= [mn])")
_PRONOUNS = word_set("je tu ils elles moi")
_SOFT_VERBS = ("initions", "balbutions")
_ELIDED_PHONES = glossary("c s, j ʒ, qu k, jusqu ʒ y s k, lorsqu l ɔ ʁ s k, puisqu p ɥ i s k, quoiqu k w a k")


@lru_cache(maxsize=4096)
def word_phones(word: str, other_reading: bool = False) -> Phones:
    """`word` is in lower case. `other_reading` is from `doubles.is_other_reading`."""
    if elided := ELIDED.match(word):
        stem = elided[0][:-1]
        return (*_ELIDED_PHONES.get(stem, stem).split(), *word_phones(word[elided.end() :], other_reading))
    if known := (other_reading and OTHER_READINGS.get(word)) or _LEXICON.get(word):
        return tuple(known.split())
    if word.startswith(_EIGHTY):  # its t is never heard, though that of "vingt-deux" is
        return (*word_phones(_EIGHTY[:-1]), *word_phones(word.removeprefix(_EIGHTY)))
    if word.endswith("-y"):  # eSpeak names the letter
        return (*word_phones(word[:-2]), *"z" * word.endswith(("s-y", "z-y")), "i")
    first, _, rest = word.partition("-")
    if rest and (linking := _linking(first, rest)) is not None:
        return (
            *word_phones(first, rest in _PRONOUNS and first not in ("vis", "lis")),
            *linking,
            *word_phones(rest),
        )
    phones = espeak_phones(respelled(word))
    if word.endswith(("ent", "ents")) and "-" not in word:
        phones = _with_ending(word, phones, is_verb=other_reading)
    elif other_reading and phones[-3:] == ["s", "j", "ɔ̃"] and not word.endswith(_SOFT_VERBS):
        phones[-3] = "t"  # "nous portions"
    if word.endswith(("tième", "tièmes")) and phones[-4:-2] == ["s", "j"]:
        phones[-4] = "t"
    if phones[-2:] == ["ɔ", "z"]:
        phones[-2] = "o"
    if word.startswith("rien"):
        phones[1] = "j"
    if _KEPT_E.search(word):  # eSpeak drops it in "justement" and "obtenu"
        phones = _CROWDED.sub(r"\1 ə", " ".join(phones)).split()
    return _with_mute_e(_with_glides(phones))


def espeak_phones(spelling: str) -> list[str]:
    """A borrowed word, which eSpeak reads in English, is given French sounds and a French ending."""
    respellings = _RHOTIC_RESPELLINGS if "ar" in spelling or "or" in spelling else _RESPELLINGS
    phones = [phone for phone, _ in transcribe(spelling, VOICE, respellings)]
    if spelling.endswith("s") and phones[-1:] in (["z"], ["s"]) and _is_borrowed_plural(spelling):
        phones.pop()
    if spelling.endswith(("er", "ers")) and phones[-1:] == ["ə"]:
        phones[-1:] = ["œ", "ʁ"]
    return phones


def _is_borrowed_plural(spelling: str) -> bool:
    is_plural = not spelling.endswith(("ss", "blues", "news", "us", "is", "'s", "times"))
    return is_plural and "(en)" in espeak.transcribe(spelling, VOICE)


def _with_ending(word: str, phones: list[str], is_verb: bool) -> list[str]:
    """Makes -ent silent in a verb, and nasal elsewhere."""
    stem, is_nasal = word[: word.rindex("ent")], phones[-1:] in (["ɑ̃"], ["ɛ̃"])
    if is_verb and is_nasal:
        return espeak_phones(respelled(f"{stem}e"))
    if not is_verb and not is_nasal:
        return espeak_phones(respelled(stem + "e" * stem.endswith(("c", "g")) + "ant"))
    return phones


def _linking(first: str, rest: str) -> Phones | None:
    """What is heard between the parts of a compound. None leaves the whole word to eSpeak."""
    if consonant := fixed_liaison(first, *rest.partition("-")[::2]):
        return (consonant,) if word_phones(first)[-1] != consonant else ()
    if (
        rest in _PRONOUNS
        and (first in OTHER_READINGS or first.endswith("ent"))
        and first not in ("est", "as")
    ):
        return {"je": None, "ils": ("t",), "elles": ("t",)}.get(rest, ())
    return None


@lru_cache(maxsize=1024)
def takes_liaison(word: str) -> bool:
    """For a word that begins with a vowel or a glide: false for "héros", "onze" and "oui"."""
    return (
        word == "y"
        or word[0] in "aàâeéèê"
        or "z" in espeak.transcribe(f"les {word}", VOICE).partition(" ")[0]
    )


def _with_glides(phones: list[str]) -> list[str]:
    """eSpeak writes "lui" with two vowels. After a cluster there are two ("cruel"), except in "bruit"."""
    for index, phone in enumerate(phones[:-1]):
        after_cluster = "".join(phones[max(0, index - 2) : index]) in CLUSTERS
        if phone == "y" and phones[index + 1] in VOWELS and (phones[index + 1] == "i" or not after_cluster):
            phones[index] = "ɥ"
    return phones


def _with_mute_e(phones: list[str]) -> Phones:
    """A mute e falls between two single consonants ("médecin"), though not before "-lier" or "-rions".

    It is sounded between a cluster and a consonant ("quatre-vingts").
    """
    kept: list[str] = []
    for index, phone in enumerate(phones):
        after = phones[index + 1 : index + 3]
        falls = (
            phone == "ə"
            and len(kept) >= 2
            and kept[-2] in VOWELS - {"ə"}
            and len(after) == 2
            and (after[1] in VOWELS or (after[1] in GLIDES and after[0] not in LIQUIDS))
        )
        if phone not in VOWELS and phone not in GLIDES and "".join(kept[-2:]) in CLUSTERS:
            kept.append("ə")
        if not falls:
            kept.append(phone)
    return tuple(kept)
