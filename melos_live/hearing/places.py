"""A place says where a syllable lies in a recording and, if that is known, which written syllable it is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from melos_live.hearing.stretches import Span
from melos_live.text.sentence import Sentence, SpokenSyllable, Word

if TYPE_CHECKING:
    from melos_live.hearing.alignment.aligner import Alignment


@dataclass(frozen=True, slots=True)
class Place:
    """This syllable lasts for `time`. One that was only heard has nothing else."""

    time: Span
    vowel: float | None = None
    language: str = ""
    word: Word | None = None
    spoken: SpokenSyllable | None = None


def written_places(sentences: Sequence[Sentence], alignment: "Alignment", offset: float = 0.0) -> list[Place]:
    """The alignment's time 0 lies `offset` seconds into the recording."""
    written = [
        (sentence.language, word, spoken)
        for sentence in sentences
        for word in sentence.words
        for spoken in word.syllables
    ]
    return [
        Place((round(offset + start, 3), round(offset + end, 3)), offset + vowel, *writing)
        for (start, end), vowel, writing in zip(alignment.times, alignment.vowels, written, strict=True)
    ]
