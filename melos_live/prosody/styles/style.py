"""Speaking styles, and blends of them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from melos_live.errors import InputError
from melos_live.prosody.styles.transform import Transform


@dataclass(frozen=True, slots=True)
class Style:
    """A way of speaking, which works in every language.

    `language` is the one that it was learned in, or "" for none in particular. `key` is its median pitch.
    `rate` (syllables a second), `spread` (semitones) and `phrase_length` (syllables) describe the speech
    behind it.
    """

    name: str
    description: str
    language: str
    key: float
    rate: float
    spread: float
    phrase_length: float
    _transform: Transform = field(default_factory=Transform, repr=False, hash=False)


def transform_of(style: Style) -> Transform:
    """The transform is no part of the public `Style`, so that its make-up is free to change."""
    return style._transform


def blend(weighted: Iterable[tuple[Style, float]] | Mapping[Style, float], name: str = "blend") -> Style:
    """The weighted mean of the styles' distributions. A negative weight exaggerates the other styles."""
    pairs = weighted.items() if isinstance(weighted, Mapping) else weighted
    parts = [(style, weight) for style, weight in pairs if weight]
    total = sum(weight for _, weight in parts)
    if not (math.isfinite(total) and total > 0):
        raise InputError("The styles' weights must add up to more than 0. Try sermon=0.3,sport=0.7.")
    if len(parts) == 1:
        return parts[0][0]
    parts = [(style, weight / total) for style, weight in parts]
    languages = {style.language for style, _ in parts}

    def geometric_mean(figure: str) -> float:
        return math.exp(sum(math.log(getattr(style, figure)) * weight for style, weight in parts))

    return Style(
        name,
        ", ".join(f"{style.name} {weight:.2f}" for style, weight in parts),
        languages.pop() if len(languages) == 1 else "",
        sum(style.key * weight for style, weight in parts),
        geometric_mean("rate"),
        geometric_mean("spread"),
        geometric_mean("phrase_length"),
        sum((transform_of(style) * weight for style, weight in parts), Transform()),
    )
