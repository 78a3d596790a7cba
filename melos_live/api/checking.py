"""This module checks what a Python program has put into a plan, before the plan is saved or played."""

from dataclasses import replace
from numbers import Real

from melos_live.errors import InputError, blaming
from melos_live.formats.plan_json import LONGEST_PLAN, LONGEST_SYLLABLE
from melos_live.music.edits import reconcile
from melos_live.music.scale import note_number
from melos_live.score import Plan, Syllable

_PITCH = (0.0, 127.0, 'a MIDI note number from 0 to 127, or a name such as "F#4"')
_LIMITS = {
    "pitch": _PITCH,
    "contour": _PITCH,
    "start": (0.0, LONGEST_PLAN, "seconds, from 0 to a week"),
    "duration": (0.0001, LONGEST_SYLLABLE, f"seconds, above 0 and up to {LONGEST_SYLLABLE:g}"),
    "pause": (0.0, LONGEST_PLAN, "seconds, from 0 to a week"),
    "velocity": (0.0, 1.0, "a strength from 0 to 1"),
}


def checked_number(field: str, value: object) -> float:
    """The value of a syllable's field as a float. Raises InputError.

    >>> checked_number("pitch", "A4")
    69.0
    """
    low, high, wanted = _LIMITS[field]
    number = note_number(value.strip()) if isinstance(value, str) and _LIMITS[field] is _PITCH else value
    if isinstance(number, bool) or not isinstance(number, Real) or not low <= float(number) <= high:
        raise InputError(f"{field} cannot be {value!r:.40}. Give {wanted}.")
    return float(number)


def checked_plan(plan: Plan) -> Plan:
    """The plan with its values checked, its edits carried through, and its text and words in agreement."""
    syllables = []
    for index, syllable in enumerate(plan.syllables):
        with blaming(f"Syllable {index}"):
            syllables.append(_checked_syllable(syllable))
    return with_words(reconcile(replace(plan, syllables=tuple(syllables))))


def with_words(plan: Plan) -> Plan:
    """Gives each syllable its `word`. If some come from another plan, the text is written anew from them."""
    written = [plan.text[slice(*syllable.span)] for syllable in plan.syllables]
    named = [
        it if it.word and it.word.lower() != word.lower() else replace(it, word=word)
        for it, word in zip(plan.syllables, written, strict=True)
    ]
    if all(it.word == word and it.span[1] <= len(plan.text) for it, word in zip(named, written, strict=True)):
        return replace(plan, syllables=tuple(named))
    text, span, syllables = "", (0, 0), []
    for before, syllable in zip([None, *named], named, strict=False):
        if not before or (before.span, before.word) != (syllable.span, syllable.word):
            text += " " * bool(text and syllable.word) + syllable.word
            span = (len(text) - len(syllable.word), len(text))
        syllables.append(replace(syllable, span=span))
    return replace(plan, text=text, syllables=tuple(syllables))


def _checked_syllable(syllable: Syllable) -> Syllable:
    if not isinstance(syllable, Syllable):
        raise InputError(f"{syllable!r:.40} is no Syllable. Take one from a plan.")
    contour = tuple(checked_number("contour", pitch) for pitch in syllable.contour)
    if not contour:
        raise InputError("contour is empty. Give it one pitch or more.")
    start, duration, pause, pitch, velocity = (
        checked_number(field, getattr(syllable, field))
        for field in ("start", "duration", "pause", "pitch", "velocity")
    )
    # Halving the steps keeps the line as it is, and gives it the five points that a plan's JSON needs.
    while len(contour) < 5:
        halves = [((left + right) / 2, right) for left, right in zip(contour, contour[1:] or contour)]  # noqa: B905
        contour = (contour[0], *(point for pair in halves for point in pair))
    return replace(
        syllable, start=start, duration=duration, pause=pause, pitch=pitch, contour=contour, velocity=velocity
    )
