"""This is the fast path: it plans one text under controls that stand still, with no engine."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

from melos_live.formats.rendition.spool import Spool
from melos_live.formats.rendition.values import VoiceLine
from melos_live.live.arrangement import arrange_phrases, grid_of
from melos_live.live.controls.settings import Settings
from melos_live.music.scale import Scale, parse_scale
from melos_live.score import Plan, Syllable

if TYPE_CHECKING:
    from melos_live.prosody.planner import Planner

# It is given the latest syllable now and then, and how many there have been.
Watch = Callable[[Syllable, int], object]


class TextReading:
    """A reading gives the syllables that the engine would play, one by one, and keeps none of them."""

    def __init__(self, text: str, settings: Settings, planner: "Planner") -> None:
        self.text, self._settings, self._planner = text, settings, planner
        self.language = ""  # Of the last syllable given.

    @cached_property
    def seed(self) -> int:
        return self._settings.next_seed()

    def __iter__(self) -> Iterator[Syllable]:
        settings = self._settings

        def phrases() -> Iterator[tuple[Syllable, ...]]:
            from melos_live.rendering.long_text import phrased_text  # It imports the models' code.

            planner, manner, seed = self._planner, settings.manner, self.seed
            sentences = phrased_text(
                planner, self.text, manner, language=settings.lang, seed=seed, verse=settings.verse
            )
            for self.language, phrase in planner.plan_phrases(sentences, manner, seed):
                yield phrase

        if settings.progression or settings.tuning or settings.grid or settings.transpose:
            return arrange_phrases(phrases(), 0.0, settings, grid_of(settings, settings.bpm))
        return (syllable for phrase in phrases() for syllable in phrase)

    def heading(self) -> Plan:
        """The plan without its syllables, once the first has been given."""
        return Plan(self.text, self.language, dict(self._settings.manner.style), self.seed, ())

    def line(self, name: str, watch: Watch) -> VoiceLine:
        """The whole reading, kept on disk."""
        syllables, languages, heading = Spool[Syllable](), Spool[str](), None
        for count, syllable in enumerate(self, 1):
            heading = heading or self.heading()
            syllables.append(syllable)
            languages.append(self.language)
            if count % 16 == 0:
                watch(syllable, count)
        assert heading
        return replace(voice_line(name, heading, syllables, self._settings), languages=languages)


def voice_line(name: str, heading: Plan, syllables: Spool[Syllable], settings: Settings) -> VoiceLine:
    """A voice with what its settings tell a writer. A loose grid or scale is engraved as free speech is."""
    # The writers only index a plan's syllables and go through them, which a spool allows as a tuple does.
    plan = replace(heading, syllables=cast(tuple[Syllable, ...], syllables))
    line = VoiceLine(
        name,
        plan,
        settings.channel or 1,
        steps=settings.grid if settings.grid_strength > 0.85 else None,
        swung=settings.swing > 0,
        scale=settings.scale
        if (settings.scale_strength > 0.85 or settings.fits_scale) and not settings.chord
        else None,
        compass=settings.compass,
        timbre=settings.timbre,
        sound=settings.sound,
    )
    return replace(line, scale=line.scale or _written_scale(heading, plan.syllables[0].pitch, settings))


def _written_scale(source: Plan, first_pitch: float, settings: Settings) -> Scale | None:
    """Gives the key of a written melody, moved as far as its first note has been."""
    melody, own = settings.melody, source.syllables[:1]
    written, was = (
        (melody.written, melody.opening[1]) if melody else (source.written, own[0].pitch if own else 0)
    )
    if not (written and written.scale) or settings.range != 1 or settings.chord:
        return None
    scale, moved = parse_scale(written.scale.split()), round(first_pitch - was) % 12
    return Scale("", scale.degrees, scale.root + moved) if moved else scale
