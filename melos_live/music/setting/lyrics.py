"""This module describes the syllables of a text by what matters for singing them: stress and breaks."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from melos_live.music.setting.tune import bare
from melos_live.score import Syllable
from melos_live.text.sentence import Sentence

_CONTENT = ("NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM", "INTJ")
_SHORT_LINE = 60  # Characters. The end of a longer line is only where prose was wrapped.


class Lyric(NamedTuple):
    """A lyric is one syllable. `stress` and `close` hold a flag for each of `STRESSES` and `CLOSES`."""

    text: str
    stress: tuple[bool, ...]
    close: tuple[bool, ...]


STRESSES = ("any syllable", "stressed", "unstressed", "short content word", "short function word")
CLOSES = ("inside a word", "break", "stop", "before a capital", "end of a stanza")


def lyrics_of(sentence: Sentence, text: str, offset: int, is_whole: bool) -> Iterator[Lyric]:
    """`text` starts at `offset` and runs on past the sentence. If it `is_whole`, nothing comes after it."""
    for word in sentence.words:
        end = word.span[1] - offset
        gap = re.match(r"\W*", text[end : end + 80])
        after = end + (gap.end() if gap else 0)
        between = text[end:after]
        ends_line = "\n" in between and end - text.rfind("\n", 0, end) < _SHORT_LINE
        ends_stanza = between.count("\n") > 1 or (is_whole and after >= len(text))
        stops = ends_stanza or any(mark in word.punctuation for mark in ".;:!?…")
        breaks = (
            stops or ends_line or word.forced_boundary != "none" or any(map(word.punctuation.count, ",—"))
        )
        closing = (False, breaks, stops, ends_line or text[after : after + 1].isupper(), ends_stanza)
        is_content = word.forced_accent or any(sentence.tokens[at].tag in _CONTENT for at in word.tokens)
        is_long = len(word.syllables) > 1
        for number, syllable in enumerate(word.syllables, 1):
            stress = (
                True,
                is_long and syllable.stress == 2,
                is_long and not syllable.stress,
                not is_long and is_content,
                not is_long and not is_content,
            )
            inside = (True, False, False, False, False)
            yield Lyric(bare(syllable.text), stress, closing if number == len(word.syllables) else inside)


def heard_lyrics(syllables: Sequence[Syllable], is_whole: bool) -> Iterator[Lyric]:
    """Ready-made syllables have accents and boundaries in place of stress and punctuation."""
    for at, syllable in enumerate(syllables, 1):
        is_last, stops = at == len(syllables), syllable.boundary == "major"
        goes_on = not (is_last or stops) and syllables[at].span == syllable.span and bool(syllable.word)
        stress = (True, syllable.accent, False, False, not syllable.accent)
        yield Lyric(
            bare(syllable.text),
            stress,
            (goes_on, syllable.boundary != "none", stops, stops, is_last and is_whole),
        )
