"""Lower case and written accents for transcripts that lack them, since accents place eSpeak's stress."""

import re
import unicodedata
from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise
from pathlib import Path

from melos_live.text.languages import language_named
from melos_live.text.sentence import Token
from melos_live.training.text.treebank import scoring_trees, training_trees

_WORD = re.compile(r"[^\W\d_]+")
_NEXT = re.compile(r"\s*([^\W\d_]*)")
_ACUTE = "\u0301"
_LONGEST_ENDING, _SHORTEST_ENDING, _FEWEST_WORDS, _AGREEING = 6, 2, 2, 0.7
_OPENS = re.compile(r"(?:^|[.!?…¿¡])[\s\"«(]*$")


def restore(text: str, language: str, data_folder: Path) -> str:
    """Each word as the language's treebank mostly writes it, or else as words with its ending are written.

    A word that has an acute accent keeps it. After ¿ or ¡, a question word gets its own.
    """
    spellings = _spellings(language, data_folder)
    questions = language_named(language).questions
    asking = {_bare(word): word for word in questions.words if word != _bare(word)}
    shouted = sum(map(str.isupper, text)) > sum(map(str.islower, text))

    def restored(found: re.Match[str]) -> str:
        word, before = found[0], text[: found.start()]
        lowered, following = word.lower(), _NEXT.findall(text[found.end() :].lower())[0]
        if lowered == _bare(lowered):
            _, mark, since = re.split("([¿¡?!.])", f".{before}")[-3:]
            asks = mark in "¿¡" and set(_WORD.findall(since.lower())) <= questions.lead_ins
            lowered = (
                asking[lowered] if asks and lowered in asking else spellings.accented(lowered, following)
            )
        is_capital = lowered in spellings.names or _OPENS.search(before) if shouted else word[0].isupper()
        return (
            lowered.upper()
            if word.isupper() and not shouted
            else lowered.capitalize()
            if is_capital
            else lowered
        )

    return _WORD.sub(restored, text)


class _Spellings:
    def __init__(self, tokens: list[Token]) -> None:
        forms = [token.form for token in tokens if token.form.isalpha()]
        self._tags = {_bare(token.form.lower()): token.tag for token in tokens} | {"": "PUNCT"}
        # "esta" comes before a noun, and "está" before most else.
        self._before: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for token, following in pairwise(tokens):
            self._before[_bare(token.form.lower()), following.tag][token.form.lower()] += 1
        seen: dict[str, Counter[str]] = defaultdict(Counter)
        for form in forms:
            seen[_bare(form.lower())][form.lower()] += 1
        self._words = {bare: counts.most_common(1)[0][0] for bare, counts in seen.items()}
        self.names = {form.lower() for form in forms} - {form for form in forms if form.islower()}
        endings: dict[str, Counter[str]] = defaultdict(Counter)
        for bare, word in self._words.items():
            for size in range(_SHORTEST_ENDING, min(_LONGEST_ENDING, len(bare) - 1) + 1):
                endings[bare[-size:]][word[-size:]] += 1
        self._endings = {
            bare: ending
            for bare, counts in endings.items()
            for ending, count in counts.most_common(1)
            if count >= _FEWEST_WORDS and count >= _AGREEING * counts.total()
        }

    def accented(self, word: str, following: str) -> str:
        if seen := self._before.get((word, self._tags.get(_bare(following), "NOUN"))):
            return seen.most_common(1)[0][0]
        if word in self._words:
            return self._words[word]
        if word[-1] in "sn" and word[:-1] in self._words:
            return self._words[word[:-1]] + word[-1]
        for size in range(min(_LONGEST_ENDING, len(word) - 1), _SHORTEST_ENDING - 1, -1):
            if word[-size:] in self._endings:
                return word[:-size] + self._endings[word[-size:]]
        return word


@cache
def _spellings(language: str, data_folder: Path) -> _Spellings:
    trees = training_trees(language, data_folder) + scoring_trees(language, data_folder)
    return _Spellings([token for tree in trees for token in tree])


def _bare(word: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", word).replace(_ACUTE, ""))
