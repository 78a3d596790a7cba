"""This module fits recognised words to their recording, one stretch at a time."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.hearing.alignment.aligner import scored_alignment
from melos_live.hearing.places import Place, written_places
from melos_live.hearing.spectra import RATE
from melos_live.hearing.stretches import Said, Span
from melos_live.text.reading import read_sentences
from melos_live.text.sentence import Sentence

# Words are taken for invented, or for a scrap of what was said, if their syllables and the ear's count
# differ by more than this factor and this many.
_FACTOR, _SPARE = 2, 4


def aligned_stretches(
    stretches: Iterable[tuple[Span, Floats, Said]], heard: Sequence[Span]
) -> tuple[str, list[Place]]:
    """Gives the whole text and every syllable. A stretch whose words do not fit keeps its `heard` ones."""
    text, places = "", list[Place]()
    middles = [(start + end) / 2 for start, end in heard]
    for (start, end), sound, said in stretches:
        own = heard[bisect_left(middles, start) : bisect_left(middles, end)]
        if written := _aligned(sound, said, len(own), start, len(text)):
            text += f"{said.text} "
        places += written or map(Place, own)
    return text.rstrip(), places


def counts_agree(written: int, heard: int) -> bool:
    return written > 0 and max(written, heard) <= _FACTOR * min(written, heard) + _SPARE


def _aligned(sound: Floats, said: Said, heard: int, start: float, offset: int) -> list[Place]:
    sentences = [_moved(it, offset) for it in read_sentences(said.text, language=said.language or "auto")]
    written = sum(len(word.syllables) for it in sentences for word in it.words)
    if not counts_agree(written, heard):
        return []
    try:
        return written_places(sentences, scored_alignment(sound, RATE, sentences), start)
    except InputError:
        return []


def _moved(sentence: Sentence, offset: int) -> Sentence:
    words = tuple(replace(it, span=(offset + it.span[0], offset + it.span[1])) for it in sentence.words)
    return replace(sentence, words=words)
