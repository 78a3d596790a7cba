"""What `import melos_live` offers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from melos_live.formats.models.shipped import load_planner
from melos_live.formats.models.style_file import load_style
from melos_live.live.arrangement import adapted, as_music, centre_of
from melos_live.live.clock import VirtualClock
from melos_live.live.controls.settings import Settings, has_glide
from melos_live.live.engine import Engine, own_styles
from melos_live.live.events import DoneEvent, Event, SyllableEvent
from melos_live.music.edits import playable_syllables
from melos_live.prosody.styles.style import Style, blend
from melos_live.score import Plan, Syllable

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

    Glides start with the text. With no seed a fresh one is drawn, and kept in the plan. Raises InputError.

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
    if has_glide(controls, planner.styles):
        gliding = {**controls, "seed": speech.seed}
        return replace(speech, syllables=_played(lambda engine: engine.say(text), planner, gliding))
    return _as_music(speech, settings) if settings.tuning or settings.grid or settings.transpose else speech


def arrange(plan: Plan, **controls: object) -> Plan:
    """A ready-made plan as `Engine.perform` plays it: under `tempo` and the controls of pitch and rhythm."""
    controls = {**controls, "style": None, "morph": None}
    settings = Settings().updated(controls, ())
    if not plan.syllables:
        return plan
    if has_glide(controls, ()):
        return replace(plan, syllables=_played(lambda engine: engine.perform(plan), _planner(()), controls))
    centre = centre_of(plan.syllables)
    syllables = tuple(adapted(syllable, centre, settings) for syllable in playable_syllables(plan))
    start = 0.0 if settings.grid else plan.syllables[0].start / settings.tempo
    return _as_music(replace(plan, syllables=syllables), settings, start)


def _as_music(speech: Plan, settings: Settings, start: float = 0.0) -> Plan:
    phrases = (phrase.syllables for phrase in speech.phrases)
    return replace(speech, syllables=tuple(as_music(phrases, settings, start)))


class _Hearer:
    """A port that keeps the syllables."""

    ahead = 0.0

    def __init__(self) -> None:
        self.syllables: list[Syllable] = []
        self.done = False

    def handle(self, event: Event) -> None:
        self.done |= isinstance(event, DoneEvent)
        if isinstance(event, SyllableEvent):
            self.syllables.append(event.syllable)


def _played(
    start: Callable[[Engine], None], planner: "Planner", controls: Mapping[str, Any]
) -> tuple[Syllable, ...]:
    """One reading, by a real engine on a virtual clock: only that can follow controls that move."""
    clock, hearer = VirtualClock(), _Hearer()
    once: dict[str, Any] = {**controls, "loop": 0, "freeze": 0, "mode": "auto", "keys": "tap"}
    engine = Engine(clock=clock, planner=planner, **once)
    engine.attach(hearer)
    start(engine)
    while not hearer.done:
        clock.advance(1)
    return tuple(hearer.syllables)


@lru_cache(maxsize=8)
def _planner(styles: tuple[Style, ...]) -> "Planner":
    return load_planner(styles)
