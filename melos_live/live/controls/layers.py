"""A voice's controls have base values, which faders, glides and scenes set, and named layers above them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from melos_live.live.controls.settings import Settings
from melos_live.live.controls.table import CONTROLS
from melos_live.live.events import SpeakerEvent
from melos_live.music.scale import Scale
from melos_live.prosody.manner import Manner
from melos_live.prosody.styles.style import Style

KEY_PLAYED = "key played"  # This layer stays when the key is let go, until the `key` control is next moved.
KEYS_HELD = "keys held"


class LayeredControls:
    """Layered controls give the `settings` that are heard. Scenes and echoes see only the `base`.

    A later layer lies above an earlier one. The speaker of `follow` lies on top, for the planner alone.
    """

    def __init__(self, base: Settings, styles: Mapping[str, Style]) -> None:
        self.base, self.settings = base, base.with_song_choices()
        self._styles = styles
        self._layers: dict[str, Mapping[str, Any]] = {}
        self._speaker: SpeakerEvent | None = None
        self._fitted: Scale | None = None
        self.own_key = 60.0  # What `key auto` stands for.

    @property
    def manner(self) -> Manner:
        """Takes the speaker's key, range and rate. `tempo` and `range` still multiply; a `key` wins."""
        settings, speaker = self.settings, self._speaker
        manner = settings.manner
        if compass := settings.compass:
            limits = compass.low - settings.transpose, compass.high - settings.transpose
            manner = replace(manner, key=settings.key_in_compass(self.own_key), compass=limits)
        if not speaker:
            return manner
        rate = math.prod(self._styles[name].rate ** weight for name, weight in manner.style)
        spread = math.prod(self._styles[name].spread ** weight for name, weight in manner.style)
        # A speaker who has hardly begun has no rate yet.
        tempo = min(max(speaker.rate / rate, 0.4), 2.5) if speaker.rate > 0 else 1.0
        return replace(
            manner,
            key=CONTROLS["key"].clamp(speaker.key) if manner.key is None else manner.key,
            tempo=CONTROLS["tempo"].clamp(manner.tempo * tempo),
            range=CONTROLS["range"].clamp(manner.range * min(speaker.range / spread, 3.0)),
        )

    @property
    def mapped(self) -> list[str]:
        """Gives the controls that a layer holds, other than a keyboard's."""
        layers = (values for layer, values in self._layers.items() if layer not in (KEY_PLAYED, KEYS_HELD))
        return [name for values in layers for name in values]

    def set_base(self, base: Settings) -> None:
        self.base, self.settings = base, base.with_fitted(self._fitted)
        for values in self._layers.values():
            self.settings = self.settings.with_values(values)
        self.settings = self.settings.with_song_choices()

    def set_layer(self, name: str, values: Mapping[str, Any]) -> None:
        """Lays these parsed values over the base. With none, the layer is lifted."""
        self._layers = {layer: it for layer, it in {**self._layers, name: values}.items() if it}
        self.set_base(self.base)

    def copy(self) -> "LayeredControls":
        controls = LayeredControls(self.base, self._styles)
        controls.settings, controls._layers, controls._fitted = self.settings, self._layers, self._fitted
        return controls

    def fit_scale(self, scale: Scale | None) -> None:
        """Learns what `scale auto` stands for."""
        self._fitted = scale
        self.set_base(self.base)

    def follow(self, speaker: SpeakerEvent | None, own_key: float) -> None:
        self._speaker, self.own_key = speaker, own_key
