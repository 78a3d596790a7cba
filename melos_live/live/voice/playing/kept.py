"""Phrases as they were heard, before scale and grid, ready to be played again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from melos_live.live.controls.settings import Settings
from melos_live.live.voice.queued_sentence import QueuedSentence
from melos_live.score import Syllable


@dataclass(frozen=True, slots=True)
class Played:
    """The controls under which syllables were played. `own_key` is what `key auto` stood for."""

    key: float | None = None
    own_key: float = 60.0
    tempo: float = 1.0
    range: float = 1.0

    def under(self, settings: Settings, syllables: list[Syllable]) -> list[Syllable]:
        """The syllables, moved by as much as these controls have moved since."""
        if (settings.key, settings.tempo, settings.range) == (self.key, self.tempo, self.range):
            return syllables
        then, now = self.key or self.own_key, settings.key or self.own_key
        widening, slowing = settings.range / self.range if self.range else 1.0, self.tempo / settings.tempo

        def moved(pitch: float) -> float:
            return min(max(pitch + (now - then) + (pitch - then) * (widening - 1), 0.0), 127.0)

        return [
            replace(
                syllable,
                duration=syllable.duration * slowing,
                pause=syllable.pause * slowing,
                pitch=moved(syllable.pitch),
                contour=tuple(map(moved, syllable.contour)),
            )
            for syllable in syllables
        ]


@dataclass(slots=True)
class KeptPhrase:
    """A phrase before scale and grid. `beat` is where in the bar it began, if there was a grid.

    `text` was announced for `announced` syllables; a phrase that was cut or grew is spelled by its words.
    """

    language: str = ""
    text: str = ""
    announced: int = 0
    beat: int | None = None
    syllables: list[Syllable] = field(default_factory=list)
    words: list[str] = field(default_factory=list)

    @property
    def written(self) -> str:
        if self.announced == len(self.syllables):
            return self.text
        spans = groupby(zip((syllable.span for syllable in self.syllables), self.words, strict=True))
        return " ".join(word for (_, word), _ in spans if word)


@dataclass(eq=False, slots=True)
class FrozenPhrase(QueuedSentence):
    """One playing of a kept phrase, the `back`th from the last. `first` if the loop starts with it."""

    back: int = 1
    first: bool = False
    kept: KeptPhrase = field(default_factory=KeptPhrase)

    @property
    def opens_phrase(self) -> bool:
        return self.played == 0

    def phrases(self) -> Iterator[range]:
        yield range(self.played, len(self.syllables))

    def text_of(self, phrase: range) -> str:
        return self.kept.written


def copied(phrases: Sequence[KeptPhrase]) -> tuple[KeptPhrase, ...]:
    """Phrases that stay as they are when the voice goes on."""
    return tuple(replace(it, syllables=list(it.syllables), words=list(it.words)) for it in phrases)
