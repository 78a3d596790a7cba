"""This module sets a text's phrases to a `melody`, in the planner's process."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from melos_live.formats.models.underlay_file import shipped_underlay
from melos_live.live.planning.jobs import Job
from melos_live.music.setting.lyrics import Lyric, lyrics_of
from melos_live.music.setting.setter import set_to_melody
from melos_live.score import Syllable
from melos_live.text.reading import read_sentence
from melos_live.text.sentence import Sentence
from melos_live.text.written.splitting import sentence_end


def set_text(job: Job, sentence: Sentence, done: int, phrase: Sequence[Syllable]) -> tuple[Syllable, ...]:
    """Sets the phrase that follows `done` syllables of the sentence."""
    assert job.tune
    piece, (rest, is_whole) = job.piece, job.following

    def lyrics() -> Iterator[Sequence[Lyric]]:
        yield list(lyrics_of(sentence, piece.text + rest, piece.offset, is_whole))[done:]
        start = 0
        while start < len(rest):
            end = sentence_end(rest, start, verse=job.verse) or len(rest)
            if later := _read(rest[start:end], sentence.language, job.verse):
                yield list(lyrics_of(later, rest[start:], 0, is_whole))
            start = end

    before = job.played[-1].placed if job.played else job.placed
    return set_to_melody(phrase, lyrics(), job.tune, before, shipped_underlay())


@lru_cache(maxsize=256)
def _read(text: str, language: str, verse: bool) -> Sentence | None:
    """Each phrase looks ahead at the same sentences."""
    return read_sentence(text, language=language, verse=verse)
