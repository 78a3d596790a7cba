"""This module counts the words that a recogniser gets wrong."""

import re


def words_of(text):
    return re.findall(r"\w+", text.lower().replace("œ", "oe"))


def mistakes(said, heard):
    """Words changed, left out or added."""
    row = list(range(len(heard) + 1))
    for count, word in enumerate(said, 1):
        above, row = row, [count]
        for place, other in enumerate(heard):
            row.append(min(above[place] + (word != other), above[place + 1] + 1, row[-1] + 1))
    return row[-1]
