"""Given phones, spoken by eSpeak NG, with the time of each: for the aligner and the speaking voice."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from melos_live.text.language import Language
from melos_live.text.languages import language_named
from melos_live.text.phonetics import espeak
from melos_live.text.phonetics.mnemonics import mnemonics_of
from melos_live.text.phonetics.phones import VOWELS

# A word is its syllables, and a syllable its phones and its stress (0, 1 or 2).
PhoneticWord = Sequence[tuple[Sequence[str], int]]

_STRESS_MARKS = ("%", ",", "'")
# eSpeak drops what overflows its buffers for a word and for a clause.
_LONGEST_WORD, _LONGEST_CLAUSE = 24, 100


@dataclass(frozen=True, slots=True)
class Rendering:
    """`times` has the start and end, in seconds, of every phone that was given, in order."""

    samples: NDArray[np.float64]
    rate: int
    times: tuple[tuple[float, float], ...]


def render_phones(words: Sequence[PhoneticWord], language: str, *, joined: bool = False) -> Rendering:
    """Speaks the words in one breath. A phone that eSpeak leaves out gets part of its neighbour's time.

    `joined` says a vowel and its r as one sound, which is clearer; the aligner wants them apart.
    """
    rules = language_named(language)
    sound = bytearray()
    spans: list[tuple[float, float]] = []
    rate = 0
    for clause in _clauses(words, rules, rules.phones.espeak_joined if joined else {}):
        said = " ".join("|".join(filter(None, word)) for word in clause)
        samples, rate, events = espeak.synthesize(said, rules.voice)
        names = [name for word in clause for name in word]
        before = len(sound) // 2
        spans += [(before + start, before + end) for start, end in _spans(names, events, samples)]
        sound += samples
    times = tuple((start / rate, end / rate) for start, end in spans)
    return Rendering(np.frombuffer(sound, np.int16) / 32768.0, rate, times)


def _clauses(
    words: Sequence[PhoneticWord], rules: Language, pairs: Mapping[str, str]
) -> Iterator[list[list[str]]]:
    """Always at least one, of words of eSpeak's phoneme names."""
    clause: list[list[str]] = []
    for word in words:
        names = [name for phones, stress in word for name in _names(phones, stress, rules, pairs)]
        for start in range(0, len(names), _LONGEST_WORD):
            if sum(map(len, clause)) > _LONGEST_CLAUSE:
                yield clause
                clause = []
            clause.append(names[start : start + _LONGEST_WORD])
    yield clause


def _names(phones: Sequence[str], stress: int, rules: Language, pairs: Mapping[str, str]) -> list[str]:
    """One for each phone of a syllable; an empty one for the second of a pair."""
    names = [mnemonics_of(rules).get(phone, "@") for phone in phones]
    for place, pair in enumerate(pairwise(phones)):
        if "".join(pair) in pairs:
            names[place : place + 2] = pairs["".join(pair)], ""
    marks = (_STRESS_MARKS[stress] * (phone in VOWELS) for phone in phones)
    return [mark + name for mark, name in zip(marks, names, strict=True)]


def _kind(name: str) -> str:
    return name.lstrip("%,'")[:1]


def _spans(names: list[str], events: list[tuple[str, int]], samples: bytes) -> list[tuple[float, float]]:
    """Pairs the phonemes asked for with those spoken, which eSpeak may have changed, added to or dropped."""
    length = len(samples) // 2
    spoken = [(name, sample) for name, sample in events if not name.startswith(("_", "(", ";", "r-"))]
    if not names or not spoken:
        return [(0.0, 0.0)] * len(names)
    end = next((sample for name, sample in events if name[:1] == "_" and sample > spoken[-1][1]), length)
    edges = [*(sample for _, sample in spoken), end]
    for index in range(1, len(spoken)):
        # eSpeak dates a plosive from its burst; the silence before that is part of it.
        sounding = len(samples[2 * edges[index - 1] : 2 * edges[index]].rstrip(b"\0")) // 2
        if sounding:
            edges[index] = edges[index - 1] + sounding
    starts = np.full(len(names) + 1, np.nan)
    matcher = SequenceMatcher(
        None, [_kind(name) for name in names], [_kind(name) for name, _ in spoken], False
    )
    for _, first, last, first_spoken, last_spoken in matcher.get_opcodes():
        count = min(last - first, last_spoken - first_spoken)
        starts[first : first + count] = edges[first_spoken : first_spoken + count]
    starts[0], starts[-1] = edges[0], end
    known = np.flatnonzero(~np.isnan(starts))
    times = np.minimum(np.interp(np.arange(len(starts)), known, starts[known]), length).tolist()
    return list(pairwise(times))
