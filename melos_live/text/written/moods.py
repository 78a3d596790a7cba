"""Marks such as `{anger}`, `{anger=0.5}` and `{}`, which set the mood of the words after them."""

import re
from collections.abc import Iterator

from melos_live.text.sentence import Mood

MOODS = ("anger", "joy", "fear", "sadness", "boredom", "disgust")
STRONGEST_MOOD = 2.0

_NUMBER = r"\d{1,4}(?:[.,]\d{0,9})?|[.,]\d{1,9}"
_ENTRY = rf"({'|'.join(MOODS)})\b(?: {{0,3}}[=:] {{0,3}}({_NUMBER})(?![^\s,+}}])| {{1,3}}({_NUMBER}))?"
# A known name with any amount is a mark, and so is one that a stream has not yet closed: neither is spoken.
MOOD_MARK = (
    rf"(?i:\{{\s{{0,3}}(?:(?:{'|'.join(MOODS)})\b(?: {{0,3}}[=:][^{{}}\n]{{0,60}}|[\s\d.,+]{{0,12}})){{1,6}}"
    r"(?:\}|\Z)|\{ {0,3}\})"
)
_MARK = re.compile(MOOD_MARK)
_ENTRIES = re.compile(rf"{_ENTRY}[\s,+]*", re.IGNORECASE)
_ONE_NAME = re.compile(r"\{ ?([^\W\d_]{3,12}) ?(?:[=:] ?[\d.,]{1,8} ?)?\}")
_OTHER_NAMES = {"sad": "sadness", "bored": "boredom", "happy": "joy", "happiness": "joy", "afraid": "fear"}


def mood_marks(text: str) -> Iterator[tuple[int, Mood | None]]:
    """Where each well-formed mark stands, and the mood that it sets.

    >>> list(mood_marks("{joy=0.5 fear} Run {}"))
    [(0, (('joy', 0.5), ('fear', 1.0))), (19, None)]
    """
    for mark in _MARK.finditer(text):
        if (amounts := _amounts(mark[0])) is not None:
            yield mark.start(), tuple(amounts.items()) or None


def mood_after(text: str, mood: Mood | None) -> Mood | None:
    """The mood in force at the end of `text`, given the one at its start."""
    return [mood, *(marked for _, marked in mood_marks(text))][-1]


def mood_problem(text: str) -> str | None:
    """One line about the first mark in `text` that seems meant as a mood, but sets none."""
    for mark in _MARK.finditer(text):
        if _amounts(mark[0]) is None:
            return (
                f"The mood mark {mark[0]!r} is ignored. Write a name and an amount from 0 to "
                f"{STRONGEST_MOOD:g} in braces, as in {{anger=0.5}}."
            )
    for braces in _ONE_NAME.finditer(text):
        if not _MARK.match(braces[0]) and (meant := _nearest(braces[1].lower(), braces[0][-2].isdigit())):
            return (
                f"{braces[0]} is not a mood, so it is read as text. Did you mean {{{meant}}}? "
                f"The moods are {', '.join(MOODS)}."
            )
    return None


def _amounts(mark: str) -> dict[str, float] | None:
    inside = mark[1:-1].strip()
    if not mark.endswith("}") or _ENTRIES.sub("", inside):
        return None
    amounts = {
        name.lower(): float((after_sign or after_space or "1").replace(",", "."))
        for name, after_sign, after_space in _ENTRIES.findall(inside)
    }
    return amounts if all(amount <= STRONGEST_MOOD for amount in amounts.values()) else None


def _nearest(name: str, has_amount: bool) -> str | None:
    """With an amount, almost any name was meant as a mood; alone, it must look like one."""
    from difflib import get_close_matches

    close = get_close_matches(name, MOODS, n=1, cutoff=0.0 if has_amount else 0.65)
    return _OTHER_NAMES.get(name) or next(iter(close), None)
