"""Noticing that a sentence is in none of the languages that `auto` knows."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

import numpy as np

from melos_live.contour.units import Floats
from melos_live.text.detection import votes, weighted_runs
from melos_live.text.recognition.letters import shipped_letters

_FEWEST_WORDS = 4
# All in nats. The log-likelihood of one of a language's commonest words, and the least of a grammatical word.
_COMMON_WORD, _GRAMMATICAL = -4.0, -7.5
_MOST_FOR_A_WORD = 5.0
# A close relative spells most words alike, so those count for little; but its grammatical words differ.
_SHARE_OF_SPELLING, _NOT_ITS_WORD = 0.25, -3.0
_CLEARLY_NONE, _CLEARLY_OTHER = 9.0, 4.0


def other_language(words: Iterable[str]) -> str | None:
    """None if the words may be in a shipped language. Else the code of the likeliest other one, or "".

    There are no models of the others: only their commonest words and their own letters are listed.
    """
    runs, weights = weighted_runs(words)
    if len(runs) < _FEWEST_WORDS:
        return None
    model = shipped_letters()
    likelihoods = model.log_likelihoods(runs)
    weights = weights**3  # names are foreign in any language
    best = int(np.argmax(weights @ votes(likelihoods[:, :-1])))
    known, alphabet = likelihoods[:, best], model.alphabets[model.languages[best]]
    odd = (likelihoods[:, -1] - known).clip(-_MOST_FOR_A_WORD, _MOST_FOR_A_WORD)
    unlisted = np.where(known > _GRAMMATICAL, _NOT_ITS_WORD, _SHARE_OF_SPELLING * odd)
    evidence: dict[str, Floats] = defaultdict(unlisted.copy)
    for at, run in enumerate(runs):
        for code in _telling().get(f" {run}", ()):
            evidence[code][at] = min(_COMMON_WORD - known[at], _MOST_FOR_A_WORD)
        for letter in set(run) - alphabet:
            for code in _telling().get(letter, ()):
                evidence[code][at] = _MOST_FOR_A_WORD
    scores = {code: float(weights @ each) for code, each in evidence.items()}
    code = max(scores, key=scores.__getitem__, default="")
    if scores.get(code, 0.0) >= _CLEARLY_OTHER:
        return code
    return "" if weights @ odd >= _CLEARLY_NONE else None


@cache
def _telling() -> dict[str, list[str]]:
    """The languages that a letter points to, or a word with a space before it."""
    table = files("melos_live.text").joinpath("descriptions", "look_alikes.tsv").read_text(encoding="utf-8")
    telling: dict[str, list[str]] = {}
    for code, letters, words in (line.split("\t") for line in table.splitlines()[1:]):
        for sign in (*letters, *(f" {word}" for word in words.split())):
            telling.setdefault(sign, []).append(code)
    return telling
