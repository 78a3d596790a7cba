"""Which language a sentence is in, from how likely each one is to spell its words."""

import json
import math
import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path

from melos_live.errors import MelosError
from melos_live.resources import MODELS
from melos_live.text.languages import PRELOADED as LANGUAGES

FORMAT = 1
LONGEST_GRAM = 5

_LETTERS = re.compile(r"[^\W\d_]+'?")
_ALPHABET = 50
_SMOOTHING = 6.0
# In nats. One name or borrowed word cannot outvote a sentence, and a smaller lead than this is doubt.
_MOST_FOR_A_WORD = 6.0
_DOUBT = 3.0


def letter_runs(word: str) -> Iterator[str]:
    """The units that are counted and scored, with a space at each end: " l' " and " an " for "L'an"."""
    return (f" {run} " for run in _LETTERS.findall(word.lower()))


class LetterModel:
    """Letter n-gram counts, each order smoothed towards the one below. The empty gram counts them all."""

    def __init__(self, path: Path) -> None:
        try:
            stored = json.loads(path.read_bytes())
            self._counts: dict[str, int] = stored["counts"]
            if stored["format"] != FORMAT or self._counts[""] <= 0:
                raise ValueError
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise MelosError(f"The model {path} is missing or damaged. Reinstall melos-live.") from error

    def log_likelihood(self, run: str) -> float:
        count = self._counts.get
        total = 0.0
        for end in range(1, len(run)):
            chance = 1 / _ALPHABET
            for start in range(end, max(-1, end - LONGEST_GRAM), -1):
                if not (seen := count(run[start:end])):
                    break
                chance = (count(run[start : end + 1], 0) + _SMOOTHING * chance) / (seen + _SMOOTHING)
            total += math.log(chance)
        return total


def detect_language(words: Iterable[str], previous: str | None) -> str:
    """The most likely language, or `previous` when that is nearly as likely."""
    scores = dict.fromkeys(LANGUAGES, 0.0)
    left = sorted((run for word in words for run in letter_runs(word)), key=len, reverse=True)
    # Short words are cheap and mostly cached. The long ones are not scored once they cannot change the vote.
    while left and _lead(scores) < _DOUBT + _MOST_FOR_A_WORD * len(left):
        for language, penalty in _penalties(left.pop()):
            scores[language] -= penalty
    best = max(LANGUAGES, key=scores.__getitem__)
    return previous if previous in scores and scores[best] - scores[previous] < _DOUBT else best


def _lead(scores: dict[str, float]) -> float:
    *_, second, first = sorted(scores.values())
    return first - second


@lru_cache(maxsize=4096)
def _penalties(run: str) -> tuple[tuple[str, float], ...]:
    scores = {language: _shipped(language).log_likelihood(run) for language in LANGUAGES}
    best = max(scores.values())
    return tuple((language, min(best - score, _MOST_FOR_A_WORD)) for language, score in scores.items())


@cache
def _shipped(language: str) -> LetterModel:
    return LetterModel(MODELS / f"{language}.letters.json")
