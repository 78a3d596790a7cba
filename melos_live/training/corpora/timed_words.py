"""Words and their syllables' times, from the tiers of a TextGrid."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from melos_live.formats.praat.textgrid import Interval, find_tier

Times = list[tuple[float, float]]

_SILENCES = {"", "sil", "sp", "_", "#", "<sil>", "<eps>", "<p:>", "pau"}
_ARPABET_VOWEL = re.compile(r"(A[AEHOWXY]|E[HRY]|I[HXY]|O[WY]|U[HW])\d?")
_ARPABET = re.compile(r"[A-Z]{1,2}\d?|spn")
# The first letter of a vowel in IPA or SAMPA.
_VOWEL_LETTERS = set("aeiouyɑɐɒæɛɜɝɚəɪɔœøʊʌʉɨAEIOUVQ@{239")
_ONSET = re.compile(
    r"(?!NG)\w+|(S )?[PTK] R|[BDGF] R|(TH|SH) R|(S )?[PK] L|[BGFS] L|S [PTKMNWF]|(S )?K W|(T|D|G|TH) W"
    r"|(S )?[PK] Y|(B|G|F|V|M|HH) Y|[pbtdkgɡfv] [rRʁɹl]|\S+ [jwɥH]"
)


@dataclass(frozen=True, slots=True)
class TimedWord:
    """`syllables` is empty if the tiers do not tell them."""

    text: str
    start: float
    end: float
    syllables: Times


def timed_words(tiers: Mapping[str, list[Interval]]) -> list[TimedWord]:
    """From the word tier, cut by the syllable tier or else by the phones. Empty without a word tier."""
    named = dict(tiers)
    words, syllables, phones = (_spoken(find_tier(named, kind)) for kind in ("words", "syllables", "phones"))
    units = syllables or phones
    middles = [(unit.start + unit.end) / 2 for unit in units]
    arpabet = all(_ARPABET.fullmatch(phone.text) for phone in phones)
    timed = []
    for word in words:
        inside = units[slice(*np.searchsorted(middles, [word.start, word.end]))]
        times = [(unit.start, unit.end) for unit in inside] if syllables else _syllabified(inside, arpabet)
        timed.append(TimedWord(word.text, word.start, word.end, times))
    return timed


def _spoken(tier: Sequence[Interval] | None) -> list[Interval]:
    return [
        each for each in tier or () if each.text.strip().lower() not in _SILENCES and each.end > each.start
    ]


def _is_vowel(label: str, arpabet: bool) -> bool:
    if arpabet:
        return bool(_ARPABET_VOWEL.fullmatch(label))
    return unicodedata.normalize("NFD", label.strip().lstrip("ˈˌ") or " ")[0] in _VOWEL_LETTERS


def _syllabified(phones: Sequence[Interval], arpabet: bool) -> Times:
    """Each syllable takes the longest onset that a word could begin with."""
    labels = [phone.text for phone in phones]
    vowels = [at for at, label in enumerate(labels) if _is_vowel(label, arpabet)]
    if not vowels:
        return []
    cuts = [
        next((at for at in range(before + 1, vowel) if _ONSET.fullmatch(" ".join(labels[at:vowel]))), vowel)
        for before, vowel in pairwise(vowels)
    ]
    return [(phones[first].start, phones[stop - 1].end) for first, stop in pairwise([0, *cuts, len(phones)])]
