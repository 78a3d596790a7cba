"""This module keeps the several notes of one syllable in agreement with its pitch and its contour."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from melos_live.score import Note, Syllable

_MOST_POINTS = 257


def with_notes(syllable: Syllable, notes: Sequence[tuple[float, float]]) -> Syllable:
    """Gives the syllable sung on these places and pitches, with a stepped contour. Its pitch is the first."""
    steps = tuple(Note(place if index else 0.0, pitch) for index, (place, pitch) in enumerate(notes))
    sung = replace(syllable, pitch=steps[0].pitch, notes=steps if len(steps) > 1 else (), flattened=())
    # The shortest note gets two points, so that it is flat between them.
    shortest = min(end - note.place for note, end in zip(steps, _ends(steps), strict=True))
    count = min(max(math.ceil(2 / max(shortest, 1e-3)) + 1, 5), _MOST_POINTS)
    return replace(sung, contour=tuple(notes_under_contour(replace(sung, contour=(0.0,) * count))))


def with_pitches(syllable: Syllable, move: Callable[[float], float]) -> Syllable:
    """Gives the syllable with its pitch, its contour, its notes and its chord all moved alike."""
    return replace(
        syllable,
        pitch=move(syllable.pitch),
        contour=tuple(map(move, syllable.contour)),
        notes=tuple(Note(place, move(pitch)) for place, pitch in syllable.notes),
        chord=tuple(map(move, syllable.chord)),
    )


def is_pinned(syllable: Syllable) -> bool:
    pitch, contour = syllable.pitch, syllable.contour
    return pitch in contour or any(abs(point - pitch) < 1e-6 for point in contour)


def pinned(syllable: Syllable) -> Syllable:
    """Moves the nearest point of the contour onto the pitch, and one onto each note.

    That is how a measured syllable, whose pitch is no mean of its contour, shows that it was not edited.
    """
    contour, under = list(syllable.contour), notes_under_contour(syllable)
    vowel = min(round(syllable.vowel / syllable.duration * (len(contour) - 1)), len(contour) - 1)
    for pitch in dict.fromkeys(under):
        own = [index for index in range(max(vowel, 1), len(contour)) if under[index] == pitch]
        if own and pitch not in (contour[index] for index in own):
            contour[min((abs(contour[index] - pitch), index) for index in own)[1]] = pitch
    return replace(syllable, contour=tuple(contour))


def notes_under_contour(syllable: Syllable) -> list[float]:
    """Gives the pitch of the note that sounds at each point of the contour."""
    if not syllable.notes:
        return [syllable.pitch] * len(syllable.contour)
    steps = max(len(syllable.contour) - 1, 1)
    return [syllable.note_at(index / steps) for index in range(len(syllable.contour))]


def without_repeats(notes: Sequence[Note]) -> tuple[Note, ...]:
    """Ties neighbours of one pitch. Gives nothing if only one note is left."""
    kept = [note for index, note in enumerate(notes) if not index or note.pitch != notes[index - 1].pitch]
    return tuple(kept) if len(kept) > 1 else ()


def timed_notes(syllable: Syllable) -> Iterator[tuple[float, float, float]]:
    """Gives each note's start and end, in seconds into the syllable, and its pitch. There is at least one.

    The first starts at the vowel.
    """
    notes, vowel = syllable.notes or (Note(0.0, syllable.pitch),), syllable.onset - syllable.start
    for note, end in zip(notes, _ends(notes), strict=True):
        if end * syllable.duration > vowel:
            yield max(note.place * syllable.duration, vowel), end * syllable.duration, note.pitch


def notes_between(syllable: Syllable, first: float, last: float) -> tuple[Note, ...]:
    """Gives the notes of a syllable that is cut or lengthened to run between these seconds of its own."""
    inside = [
        Note(max(start - first, 0.0) / (last - first) if index else 0.0, pitch)
        for index, (start, _, pitch) in enumerate(it for it in timed_notes(syllable) if it[1] > first)
        if start < last
    ]
    return tuple(inside) if len(inside) > 1 else ()


def checked_notes(rows: object) -> tuple[Note, ...]:
    """Reads pairs of a place and a pitch. Raises ValueError."""
    problem = ValueError('"notes" must be pairs of a place, rising from 0 to under 1, and a pitch to 127')
    if not isinstance(rows, list | tuple):
        raise problem
    notes: list[Note] = []
    for row in rows:
        is_pair = isinstance(row, list | tuple) and len(row) == 2
        if not (is_pair and all(isinstance(it, int | float) for it in row)):
            raise problem
        if not (0 <= row[0] < 1 and 0 <= row[1] <= 127) or (notes and row[0] <= notes[-1].place):
            raise problem
        notes.append(Note(float(row[0]), float(row[1])))
    return (Note(0.0, notes[0].pitch), *notes[1:]) if len(notes) > 1 else ()


def _ends(notes: Sequence[Note]) -> list[float]:
    return [*(note.place for note in notes[1:]), 1.0]
