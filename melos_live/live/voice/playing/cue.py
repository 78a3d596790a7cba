"""A note made ready before its time, so that voices which share an onset hardly delay each other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from melos_live.live import events
from melos_live.live.arrangement import length_of, placed
from melos_live.live.controls.settings import Settings
from melos_live.live.voice.playing.strike import Strike
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.music.grid import Grid
from melos_live.score import Syllable


@dataclass(frozen=True, slots=True)
class Cue:
    """`note` is the `spoken` syllable as music, and `opening` the events that start it."""

    spoken: Syllable
    note: Syllable
    opening: tuple[events.Event, ...]
    ends_phrase: bool


def cue_for(
    voice: str,
    sentence: QueuedSentence,
    phrase: list[Syllable],
    time: float,
    *,
    number: int,
    settings: Settings,
    grid: Grid | None,
    gain: float,
    tap: Strike | None,
    ordered: Sequence[Syllable] = (),
) -> Cue:
    """The sentence's next syllable, which is the first of what is left of the `number`th `phrase`.

    Notes that were `ordered` from the natural voice are played as they are.
    """
    opening: list[events.Event] = []
    if sentence.opens_phrase:
        positions = range(sentence.played, sentence.played + len(phrase))
        text, unfinished = sentence.text_of(positions), sentence.leaves_open(positions)
        duration = length_of(ordered, time, None) if ordered else length_of(phrase, time, grid)
        opening.append(events.PhraseEvent(voice, time, len(phrase), duration, text, unfinished))
    if sentence.opens_word and sentence.words[sentence.played]:
        opening.append(events.WordEvent(voice, time, sentence.words[sentence.played]))
    note = replace(ordered[0], start=time) if ordered else next(placed([phrase], time, settings, grid))
    note = note if note.phrase == number else replace(note, phrase=number)
    unheld = note.duration if tap and tap.held else None
    note = tap.applied(note, phrase[0], settings.scale_strength) if tap else note
    note, language = replace(note, word=sentence.words[sentence.played]), sentence.language or ""
    opening.append(events.SyllableEvent(voice, time, note, False, language, gain, unheld, settings.sound))
    return Cue(phrase[0], note, tuple(opening), len(phrase) == 1)
