"""Small words that carry the accent when they end a clause: "It was YOU", "I think, therefore I AM"."""

from collections.abc import Sequence

from melos_live.text.language import Place
from melos_live.text.tables import word_set

_BE = word_set("is was are were be it's that's isn't wasn't")
_PRONOUNS = word_set("me you him her us them i he she we they mine yours his hers ours theirs")
_BEFORE_PRONOUNS = word_set("not only just even")
_AUXILIARIES = word_set("am is are was were do does did can could will would shall should must have has")
_SUBJECTS = word_set("i you he she we they it")
_QUESTION_WORDS = word_set("what who why how where when")
_DEGREES = word_set("so very too")
_DEGREE_HEADS = word_set("much many")


def accented(places: Sequence[Place]) -> list[int]:
    return [
        index
        for index, place in enumerate(places)
        if place.punctuation.strip('"(') and _is_strong(places, index)
    ]


def _is_strong(places: Sequence[Place], index: int) -> bool:
    start = index
    while start > max(0, index - 3) and places[start - 1].joined:
        start -= 1
    word, *before = (place.text.lower() for place in reversed(places[start : index + 1]))
    asks = "?" in places[index].punctuation
    if word in _QUESTION_WORDS:
        return asks
    if not before:
        return word in _PRONOUNS
    if word in _PRONOUNS:  # but not the "are you" of a question
        is_inverted = word in _SUBJECTS and (asks or len(before) == 1) and before[0] not in ("it's", "that's")
        return (before[0] in _BE and not is_inverted) or (before[0] in _BEFORE_PRONOUNS and not asks)
    if word in _AUXILIARIES:  # but not in "so do I", or "taller than I am"
        return before[0] in _SUBJECTS and (
            len(before) == 1 or before[1] in ("therefore", "yes", "and", "but", "so")
        )
    return word in _DEGREE_HEADS and before[0] in _DEGREES
