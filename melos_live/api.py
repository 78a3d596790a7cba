"""What `import melos_live` offers."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from melos_live.formats.models.shipped import load_planner
from melos_live.formats.models.style_file import load_style
from melos_live.live.arrangement import adapted, centre_of, end_to_end, grid_of, placed
from melos_live.live.controls.settings import Settings
from melos_live.live.engine import Engine, own_styles
from melos_live.prosody.styles.style import Style, blend
from melos_live.score import Plan

if TYPE_CHECKING:
    from melos_live.prosody.planner import Planner

__all__ = ["Engine", "arrange", "blend", "load_style", "plan"]


def plan(
    text: str,
    *,
    style: Style | str | Mapping[str, float] | None = None,
    lang: str | None = None,
    seed: int | None = None,
    verse: bool | None = None,
    styles: Iterable[Style] = (),
    **controls: object,
) -> Plan:
    """One reading of a text: exactly what an `Engine` with the same controls and seed performs.

    With no seed a fresh one is drawn, and kept in the plan. Raises InputError.

    >>> reading = plan("The tide comes in.", seed=7, scale="D dorian")
    >>> [syllable.text for syllable in reading.syllables]
    ['The', 'tide', 'comes', 'in']
    >>> {syllable.pitch % 12 for syllable in reading.syllables} <= {0, 2, 4, 5, 7, 9, 11}
    True
    """
    own, controls = own_styles(styles, dict(controls, style=style, lang=lang, seed=seed, verse=verse))
    planner = _planner(tuple(own.values()))
    settings = Settings().updated(controls, planner.styles)
    speech = planner.plan(
        text, settings.manner, language=settings.lang, seed=settings.next_seed(), verse=settings.verse
    )
    return _as_music(speech, settings) if settings.scale or settings.grid else speech


def arrange(plan: Plan, **controls: object) -> Plan:
    """A ready-made plan as `Engine.perform` plays it: under `tempo`, `key`, `range`, scale and grid."""
    settings = Settings().updated({**controls, "style": None, "morph": None}, ())
    if not plan.syllables:
        return plan
    centre = centre_of(plan.syllables)
    syllables = tuple(adapted(syllable, centre, settings) for syllable in end_to_end(plan.syllables))
    start = 0.0 if settings.grid else plan.syllables[0].start / settings.tempo
    return _as_music(replace(plan, syllables=syllables), settings, start)


def _as_music(speech: Plan, settings: Settings, start: float = 0.0) -> Plan:
    phrases = (phrase.syllables for phrase in speech.phrases)
    return replace(speech, syllables=tuple(placed(phrases, start, settings, grid_of(settings, settings.bpm))))


@lru_cache(maxsize=8)
def _planner(styles: tuple[Style, ...]) -> "Planner":
    return load_planner(styles)
