"""A ready-made phrase is reworked in steps, and this is the table of them.

The process that keeps time only asks which steps are wanted. The planner's process does them.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from melos_live.live.arrangement import Basis
from melos_live.live.controls.settings import Settings
from melos_live.score import Syllable

if TYPE_CHECKING:
    from melos_live.prosody.planner import Planner


@dataclass(frozen=True, slots=True)
class ReadyPhrase:
    """A ready phrase is whole, and has `key`, `range` and `tempo` in it as far as its `basis` says.

    `text` is what is written around it, and its spans count from `offset` before that. A text's phrase
    has the settings that it was `planned` under.
    """

    syllables: tuple[Syllable, ...]
    basis: Basis
    text: str = ""
    offset: int = 0
    language: str = ""
    planned: Settings | None = None

    def under(self, settings: Settings) -> "ReadyPhrase":
        """Gives it with `key`, `range` and `tempo` applied, and a basis by which they are not so again."""
        basis = Basis(settings.key, self.basis.own_key, settings.tempo, settings.range)
        return replace(self, syllables=tuple(self.basis.adapt(self.syllables, settings)), basis=basis)


@dataclass(frozen=True, slots=True)
class Step:
    """A step changes a phrase's pitches and times, and keeps its syllables.

    `depends_on` gives the values of the controls that it follows, or None while it has nothing to do. It is
    also given the settings under which a text's phrase was planned.
    """

    depends_on: Callable[[Settings, Settings | None], Hashable]
    apply: Callable[[ReadyPhrase, Settings, "Planner"], ReadyPhrase]


def _restyling_controls(settings: Settings, planned: Settings | None) -> Hashable:
    if planned or not (settings.restyle or any(amount for _, amount in settings.mood or ())):
        return None
    return settings.mood, settings.restyle and (
        (settings.restyle, settings.style, settings.variation, settings.phrasing)
    )


def _restyle(phrase: ReadyPhrase, settings: Settings, planner: "Planner") -> ReadyPhrase:
    from melos_live.music.restyling import Words, restyled

    basis, words = phrase.basis, Words(phrase.text, phrase.offset, phrase.language)
    manner = replace(settings.manner, key=basis.key or basis.own_key, tempo=basis.tempo, range=basis.range)
    syllables = restyled(planner, phrase.syllables, words, manner, settings.restyle, settings.seed or 0)
    return replace(phrase, syllables=tuple(syllables))


STEPS = (Step(_restyling_controls, _restyle),)


def recipe(settings: Settings, planned: Settings | None = None) -> tuple[Hashable, ...]:
    """Gives all that a reworked phrase depends on, which is nothing while no step is wanted."""
    values = tuple(step.depends_on(settings, planned) for step in STEPS)
    return values if any(value is not None for value in values) else ()


def reworked(phrase: ReadyPhrase, settings: Settings, planner: "Planner") -> ReadyPhrase:
    for step in STEPS:
        if step.depends_on(settings, phrase.planned) is not None:
            phrase = step.apply(phrase, settings, planner)
    return phrase
