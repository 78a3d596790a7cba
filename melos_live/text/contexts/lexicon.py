"""What a language's training speech says of its words and phones."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# How a word is usually said: how often a pause comes before it and after it, and how high and long it is.
TRAITS = ("pause_before", "pause_after", "height", "stretch")
# A word's traits are written as one letter each, from "A" for the least. This one is for an ordinary word.
USUAL_TRAIT = "P"


@dataclass(frozen=True, slots=True)
class Lexicon:
    """`words` and `phones` give ranks by frequency, from 1.

    `lengths` are the seconds that a phone adds, at five syllables a second. `traits` has a word's TRAITS.
    """

    words: Mapping[str, int]
    phones: Mapping[str, int]
    lengths: Mapping[str, float]
    traits: Mapping[str, str] = field(default_factory=dict)

    def traits_of(self, form: str) -> bytes:
        """Each of TRAITS as a small number."""
        return bytes(ord(letter) - ord("A") for letter in self.traits.get(form, USUAL_TRAIT * len(TRAITS)))


def lexical_form(written: str) -> str:
    return written.lower().replace("’", "'")
