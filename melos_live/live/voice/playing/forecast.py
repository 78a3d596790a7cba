"""What a voice will play next if no control moves."""

from melos_live.live.arrangement import placed
from melos_live.live.controls.settings import Settings
from melos_live.live.voice.playing.freeze import Freeze
from melos_live.live.voice.playing.launching import going_on
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.music.grid import Grid
from melos_live.score import Syllable


def forecast(
    source: Freeze, before: QueuedSentence | None, start: float, grid: Grid | None, settings: Settings
) -> tuple[tuple[Syllable, ...], tuple[str, ...], tuple[str, ...]]:
    """The notes of the next two phrases from `start` on, and the word and the language of each."""
    notes, words, languages = list[Syllable](), list[str](), list[str]()
    for sentence, phrase in source.phrases():
        if phrase.start == sentence.played:
            start, before = going_on(sentence, before, start, grid, settings), sentence
        notes += placed([source.syllables_of(sentence, phrase, settings)], start, settings, grid)
        words += sentence.words[phrase.start : phrase.stop]
        languages += [sentence.language or ""] * len(phrase)
        start = notes[-1].end + notes[-1].pause
    return tuple(notes), tuple(words), tuple(languages)
