"""What a language's training speech says of its words and phones."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# How a word is usually said: how often a pause comes before it and after it, and how high and long it is.
TRAITS = ("pause_before", "pause_after", "height", "stretch")
# A word's traits are written as one letter each, from "A" for the least. This one is for an ordinary word.
USUAL_TRAIT = "P"
_ORDINARY = USUAL_TRAIT * len(TRAITS)
_FROM_A = bytes(max(code - ord("A"), 0) for code in range(256))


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
        return self.traits.get(form, _ORDINARY).encode().translate(_FROM_A)


def lexical_form(written: str) -> str:
    return written.lower().replace("’", "'")
