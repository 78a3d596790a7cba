"""A text that is all there, as a source that a voice can read again and again."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class WholeText:
    """Unlike a function, it equals another of the same text, so a scene can tell that it is being said."""

    text: str

    def __call__(self) -> list[str]:
        return [self.text]
