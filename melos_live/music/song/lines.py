"""This module joins and parts the phrases of speech, so that they become lines that can be sung."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from melos_live.score import Syllable
from melos_live.text.sentence import Sentence, Word

_USUAL, _SHORTEST, _LONGEST = 8, 4, 15  # Syllables in a line.


def lines_of(
    phrases: Iterator[tuple[Syllable, ...]],
    sentence: Sentence,
    played: Sequence[Syllable],
    text: str,
    offset: int,
) -> Iterator[tuple[Syllable, ...]]:
    """Gives what is left of a sentence in lines, whose last syllables alone have a major boundary.

    `text` is the sentence as it is written, from `offset` in the whole text.
    """
    words = [word for word in sentence.words for _ in word.syllables]
    start, at = line_start(played), len(played)
    waiting: list[Syllable] = []
    while at < len(words):
        ends = range(at + 1, min(max(start + _LONGEST, at + _SHORTEST), len(words)) + 1)
        end = next((end for end in ends if _is_marked(words, end, text, offset)), None)
        while at + len(waiting) < (end or ends[-1]):
            waiting += next(phrases)
        if end is None and sentence.ending == "open" and len(words) - start < _LONGEST:
            end = len(words)  # More words may come, and show a better place.
        if end is None:
            scores = {it: _break_score(words, waiting[it - at - 1], start, it) for it in ends}
            end = max(scores, key=lambda it: scores[it])
        (*inner, last), waiting = waiting[: end - at], waiting[end - at :]
        line = [replace(it, boundary="minor") if it.boundary == "major" else it for it in inner]
        line.append(replace(last, boundary="major") if end < len(words) else last)
        number = played[-1].phrase if start < at else start
        yield tuple(replace(it, phrase=number) for it in line)
        start = at = end


def line_start(played: Sequence[Syllable]) -> int:
    return max((at for at, it in enumerate(played, 1) if it.boundary == "major"), default=0)


def _is_marked(words: Sequence[Word], end: int, text: str, offset: int) -> bool:
    """Tells whether a mark or a line's end is written there. Without `verse`, a capital shows a new line."""
    if end == len(words) or words[end] is words[end - 1]:
        return False
    word, following = words[end - 1], words[end]
    between = text[word.span[1] - offset : following.span[0] - offset]
    return word.forced_boundary == "major" or ("\n" in between and following.text[:1].isupper())


def _break_score(words: Sequence[Word], last: Syllable, start: int, end: int) -> float:
    """Weighs the speaker's boundary and the punctuation against the lengths that they give."""
    size, left = end - start, len(words) - end
    unevenness = ((size - _USUAL) / 2.5) ** 2 + 4.0 * (size < _SHORTEST) + 6.0 * (0 < left < _SHORTEST)
    if not left:
        return 4.0 - unevenness
    word, following = words[end - 1], words[end]
    if word is following:
        return -1000.0
    written = 2.0 * bool(word.punctuation.strip('"(')) + 1.5 * (
        following.text[:1].isupper() and last.boundary != "none"
    )
    spoken = {"none": -4.0, "minor": 0.0, "major": 1.5}[last.boundary]
    return written + spoken - unevenness - (min(left - _USUAL, 0) / 4) ** 2
