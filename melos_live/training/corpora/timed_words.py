"""Words and their syllables' times, from the tiers of a TextGrid."""

from collections.abc import Mapping
from dataclasses import dataclass

from melos_live.formats.praat.speakers import SpeakerTiers, inside, speakers_of
from melos_live.formats.praat.textgrid import Interval

Times = list[tuple[float, float]]


@dataclass(frozen=True, slots=True)
class TimedWord:
    """`syllables` is empty if the tiers do not tell them."""

    text: str
    start: float
    end: float
    syllables: Times


def timed_words(tiers: Mapping[str, list[Interval]]) -> list[TimedWord]:
    """Every speaker's, in order of time, cut by the syllable tier or else by the phones."""
    words = [_timed(speaker, word) for speaker in speakers_of(dict(tiers)) for word in speaker.words]
    return sorted(words, key=lambda word: word.start)


def _timed(speaker: SpeakerTiers, word: Interval) -> TimedWord:
    if speaker.syllables:
        times = [(syllable.start, syllable.end) for syllable in inside(speaker.syllables, word)]
    else:
        times = [(phones[0].start, phones[-1].end) for phones in speaker.syllables_from_phones(word)]
    return TimedWord(word.text, word.start, word.end, times)
