"""How syllables join into words under the notes."""

from melos_live.score import Syllable


def continues_word(before: Syllable | None, syllable: Syllable) -> bool:
    """Whether a hyphen stands between the two. A word that is looped keeps its span, but ends a phrase."""
    if before is None or before.boundary == "major":
        return False
    return before.span == syllable.span and syllable.span[1] > syllable.span[0]
