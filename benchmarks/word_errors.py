"""This module counts the words that a recogniser gets wrong."""

import re
from difflib import SequenceMatcher

from melos_live.text.phonetics import espeak


def words_of(text):
    return re.findall(r"\w+", text.lower().replace("œ", "oe"))


def respelled(said, heard):
    """Gives the English words that were heard, but spelled as those that were said where they sound alike."""

    def sounds(words):
        phones = "".join(espeak.transcribe_written(word, "en-us", last=True) for word in words)
        return re.sub(r"[_\sˈˌ]", "", phones)

    kept = []
    for _, first, last, start, end in SequenceMatcher(None, said, heard, False).get_opcodes():
        right, written = said[first:last], heard[start:end]
        kept += right if "".join(right) == "".join(written) or sounds(right) == sounds(written) else written
    return kept


def mistakes(said, heard):
    """Words changed, left out or added."""
    row = list(range(len(heard) + 1))
    for count, word in enumerate(said, 1):
        above, row = row, [count]
        for place, other in enumerate(heard):
            row.append(min(above[place] + (word != other), above[place + 1] + 1, row[-1] + 1))
    return row[-1]
