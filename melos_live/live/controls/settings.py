"""Settings hold the value of every control for one voice."""

import math
import secrets
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from melos_live.errors import InputError
from melos_live.formats.scala import SCALA_SUFFIX, read_scala
from melos_live.live.controls.arguments import unknown
from melos_live.live.controls.melody_files import local_melody
from melos_live.live.controls.parsing import (
    AUTO_SCALE,
    AutoTempo,
    Morph,
    goal_of,
    parse,
    seconds_of,
    to_atoms,
)
from melos_live.live.controls.parts import Role
from melos_live.live.controls.table import CONTROLS
from melos_live.live.events import Atom
from melos_live.music.compass import ALL_NOTES, Compass
from melos_live.music.harmony.progression import Progression
from melos_live.music.meter import Meter
from melos_live.music.scale import Scale, chord_scale, note_number
from melos_live.music.setting.melody import GivenTune, Melody
from melos_live.music.song.controls import Song, own_scale
from melos_live.prosody.manner import Manner, Weights


def _default(name: str) -> Any:
    default = CONTROLS[name].default
    return None if default is None else parse(CONTROLS[name], [default], [str(default)])


@dataclass(frozen=True, slots=True)
class Settings:
    """Settings have one field a control. Their `atoms`, sent back in any order, restore them.

    `style` is always the blend in force. `morph` has a position only while that blend is its own.
    """

    style: Weights = _default("style")  # noqa: RUF009 (a tuple)
    morph: Morph | None = None
    mood: Weights | None = None
    restyle: float = _default("restyle")
    tempo: float = _default("tempo")
    variation: float = _default("variation")
    phrasing: float | None = None
    timbre: str | None = None
    key: float | None = None
    transpose: float = _default("transpose")
    range: float = _default("range")
    scale: Scale | None = None
    chord: tuple[float, ...] | None = None
    chords: Progression | str | None = None
    song: float = _default("song")
    melody: Melody | None = None
    compass: Compass | None = None
    scale_strength: float = _default("scale_strength")
    grid: float | None = None
    grid_strength: float = _default("grid_strength")
    bpm: float = _default("bpm")
    meter: int | str = _default("meter")
    swing: float = _default("swing")
    launch: str = _default("launch")
    freeze: int = _default("freeze")
    loop: bool = _default("loop")
    mode: str = _default("mode")
    keys: str = _default("keys")
    part: Role | None = None
    answer: str | None = None
    follow: str | None = None
    level: float = _default("level")
    pan: float = _default("pan")
    place: float = _default("place")
    room: float = _default("room")
    mute: bool = _default("mute")
    solo: bool = _default("solo")
    sound: str = _default("sound")
    channel: int | None = None
    lang: str = _default("lang")
    verse: bool = _default("verse")
    seed: int | None = None
    lag: float = _default("lag")
    patience: float = _default("patience")
    alternatives: int = _default("alternatives")
    fits_scale: bool = False  # No control: it says that `scale` holds what `auto` stands for.

    @property
    def manner(self) -> Manner:
        return Manner(
            self.style, self.tempo, self.key, self.range, self.variation, self.phrasing, mood=self.mood or ()
        )

    @property
    def singing(self) -> Song | None:
        """What the composer needs, while `song` is up."""
        full, meter = self.with_song_choices(), self.time_signature
        if self.melody or not (self.song and full.scale and full.grid):
            return None
        pull = min(self.grid_strength, 2 * self.song)
        # An outside clock wavers, and that is no reason to compose again.
        return Song(
            self.song, full.scale, meter, meter.steps(full.grid), pull,
            round(self.bpm), self.tempo, self.range, self.variation, self.transpose,
            self.compass or ALL_NOTES, self.progression,
        )  # fmt: skip

    @property
    def tune(self) -> GivenTune | None:
        """What words are set to, while there is a `melody`. It takes the place of `song`."""
        if not (self.melody and self.melody.number):
            return None
        compass = self.compass
        limits = (compass.low - self.transpose, compass.high - self.transpose) if compass else None
        return GivenTune(self.melody, self.melody.number, self.key, self.range, self.tempo, limits)

    def with_song_choices(self) -> "Settings":
        """These settings with the scale and grid that `song` chooses. They fade in over its first half."""
        if self.melody:
            return self
        chosen, strength = self, min(2 * self.song, 1.0)
        if self.song and not self.scale:
            own = own_scale((self.key or 60) + self.transpose, (*self.style, *(self.mood or ())))
            scale = self.progression.key if self.progression else own
            strength_now = self.scale_strength * (1.0 if self.chord or self.progression else strength)
            chosen = replace(chosen, scale=scale, scale_strength=strength_now)
        if self.song and not self.grid:
            chosen = replace(chosen, grid=4, grid_strength=min(self.grid_strength, strength))
        return chosen

    def key_in_compass(self, own_key: float) -> float | None:
        """The key, moved if the compass has no room around it. `own_key` is what `key auto` stands for."""
        key = self.key or own_key
        shift = self.compass.shift(key + self.transpose, by_octaves=not self.song) if self.compass else 0.0
        return key + shift if shift else self.key

    @property
    def tuning(self) -> Scale | None:
        """What syllables are drawn to."""
        return chord_scale(self.chord) if self.chord else self.scale

    @property
    def progression(self) -> Progression | None:
        return self.chords if isinstance(self.chords, Progression) else None

    @property
    def time_signature(self) -> Meter:
        return Meter.of(self.meter)

    @property
    def fits_beat(self) -> bool:
        return isinstance(self.bpm, AutoTempo)

    def with_fitted(self, scale: Scale | None) -> "Settings":
        """These settings with this key in place of `scale auto`."""
        return replace(self, scale=scale, fits_scale=True) if self.scale == AUTO_SCALE else self

    @property
    def waits_for_taps(self) -> bool:
        return self.mode == "tap" or self.keys == "notes"

    def next_seed(self) -> int:
        return fresh_seed() if self.seed is None else self.seed

    def atoms(self, name: str) -> tuple[Atom, ...]:
        return to_atoms(CONTROLS[name], getattr(self, name))

    def with_values(self, values: Mapping[str, Any]) -> "Settings":
        """These settings with parsed values, any glide having arrived. A `morph` wins over a `style`."""
        changes = {name: goal_of(value) for name, value in values.items()}
        if morph := changes.get("morph"):
            morph = changes["morph"] = Morph(self.pair_for(morph), morph.position)
            changes["style"] = morph.blend or changes.get("style", self.style)
        elif self.morph and "style" in changes and not _same_blend(changes["style"], self.morph.blend):
            changes.setdefault("morph", Morph(self.morph.pair, None))
        return replace(self, **changes)

    def pair_for(self, morph: Morph) -> tuple[str, str]:
        """The two styles between which this position lies."""
        pair = morph.pair or (self.morph.pair if self.morph else None)
        if not pair:
            raise InputError("morph: name the two styles first, as in 'sermon sport 0.5'")
        return pair

    def updated(self, controls: Mapping[str, object], styles: Collection[str]) -> "Settings":
        """These settings with values from the local user. Raises InputError."""
        return self.with_values(parse_local(controls, styles))


def fresh_seed() -> int:
    """Small enough to survive a 32-bit float."""
    return secrets.randbelow(2**24)


def has_glide(controls: Mapping[str, object], styles: Collection[str]) -> bool:
    """Whether any of these values from the local user takes time to arrive."""
    return any(map(seconds_of, parse_local(controls, styles).values()))


def _same_blend(one: Weights, other: Weights) -> bool:
    """Whether two blends are equal, as far as a 32-bit float can tell."""
    first, second = dict(one), dict(other)
    return all(math.isclose(first.get(name, 0), second.get(name, 0), abs_tol=2e-6) for name in first | second)


def parse_local(controls: Mapping[str, object], styles: Collection[str]) -> dict[str, Any]:
    """Parses values that come from this machine, and so may name a file. None means "not given"."""
    for name in controls:
        if name not in CONTROLS:
            raise unknown("control", name, CONTROLS)
    given = {name: controls[name] for name in CONTROLS if controls.get(name) is not None}
    return {
        name: (name == "scale" and _local_scale(value))
        or (name == "melody" and local_melody(value))
        or parse(CONTROLS[name], [value], styles)
        for name, value in given.items()
    }


def _local_scale(value: object) -> Scale | None:
    """A ready scale, "just.scl" or "D just.scl"."""
    if isinstance(value, Scale):
        return value
    name = fspath(value).strip() if isinstance(value, str | PathLike) else ""
    if not name.lower().endswith(SCALA_SUFFIX):
        return None
    first, _, rest = name.partition(" ")
    root = note_number(first)
    if root is None or Path(name).exists():
        return read_scala(Path(name).expanduser())
    return read_scala(Path(rest.strip()).expanduser(), root)
