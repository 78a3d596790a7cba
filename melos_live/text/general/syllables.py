"""Sounds grouped into syllables, by sonority and by the onsets that the language's words begin with."""

from collections.abc import Container, Iterable, Sequence
from itertools import pairwise

from melos_live.text.general.sounds import SaidPhone
from melos_live.text.phonetics.phones import CLASSES, VOWELS, is_voiced, split_phones
from melos_live.text.phonetics.spelling import share_spelling
from melos_live.text.sentence import SpokenSyllable

_SONORITY = {"plosive": 0, "affricate": 0, "fricative": 1, "nasal": 3, "liquid": 4, "glide": 5}
_SIBILANTS = ("s", "sʲ", "z", "ʃ")


def syllables_of(
    spelling: str, sounds: Sequence[SaidPhone], onsets: Container[str], digraphs: Container[str]
) -> tuple[SpokenSyllable, ...]:
    """At least one. `onsets` are as `onset_key` writes them; with none, sonority alone decides."""
    if not any(sound.phone in VOWELS for sound in sounds):
        sounds = [*sounds, SaidPhone("ə")]
    phones = [sound.phone for sound in sounds]
    nuclei = [at for at, phone in enumerate(phones) if phone in VOWELS]
    starts = [0, *(_start(sounds, left, right, onsets) for left, right in pairwise(nuclei))]
    texts = share_spelling(spelling, phones, starts, digraphs)
    syllables = []
    for text, start, end, nucleus in zip(texts, starts, [*starts[1:], len(phones)], nuclei, strict=True):
        # Within a syllable, t and ʃ are the one phone that a plan's `phonemes` are read back as.
        onset, rhyme = (split_phones("".join(part)) for part in (phones[start:nucleus], phones[nucleus:end]))
        syllables.append(SpokenSyllable(text, onset + rhyme, len(onset), sounds[nucleus].stress))
    return tuple(syllables)


def onset_key(phones: Iterable[str]) -> str:
    """
    >>> onset_key(["s", "t", "rʲ"])
    's t r'
    """
    return " ".join(phones).replace("ʲ", "")


def _start(sounds: Sequence[SaidPhone], left: int, right: int, onsets: Container[str]) -> int:
    """Where the syllable of the vowel at `right` starts, the vowel before it being at `left`."""
    for start in range(right, left, -1):
        if sounds[start].opens:
            return start
    for start in range(left + 1, right):
        cluster = [sound.phone for sound in sounds[start:right] if not sound.bound]
        # An s closes the syllable of the vowel before it ("Kas-ten"), unless the next has the stress.
        may_hiss = start > left + 1 or sounds[right].stress > 0 or sounds[start].phone == "ʃ"
        if not sounds[start].bound and _can_open(cluster, onsets, may_hiss):
            return start
    return right


def _can_open(cluster: Sequence[str], onsets: Container[str], may_hiss: bool) -> bool:
    if len(cluster) == 1:
        return cluster[0] != "ŋ"
    heights = [_sonority(phone) for phone in cluster]
    if not onsets:
        return all(later - earlier >= 2 and later >= 4 for earlier, later in pairwise(heights))
    # Any consonant can come before a glide, though few words begin so: "na-tion", "ti-βjo".
    bare = cluster[:-1] if heights[-1] == 5 and cluster[-1] != cluster[-2] else cluster
    if len(bare) > 1 and onset_key(bare) not in onsets:
        return False
    if may_hiss and bare[0] in _SIBILANTS and len(bare) > 1:
        heights = heights[1:]
    return cluster[0] != "ŋ" and all(earlier < later for earlier, later in pairwise(heights))


def _sonority(phone: str) -> int:
    if phone == "ɾ":
        return _SONORITY["liquid"]
    return _SONORITY[CLASSES[phone]] + (CLASSES[phone] == "fricative" and is_voiced(phone))
