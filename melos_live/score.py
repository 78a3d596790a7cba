"""This module defines the frozen values that every stage passes around.

Times are seconds, pitches are fractional MIDI note numbers (69.0 is 440 Hz), strengths run from 0 to 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby
from os import PathLike
from types import ModuleType
from typing import Any, Literal

Boundary = Literal["none", "minor", "major"]
BOUNDARIES: tuple[Boundary, ...] = ("none", "minor", "major")


@dataclass(frozen=True, slots=True)
class Syllable:
    """This is one syllable as it is performed.

    `span` is the character range of the written word that it comes from. `boundary` and `pause` follow it.
    `contour` holds five or more evenly spaced pitches, the first at its start and the last at its end.

    An engine gives each syllable its `word`, and an `id` that stays the same when it is forecast, planned
    again, played or repeated. Neither is part of its value.
    """

    text: str
    phonemes: str
    span: tuple[int, int]
    phrase: int
    accent: bool
    boundary: Boundary
    start: float
    duration: float
    pause: float
    pitch: float
    contour: tuple[float, ...]
    velocity: float
    word: str = field(default="", compare=False, repr=False)
    id: int = field(default=0, compare=False, repr=False)
    # What `range 0` took out of its pitch and of each point of its contour, so that a freeze can put it back.
    flattened: tuple[float, ...] = field(default=(), compare=False, repr=False)

    @property
    def end(self) -> float:
        return self.start + self.duration

    def pitch_at(self, elapsed: float) -> float:
        """The contour's pitch `elapsed` seconds into the syllable, held beyond either end."""
        steps = len(self.contour) - 1
        position = min(max(elapsed / self.duration, 0.0), 1.0) * steps
        left = min(int(position), steps - 1)
        return self.contour[left] + (self.contour[left + 1] - self.contour[left]) * (position - left)


@dataclass(frozen=True, slots=True)
class Phrase:
    """A phrase holds the syllables up to and including a major boundary."""

    text: str
    syllables: tuple[Syllable, ...]

    @property
    def duration(self) -> float:
        """From the first syllable's start to the last one's end, without the closing pause."""
        return self.syllables[-1].end - self.syllables[0].start


@dataclass(frozen=True, slots=True)
class Plan:
    """A plan is one reading of a text, which can be edited, saved and played.

    `language` is that of its first sentence.
    """

    text: str
    language: str
    style: Mapping[str, float]
    seed: int
    syllables: tuple[Syllable, ...]

    @property
    def duration(self) -> float:
        """Up to the end of the last syllable's pause."""
        return self.syllables[-1].end + self.syllables[-1].pause if self.syllables else 0.0

    @property
    def phrases(self) -> tuple[Phrase, ...]:
        groups = (tuple(group) for _, group in groupby(self.syllables, lambda syllable: syllable.phrase))
        return tuple(Phrase(self.text[group[0].span[0] : group[-1].span[1]], group) for group in groups)

    def edit(
        self,
        index: int,
        pitch: float | str | None = None,
        duration: float | None = None,
        pause: float | None = None,
        velocity: float | None = None,
    ) -> "Plan":
        """A new plan with one syllable changed. `pitch` is a MIDI note number, or a name such as "F#4".

        The syllable's contour moves with its pitch, and what follows moves with its duration and pause.
        """
        return _api().edit(self, index, pitch, duration, pause, velocity)

    def save(self, path: str | PathLike[str], **controls: Any) -> None:
        """Writes the plan under these controls, in the format that the extension names, as `render` does.

        It also takes `seconds`, and for MIDI `mpe`, `legato` and `bend_range`.
        """
        _api().save(self, path, **controls)

    def play(self, **controls: Any) -> None:
        """Performs the plan under these controls, as `melos play` does, and returns when it is over.

        It also takes the ports that `Engine` takes. The sound is on unless `audio=False`.
        """
        _api().play(self, **controls)


def _api() -> ModuleType:
    """The work of a plan's methods needs every layer above this one, so it is imported when it is called."""
    import melos_live.api.plans as plans

    return plans
