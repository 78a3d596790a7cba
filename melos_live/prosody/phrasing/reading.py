"""One way to phrase and accent a sentence."""

from dataclasses import dataclass

from melos_live.score import Boundary
from melos_live.text.sentence import Sentence

_MARKS = {"none": "", "minor": " /", "major": " //"}


@dataclass(frozen=True, slots=True)
class Reading:
    """A boundary and an accent for each syllable. `score` is the log of its odds against the best reading."""

    boundaries: tuple[Boundary, ...]
    accents: tuple[bool, ...]
    score: float = 0.0

    def marked(self, sentence: Sentence) -> str:
        """The words with `/` and `//` at boundaries, and stars around each accented syllable."""
        shown, first = [], 0
        for word in sentence.words:
            last = first + len(word.syllables) - 1
            accents = self.accents[first : last + 1]
            spelled = "".join(syllable.text for syllable in word.syllables) == word.text
            if spelled:
                parts = zip(word.syllables, accents, strict=True)
                text = "".join(
                    f"*{syllable.text}*" if accent else syllable.text for syllable, accent in parts
                )
            else:
                text = f"*{word.text}*" if any(accents) else word.text
            closing = "".join(mark for mark in word.punctuation if mark in ",;:.!?…")
            shown.append(text.replace("**", "*·*") + closing + _MARKS[self.boundaries[last]])
            first = last + 1
        return " ".join(shown)
