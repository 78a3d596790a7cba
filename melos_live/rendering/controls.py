"""A show's controls say how each of its voices is set before anything plays."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Self

from melos_live.automation.cue_table import Cue
from melos_live.errors import InputError
from melos_live.formats.models.shipped import load_planner, shipped_styles
from melos_live.formats.show.values import MappingRow
from melos_live.live.controls.parts import Role, added_voices, final_role
from melos_live.live.controls.settings import Settings, has_glide
from melos_live.live.controls.table import CONTROLS, MAIN
from melos_live.live.engine import own_styles
from melos_live.live.scenes import Scene
from melos_live.prosody.styles.style import Style
from melos_live.score import Plan, Written
from melos_live.text.respelling.own_words import NO_WORDS, OwnWords, Pronunciations, own_words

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
    own_words: OwnWords = NO_WORDS

    def __post_init__(self) -> None:
        """A `part` that is given for the whole show adds voices, whose own controls still count."""
        if "part" in self.controls:
            controls = dict(self.controls)
            added = added_voices(controls.pop("part"), controls | self.voices.get(MAIN, {}))
            voices = {name: added.get(name, {}) | self.voices.get(name, {}) for name in self.voices | added}
            object.__setattr__(self, "controls", controls)
            object.__setattr__(self, "voices", voices)

    @classmethod
    def from_keywords(
        cls, styles: Iterable[Style] = (), pronunciations: Pronunciations = None, **controls: object
    ) -> Self:
        """Takes what `Engine` takes: `style` may be a `Style`, and None means "not given"."""
        own, named = own_styles(styles, controls)
        given = {name: value for name, value in named.items() if value is not None}
        return cls(tuple(own.values()), given, own_words=own_words(pronunciations))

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
        return _planner(self.styles, self.own_words)

    def overridden(self, controls: Mapping[str, object]) -> Self:
        """A copy in which these controls hold for every voice, whatever its own."""
        voices = {
            voice: {name: value for name, value in own.items() if name not in controls}
            for voice, own in self.voices.items()
        }
        return replace(self, controls={**self.controls, **controls}, voices=voices)

    def written_of(self, voice: str, part: object = None) -> Written | None:
        """What is written of the voice's `melody`, or else of the plan that it plays."""
        if melody := self.settings_of(voice).melody:
            part = self.clips.get(melody.name)
            if melody.number:
                return melody.written
        return part.written if isinstance(part, Plan) else None

    def in_written_time(self, parts: Mapping[str, object]) -> Self:
        """A copy with the `bpm` and `meter` of the first written melody, unless those are given.

        A `bpm` that is given puts written melodies on the beat, so that they follow it.
        """
        found = {voice: it for voice in parts if (it := self.written_of(voice, parts[voice]))}
        if not found:
            return self
        (first, written), *_ = found.items()
        given = {name: it for own in (self.controls, *self.voices.values()) for name, it in own.items()}
        settings, voices = self.settings_of(first), dict(self.voices)
        rate = 1.0 if settings.grid or settings.progression else settings.tempo
        own = {"bpm": CONTROLS["bpm"].clamp(written.bpm * rate), "meter": written.meter}
        for voice in found if str(given.get("bpm", "auto")).lower() != "auto" else ():
            if "grid" not in self.controls_of(voice):
                voices[voice] = voices.get(voice, {}) | {"grid": 4}
        controls = {name: value for name, value in own.items() if name not in given} | self.controls
        return replace(self, controls=controls, voices=voices)

    def seeded(self) -> Self:
        """A copy with a seed for the voices that have none, so that it can be told to the user."""
        seed = Settings().updated(self.controls, self._style_names).next_seed()
        return replace(self, controls=self.controls | {"seed": seed})

    def followers(self, playing: Collection[str] | None = None) -> dict[str, Role]:
        """Gives each part's role and the voice that leads it in the end. Raises InputError.

        `playing` names the voices that have something to play, if no other will ever be given anything.
        """
        roles = {name: role for name in self.voices if (role := self.settings_of(name).part)}
        final = {name: final_role(name, roles) for name in roles}
        for name, (_, leader) in final.items() if playing is not None else ():
            if name in (playing or ()):
                raise InputError(f"{name} has a part and a text of its own. Give the text to {leader}.")
            if leader not in (playing or ()):
                raise InputError(f"{name} follows {leader}, which has nothing to play. Give {leader} a text.")
        return final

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
def _planner(styles: tuple[Style, ...], words: OwnWords) -> "Planner":
    return load_planner(styles, words)
