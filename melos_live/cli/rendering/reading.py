"""One voice's reading of a text, made as it is asked for."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import cast

from melos_live.errors import InputError
from melos_live.formats.rendition.spool import Spool
from melos_live.formats.rendition.values import VoiceLine
from melos_live.live.arrangement import as_music
from melos_live.live.controls.settings import Settings
from melos_live.prosody.planner import Planner
from melos_live.score import Plan, Syllable

_SAMPLES, _SAMPLE = 8, 300  # Passages, and the characters in each, from which a text's size is judged.


class TextReading:
    """Gives the syllables of `melos_live.plan` while no control moves, and keeps none of them."""

    def __init__(self, text: str, settings: Settings, planner: Planner) -> None:
        self.text, self._settings, self._planner = text, settings, planner
        self.language = ""  # Of the last syllable given.

    @cached_property
    def seed(self) -> int:
        return self._settings.next_seed()

    def __iter__(self) -> Iterator[Syllable]:
        settings = self._settings

        def phrases() -> Iterator[tuple[Syllable, ...]]:
            for self.language, phrase in self._planner.plan_phrases(  # noqa: B020
                self.text, settings.manner, language=settings.lang, seed=self.seed, verse=settings.verse
            ):
                yield phrase

        if settings.tuning or settings.grid or settings.transpose:
            return as_music(phrases(), settings)
        return (syllable for phrase in phrases() for syllable in phrase)

    def heading(self) -> Plan:
        """The plan without its syllables, once the first has been given."""
        return Plan(self.text, self.language, dict(self._settings.manner.style), self.seed, ())

    def line(self, name: str, watch: Callable[[Syllable, int], object]) -> VoiceLine:
        """All of it, on disk. `watch` is given each syllable, and how many there have been."""
        syllables, languages, heading = Spool[Syllable](), Spool[str](), None
        for count, syllable in enumerate(self, 1):
            heading = heading or self.heading()
            syllables.append(syllable)
            languages.append(self.language)
            watch(syllable, count)
        assert heading
        return replace(voice_line(name, spooled(heading, syllables), self._settings), languages=languages)

    def likely_size(self) -> tuple[float, float]:
        """Syllables and seconds, from a few passages. A text that is soon planned whole gets (0, 0)."""
        stride = len(self.text) // _SAMPLES
        if stride < 4 * _SAMPLE:
            return 0.0, 0.0
        syllables = seconds = 0.0
        for start in range(stride // 2, _SAMPLES * stride, stride):
            try:
                said = list(TextReading(self.text[start : start + _SAMPLE], self._settings, self._planner))
            except InputError:  # A passage with nothing to say.
                continue
            syllables, seconds = syllables + len(said), seconds + said[-1].end
        return syllables * stride / _SAMPLE, seconds * stride / _SAMPLE


def spooled(heading: Plan, syllables: Spool[Syllable]) -> Plan:
    """The writers only index a plan's syllables and go through them, which a spool allows as a tuple does."""
    return replace(heading, syllables=cast(tuple[Syllable, ...], syllables))


def voice_line(name: str, plan: Plan, settings: Settings) -> VoiceLine:
    """With what its settings tell an engraver. A loose grid or scale is written as free speech is."""
    return VoiceLine(
        name,
        plan,
        settings.channel or 1,
        steps=settings.grid if settings.grid_strength > 0.85 else None,
        swung=settings.swing > 0,
        scale=settings.scale if settings.scale_strength > 0.85 and not settings.chord else None,
        timbre=settings.timbre,
    )
