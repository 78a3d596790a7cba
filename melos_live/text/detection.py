"""Which language a sentence is in, from how likely each one is to spell its words."""

from collections.abc import Iterable, Sequence

import numpy as np

from melos_live.contour.units import Floats
from melos_live.text.languages import DEFAULT_LANGUAGE, LANGUAGES, PRELOADED, language_named
from melos_live.text.recognition.letters import LETTERS, shipped_letters
from melos_live.text.written.characters import script_of

# In nats. One name or borrowed word cannot outvote a sentence, and a smaller lead than this is doubt.
_MOST_FOR_A_WORD = 8.0
_DOUBT = 3.0
# A word or two will often look like another language by chance: "Piano.", "No, Anna." So each word short of
# five asks for a greater lead; between French and English, only a lone word does.
_ENOUGH_WORDS, _ENOUGH_BETWEEN_TWO, _DOUBT_A_MISSING_WORD = 5, 2, 1.3
# With no sentence before, French and English have this start on the others for each missing word.
_START_A_MISSING_WORD = 1.5
_NAME_WEIGHT = 0.6
# A quotation lies within its sentence, so in a long one the words at either end count double.
_LONG_SENTENCE, _END_WORDS = 7, 2


def detect_language(words: Iterable[str], previous: str | None) -> str:
    """The most likely language, or `previous` when that is nearly as likely.

    >>> detect_language("Der Mond ist aufgegangen".split(), "en"), detect_language(["Piano"], "en")
    ('de', 'en')
    """
    runs, weights = weighted_runs(words)
    if not runs:
        return previous or DEFAULT_LANGUAGE
    scores = _scores(runs, weights)
    if previous is None or previous not in scores:
        start = _START_A_MISSING_WORD * max(_ENOUGH_WORDS - len(runs), 0)
        return max(scores, key=lambda code: scores[code] + start * (code in PRELOADED))

    def doubt(code: str) -> float:
        return _doubt(len(runs), _ENOUGH_BETWEEN_TWO if {code, previous} <= {*PRELOADED} else _ENOUGH_WORDS)

    ahead = [code for code in scores if scores[code] - scores[previous] >= doubt(code)]
    return max(ahead, key=scores.__getitem__, default=previous)


def word_likelihood(word: str, language: str) -> float:
    """In nats. A language that is not shipped is judged by the letters of all that are."""
    model, runs = shipped_letters(), LETTERS.findall(word.lower())
    column = model.languages.index(language) if language in model.languages else -1
    return float(model.log_likelihoods(runs)[:, column].sum()) if runs else 0.0


def weighted_runs(words: Iterable[str]) -> tuple[list[str], Floats]:
    """The runs of letters that some language reads, in lower case. What may be a name weighs less."""
    runs = [run for word in words for run in LETTERS.findall(word) if _readers(run)]
    weights = [_NAME_WEIGHT if at and run.istitle() else 1.0 for at, run in enumerate(runs)]
    return [run.lower() for run in runs], np.array(weights)


def votes(likelihoods: Floats) -> Floats:
    """(runs, languages): how far each language lies behind the likeliest, within what one word may count."""
    return np.maximum(likelihoods - likelihoods.max(axis=1, keepdims=True), -_MOST_FOR_A_WORD)


def _doubt(count: int, enough: int) -> float:
    return _DOUBT + _DOUBT_A_MISSING_WORD * max(enough - count, 0)


def _scores(runs: Sequence[str], weights: Floats) -> dict[str, float]:
    """Of the languages that can read some of the runs."""
    model = shipped_letters()
    if len(runs) >= _LONG_SENTENCE:
        weights = weights * np.pad(np.ones(len(runs) - 2 * _END_WORDS), _END_WORDS, constant_values=2)
    totals = weights @ votes(model.log_likelihoods(runs)[:, :-1])
    able = {code for run in runs for code in _readers(run)}
    return {code: total for code, total in zip(model.languages, totals.tolist(), strict=True) if code in able}


def _readers(run: str) -> Sequence[str]:
    script = script_of(run[0])
    return (
        LANGUAGES
        if script == "Latin"
        else [code for code in LANGUAGES if script in language_named(code).scripts]
    )
