"""What a language's training speech says of its words and phones."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Lexicon:
    """`words` and `phones` give ranks by frequency, from 1. `lengths` are the seconds that a phone adds."""

    words: Mapping[str, int]
    phones: Mapping[str, int]
    lengths: Mapping[str, float]


def lexical_form(written: str) -> str:
    return written.lower().replace("’", "'")
