"""This module divides the phrases of a recording that never pauses, such as speech over music.

The engine arranges and forecasts whole phrases, so a phrase of an hour would cost it time and memory.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from melos_live.score import Syllable

LONGEST_PHRASE = 64  # Syllables, which is about 15 s.


def divided(syllables: Sequence[Syllable]) -> Iterator[Syllable]:
    """Ends a phrase that is too long at the clearest break in its second half. No time changes."""

    def clarity(at: int) -> tuple[bool, float, bool, float]:
        it = syllables[at]
        ends_word = not it.text or it.span != syllables[at + 1].span
        return ends_word, it.pause, it.boundary != "none", it.duration

    first, added, cut = 0, 0, -1
    for index, syllable in enumerate(syllables):
        if index and syllable.phrase != syllables[index - 1].phrase:
            first = index
        beyond = first + LONGEST_PHRASE
        if index == first and beyond < len(syllables) and syllables[beyond].phrase == syllable.phrase:
            cut = max(range(first + LONGEST_PHRASE // 2, beyond), key=clarity)
        if index == cut:
            yield replace(syllable, phrase=syllable.phrase + added, boundary="major")
            first, added = index + 1, added + 1
        else:
            yield replace(syllable, phrase=syllable.phrase + added) if added else syllable
