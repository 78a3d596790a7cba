"""This module makes heard syllables start at their vowels, where a listener feels the beat.

As it is heard, a syllable starts with its consonants, and `vowel` says how long they take. As it is
performed, it runs from its vowel to the next one, and `lead` says how long before it its consonants began.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from melos_live.music.melisma import notes_between
from melos_live.score import Excerpt, Syllable

_MOST_TAKEN = 0.89  # Of a note, by the consonants at either end of it.


def from_vowels(syllables: Sequence[Syllable]) -> list[Syllable]:
    """Gives the syllables as they are performed. No vowel moves, and those with no `vowel` stay as they are.

    The next syllable's consonants lengthen the pause, if there is one, or else the note.
    """
    return list(each_from_its_vowel(syllables))


def each_from_its_vowel(syllables: Iterable[Syllable]) -> Iterator[Syllable]:
    """Does the same one by one, for more syllables than memory holds."""
    for syllable, following in pairwise(chain(syllables, [None])):
        assert syllable
        own = syllable.onset - syllable.start
        next_one = following.onset - following.start if following else 0.0
        if own or next_one:
            syllable = _moved(syllable, own, next_one, vowel=0.0, lead=syllable.lead + own)
        yield syllable


def from_consonants(syllables: Sequence[Syllable]) -> list[Syllable]:
    """Gives performed syllables as they are written down, from their consonants. No vowel moves.

    Consonants that find no room, as before the first step of a grid, stay in `lead`.
    """
    written, taken = list[Syllable](), 0.0
    for index in reversed(range(len(syllables))):
        syllable, before = syllables[index], syllables[index - 1]
        room = before.pause + _MOST_TAKEN * before.duration if index else syllable.start
        left = syllable.duration - max(taken - syllable.pause, 0.0)
        own = min(syllable.lead, room, _MOST_TAKEN / (1 - _MOST_TAKEN) * left)
        if own or taken:
            unheard = replace(syllable, source=None)
            syllable = _moved(unheard, -own, -taken, vowel=syllable.vowel + own, lead=syllable.lead - own)
        written.append(syllable)
        taken = own
    return joined(written[::-1])


def joined(syllables: Sequence[Syllable]) -> list[Syllable]:
    """Lets a measured contour run on from the one before, which tells an edit of it from one of the pitch."""

    def after(before: Syllable, syllable: Syllable) -> Syllable:
        is_stepped = len(set(syllable.contour)) <= max(len(syllable.notes), 1)
        if before.pause or not syllable.measured or is_stepped or syllable.pitch not in syllable.contour[1:]:
            return syllable
        return replace(syllable, contour=(before.contour[-1], *syllable.contour[1:]))

    return [*syllables[:1], *(after(*pair) for pair in pairwise(syllables))]


def _moved(syllable: Syllable, first: float, last: float, *, vowel: float, lead: float) -> Syllable:
    """Moves the syllable's start later by `first` seconds, and the next one's by `last`."""
    pause = max(syllable.pause + last, 0.0) if syllable.pause else 0.0
    longer = last - (pause - syllable.pause)
    # Whole points are dropped or repeated, which is quick, and keeps the one that holds the pitch.
    contour, step = syllable.contour, syllable.duration / max(len(syllable.contour) - 1, 1)
    own = [index for index, point in enumerate(contour) if point == syllable.pitch] or [len(contour) - 1, 0]
    start, stop = min(round(first / step), own[-1 if syllable.pitch in contour else 0]), round(longer / step)
    stop = max(len(contour) + stop, start + 1, own[0] + 1 if syllable.pitch in contour else 0)
    contour = contour[:1] * -start + contour[max(start, 0) : stop] + contour[-1:] * (stop - len(contour))
    rises = syllable.flattened
    if rises:
        points, notes = rises[1 : len(syllable.contour) + 1], rises[len(syllable.contour) + 1 :]
        points = points[:1] * -start + points[max(start, 0) : stop] + points[-1:] * (stop - len(points))
        rises = (rises[0], *_five(points), *notes)
    return replace(
        syllable,
        source=syllable.source and _moved_on_tape(syllable.source, last),
        start=syllable.start + first,
        duration=syllable.duration - first + longer,
        pause=pause,
        contour=_five(contour),
        notes=syllable.notes and notes_between(syllable, first, syllable.duration + longer),
        vowel=vowel,
        lead=lead,
        flattened=rises,
    )


def spliced(last: Excerpt, first: Excerpt) -> Excerpt:
    """Lets the pause of a loop's last syllable run on through all that comes before its first vowel."""
    if last.tape != first.tape:
        return last
    heard, opening = last.heard, first.opening + first.heard.lead
    splice = heard.end + heard.pause, first.heard.start - opening
    longer = replace(heard, pause=heard.pause + opening)
    return replace(last, heard=longer, following=first.heard.lead, splice=splice)


def _moved_on_tape(source: Excerpt, following: float) -> Excerpt:
    heard, own = source.heard, source.heard.onset - source.heard.start
    moved = _moved(heard, own, following, vowel=0.0, lead=heard.lead + own)
    return replace(source, heard=moved, following=source.following + following)


def _five(points: tuple[float, ...]) -> tuple[float, ...]:
    """Halves the steps until there are five points, which keeps the line as it is."""
    while len(points) < 5:
        pairs = zip(points, points[1:] or points, strict=False)
        points = (points[0], *(point for left, right in pairs for point in ((left + right) / 2, right)))
    return points
