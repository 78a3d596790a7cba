"""A part is another voice's material at other pitches."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from melos_live.live.materials.material import Material, Passage
from melos_live.music.melisma import without_repeats
from melos_live.score import Note, Syllable


class Part(Material):
    """A part holds its leader's coming phrases, already arranged. The leader says when each note is due."""

    def __init__(self) -> None:
        self._passages: list[Passage] = []

    def renew(self, passages: Sequence[Passage]) -> None:
        self._passages = [replace(it, material=self, basis=None) for it in passages]

    def phrases(self) -> Iterator[Passage]:
        return iter(self._passages)

    def advance(self) -> None:
        first, *later = self._passages
        rest = replace(first, syllables=first.syllables[1:], opens_phrase=False, final=False)
        self._passages = [rest, *later] if rest.syllables else later


def shifted(syllable: Syllable, shifts: Sequence[float]) -> Syllable:
    """Moves each of the syllable's notes by its own semitones. Its words, glides and audio stay."""
    notes = syllable.notes or (Note(0.0, syllable.pitch),)

    def moved(pitch: float, index: int) -> float:
        return min(max(pitch + shifts[index], 0.0), 127.0)

    steps = max(len(syllable.contour) - 1, 1)
    under = (sum(note.place <= at / steps for note in notes) - 1 for at in range(len(syllable.contour)))
    heard = min(range(len(notes)), key=lambda index: abs(notes[index].pitch - syllable.pitch))
    return replace(
        syllable,
        pitch=moved(syllable.pitch, heard),
        contour=tuple(map(moved, syllable.contour, under)),
        notes=without_repeats([Note(it.place, moved(it.pitch, index)) for index, it in enumerate(notes)]),
    )
