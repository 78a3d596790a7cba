"""Moods: an emotion's difference from `neutral`, laid on any style."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from melos_live.prosody.styles.style import Style, transform_of

# A rule: an exclamation takes this share of the key and loudness of the two most aroused emotions.
_AROUSED, _EXCLAMATION = ("anger", "joy"), 0.25


class Arousal(NamedTuple):
    """Added to every syllable of an exclamation. Loudness is in its own deviations."""

    semitones: float = 0.0
    loudness: float = 0.0


def with_moods(style: Style, moods: Iterable[tuple[Style, float]], neutral: Style) -> Style:
    """Moves `style` by each amount of each mood. All of a mood on `neutral` is that emotion's own style."""
    for mood, amount in moods:
        style = replace(
            style,
            key=style.key + amount * (mood.key - neutral.key),
            rate=style.rate * (mood.rate / neutral.rate) ** amount,
            spread=style.spread * (mood.spread / neutral.spread) ** amount,
            _transform=transform_of(style) + (transform_of(mood) - transform_of(neutral)) * amount,
        )
    return style


def exclamation_arousal(styles: Mapping[str, Style]) -> Arousal:
    """None if the emotions are not among `styles`, as while they are being trained."""
    if not {"neutral", *_AROUSED} <= styles.keys():
        return Arousal()
    neutral = styles["neutral"]
    aroused = with_moods(
        neutral, ((styles[name], _EXCLAMATION / len(_AROUSED)) for name in _AROUSED), neutral
    )
    return Arousal(aroused.key - neutral.key, transform_of(aroused).loudness)
