"""Counts how often a sentence or a line has lately begun with the same words."""

import zlib
from collections.abc import Sequence
from itertools import pairwise

from melos_live.text.sentence import Openings
from melos_live.text.written.scanning import WrittenWord

_REMEMBERED = 64
# Few enough to be known early in a stream.
_WORDS = 3


def repeats(words: Sequence[WrittenWord], recent: Openings) -> tuple[list[int], Openings]:
    """For each word of a sentence, how often its line has come before; and the openings to remember."""
    seen = dict(recent)
    counts: list[int] = []
    starts = [index + 1 for index, word in enumerate(words[:-1]) if word.ends_line]
    for start, end in pairwise([0, *starts, len(words)]):
        opening = " ".join(word.text.lower() for word in words[start:end][:_WORDS])
        key = zlib.crc32(opening.encode(errors="replace"))
        count = seen.pop(key, 0)
        seen[key] = count + 1
        counts += [count] * (end - start)
    return counts, tuple(seen.items())[-_REMEMBERED:]
