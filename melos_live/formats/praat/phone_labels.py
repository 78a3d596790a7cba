"""The labels of a tier of phones, in ARPAbet, SAMPA or IPA: which are vowels, and where syllables part."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise


def _table(entries: str) -> dict[str, str]:
    return dict(entry.split("=") for entry in entries.split())


_ARPABET_VOWELS = _table(
    "AA=ɑː AE=æ AH=ʌ AO=ɔː AW=aʊ AX=ə AXR=ɚ AY=aɪ EH=ɛ ER=ɜː EY=eɪ IH=ɪ IX=ɪ IY=iː OW=oʊ OY=ɔɪ "
    "UH=ʊ UW=uː UX=uː EL=əl EM=əm EN=ən"
)
_ARPABET = _ARPABET_VOWELS | _table(
    "AH0=ə ER0=ɚ B=b CH=tʃ D=d DH=ð DX=ɾ F=f G=ɡ HH=h HV=h JH=dʒ K=k L=l M=m N=n NG=ŋ NX=n P=p Q= R=ɹ "
    "S=s SH=ʃ T=t TH=θ V=v W=w Y=j Z=z ZH=ʒ BCL= DCL= GCL= KCL= PCL= TCL= SPN="
)
_SAMPA = str.maketrans("AEIOUVQY@{23689:~DGHJNRSTZCg?", "ɑɛɪɔʊʌɒʏəæøɜɐɵœː\u0303ðɣɥɲŋʁʃθʒçɡʔ", "\"%'\\")
_VOWEL_LETTERS = set("aeiouyɑɐɒæɛɜɝɚəɘɪɔœøʊʌʉɨʏɯɤɵ")
_SYLLABIC = ("\u0329", "=")
_ONSET = re.compile(r"(?!ŋ)\S+|(s )?[pbtdkɡfvθʃ] [rʁɹɾ]|(s )?[pbkɡfv] l|\S+ [jwɥ]")
_ENGLISH_ONSET = re.compile(
    r"(?!ŋ)\S+|(s )?[ptk] ɹ|[bdɡfθʃ] ɹ|(s )?[pk] l|[bɡfs] l|s [ptkmnwf]|(s )?k w|[tdɡθ] w|(s )?[pk] j"
    r"|[bɡfvmh] j"
)


def as_ipa(labels: Sequence[str]) -> list[str]:
    """A whole tier's labels, since only together do they tell their alphabet.

    >>> as_ipa(["B", "AH0", "N"]), as_ipa(["S", "a~"])
    (['b', 'ə', 'n'], ['ʃ', 'ɑ̃'])
    """
    if is_arpabet(labels):
        return [_ARPABET.get(it, _ARPABET.get(it.rstrip("012"), "")) for it in map(str.upper, labels)]
    if all(label.isascii() for label in labels):
        return [re.sub("^a\u0303", "ɑ\u0303", label.translate(_SAMPA)) for label in labels]
    return [label.lstrip("ˈˌ").replace("g", "ɡ") for label in labels]


def is_arpabet(labels: Sequence[str]) -> bool:
    """Such a tier is English. A stray label or two, for a noise, do not count against it."""
    plain = [label.upper().rstrip("012") for label in labels if label.isupper() or label.islower()]
    known = sum(label in _ARPABET for label in plain)
    return known >= 0.95 * len(labels) and any(label in _ARPABET_VOWELS for label in plain)


def syllable_starts(phones: Sequence[str], english: bool = False) -> list[int]:
    """The first phone of each syllable of a word in IPA. Each takes the longest onset that a word could have.

    >>> syllable_starts(["ɛ", "k", "s", "t", "ɹ", "ə"], english=True), syllable_starts(["ʃ"])
    ([0, 2], [])
    """
    onset = _ENGLISH_ONSET if english else _ONSET
    vowels = [at for at, phone in enumerate(phones) if _is_nucleus(phone)]
    cuts = [
        next((at for at in range(before + 1, vowel) if onset.fullmatch(" ".join(phones[at:vowel]))), vowel)
        for before, vowel in pairwise(vowels)
    ]
    return [0, *cuts] if vowels else []


def _is_nucleus(phone: str) -> bool:
    if "\u032f" in phone[:2]:  # The mark of a vowel that makes no syllable.
        return False
    return unicodedata.normalize("NFD", phone or " ")[0] in _VOWEL_LETTERS or phone.endswith(_SYLLABIC)
