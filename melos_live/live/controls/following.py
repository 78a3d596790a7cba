"""Answering in the manner of whoever spoke."""

import math
from collections.abc import Mapping
from dataclasses import replace

from melos_live.live.controls.table import CONTROLS
from melos_live.live.events import SpeakerEvent
from melos_live.prosody.manner import Manner
from melos_live.prosody.styles.style import Style


def following(manner: Manner, speaker: SpeakerEvent, styles: Mapping[str, Style]) -> Manner:
    """The style at the speaker's key, range and rate. `tempo` and `range` still multiply; a `key` wins."""
    rate = math.prod(styles[name].rate ** weight for name, weight in manner.style)
    spread = math.prod(styles[name].spread ** weight for name, weight in manner.style)
    # A speaker who has hardly begun has no rate yet.
    tempo = min(max(speaker.rate / rate, 0.4), 2.5) if speaker.rate > 0 else 1.0
    return replace(
        manner,
        key=_within("key", speaker.key) if manner.key is None else manner.key,
        tempo=_within("tempo", manner.tempo * tempo),
        range=_within("range", manner.range * min(speaker.range / spread, 3.0)),
    )


def _within(name: str, value: float) -> float:
    return min(max(value, CONTROLS[name].low), CONTROLS[name].high)
