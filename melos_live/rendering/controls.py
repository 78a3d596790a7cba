"""A show's controls say how each of its voices is set before anything plays."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Self

from melos_live.automation.cue_table import Cue
from melos_live.formats.models.shipped import load_planner, shipped_styles
from melos_live.formats.show.values import MappingRow
from melos_live.live.controls.settings import Settings, has_glide
from melos_live.live.controls.table import CONTROLS, MAIN
from melos_live.live.engine import own_styles
from melos_live.live.scenes import Scene
from melos_live.prosody.styles.style import Style
from melos_live.score import Plan

if TYPE_CHECKING:
    from melos_live.prosody.planner import Planner


@dataclass(frozen=True)
class ShowControls:
    """This holds the `controls` of every voice, what the `voices` add, and the `styles` and `clips`."""

    styles: tuple[Style, ...] = ()
    controls: dict[str, Any] = field(default_factory=dict)
    voices: dict[str, dict[str, Any]] = field(default_factory=dict)
    clips: Mapping[str, Plan] = field(default_factory=dict)
    cues: tuple[Cue, ...] = ()
    mappings: tuple[MappingRow, ...] = ()
    scenes: Mapping[str, Scene | str] = field(default_factory=dict)  # For cues to recall offline.

    @classmethod
    def from_keywords(cls, styles: Iterable[Style] = (), **controls: object) -> Self:
        """Takes what `Engine` takes: `style` may be a `Style`, and None means "not given"."""
        own, named = own_styles(styles, controls)
        return cls(tuple(own.values()), {name: value for name, value in named.items() if value is not None})

    def controls_of(self, voice: str) -> dict[str, Any]:
        own = self.voices.get(voice, {})
        return self.controls | ({"morph": None} if "style" in own else {}) | own

    def settings_of(self, voice: str) -> Settings:
        """The voice's settings once every glide has arrived."""
        return Settings().updated(self.controls_of(voice), self._style_names).with_fitted(None)

    @property
    def settings(self) -> Settings:
        """The main voice's settings."""
        return self.settings_of(MAIN)

    @property
    def planner(self) -> "Planner":
        return _planner(self.styles)

    def overridden(self, controls: Mapping[str, object]) -> Self:
        """A copy in which these controls hold for every voice, whatever its own."""
        voices = {
            voice: {name: value for name, value in own.items() if name not in controls}
            for voice, own in self.voices.items()
        }
        return replace(self, controls={**self.controls, **controls}, voices=voices)

    def seeded(self) -> Self:
        """A copy with a seed for the voices that have none, so that it can be told to the user."""
        seed = Settings().updated(self.controls, self._style_names).next_seed()
        return replace(self, controls=self.controls | {"seed": seed})

    def glides(self, voice: str = MAIN) -> bool:
        return has_glide(self.controls_of(voice), self._style_names)

    def is_mixed(self, voice: str) -> bool:
        """Whether the voice is given a control that sets its gain or its pan."""
        mixer = (name for name in self.controls_of(voice) if CONTROLS[name].topic == "Mixer")
        return any(name not in ("channel", "sound") for name in mixer)

    @property
    def _style_names(self) -> list[str]:
        return [*shipped_styles(), *(style.name for style in self.styles)]


@lru_cache(maxsize=8)
def _planner(styles: tuple[Style, ...]) -> "Planner":
    return load_planner(styles)
