"""A meter says how long a bar is, where its beats fall and how strong each place in it is.

Places and lengths are in quarter notes. `bpm` counts those in every meter, as MIDI clock and Link do.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from melos_live.errors import InputError

_UNITS = (1, 2, 4, 8, 16)
_MOST = 32
_SLACK = 1e-6


@dataclass(frozen=True, slots=True)
class Meter:
    """A meter is a time signature: `count` notes a bar, of which `unit` make a whole note."""

    count: int = 4
    unit: int = 4

    @classmethod
    def of(cls, value: int | str) -> "Meter":
        """Reads a value of the control: so many quarter notes, or a signature such as "6/8"."""
        if isinstance(value, int):
            return cls(value)
        parts = re.fullmatch(r"([0-9]{1,2})/([0-9]{1,2})", value)
        if not parts or not 1 <= int(parts[1]) <= _MOST or int(parts[2]) not in _UNITS:
            raise InputError(f"a time signature is 1 to {_MOST} over 1, 2, 4, 8 or 16, as in 3/4 or 6/8")
        return cls(int(parts[1]), int(parts[2]))

    def __str__(self) -> str:
        return f"{self.count}/{self.unit}"

    @property
    def quarters(self) -> float:
        """The length of a bar."""
        return self.count * 4 / self.unit

    @property
    def is_compound(self) -> bool:
        """Whether each beat is dotted, as in 3/8, 6/8 and 12/8."""
        return self.unit > 4 and self.count % 3 == 0

    @property
    def beat_lengths(self) -> tuple[float, ...]:
        """The beats that a conductor gives. Eighths go in threes, or else in twos and a last three.

        >>> Meter(6, 8).beat_lengths, Meter(7, 8).beat_lengths, Meter(2, 2).beat_lengths
        ((1.5, 1.5), (1.0, 1.0, 1.5), (2.0, 2.0))
        """
        if self.unit <= 4 or self.count == 1:
            groups = [1] * self.count
        elif self.is_compound:
            groups = [3] * (self.count // 3)
        else:
            groups = [2] * (self.count // 2 - 1) + [2 + self.count % 2]
        return tuple(group * 4 / self.unit for group in groups)

    @property
    def beats(self) -> tuple[float, ...]:
        """The place of each beat in the bar."""
        return (0.0, *accumulate(self.beat_lengths[:-1]))

    def strength(self, place: float) -> int:
        """Gives 4 on a bar line, 3 on another strong beat, 2 on a beat, 1 on its division and 0 elsewhere.

        >>> [Meter().strength(it / 2) for it in range(8)], [Meter(6, 8).strength(it / 2) for it in range(6)]
        ([4, 1, 2, 1, 3, 1, 2, 1], [4, 1, 1, 3, 1, 1])
        """
        place = (place + _SLACK) % self.quarters
        beats = self.beats
        for number, beat in enumerate(beats):
            if 0 <= place - beat < 2 * _SLACK:
                if not number:
                    return 4
                group = 3 if len(beats) % 3 == 0 or len(beats) == 5 else 2
                return 3 if self.is_compound and len(beats) == 2 else 2 + (number % group == 0)
        return int(place % (4 / self.unit if self.unit > 4 else 2 / self.unit) < 2 * _SLACK)

    def steps(self, grid: float) -> float:
        """Gives the steps a quarter note for a value of `grid`, such that every beat falls on a step.

        >>> [Meter(6, 8).steps(grid) for grid in (2, 3, 4, 6)], 1 / Meter(6, 8).steps(1), Meter().steps(3)
        ([2, 2, 4, 4], 1.5, 3)
        """
        if self.unit <= 4:
            return grid
        if grid > 1:
            return max(1 << (int(grid).bit_length() - 1), self.unit // 4)
        lengths = set(self.beat_lengths)
        if len(lengths) == 1:
            return grid / lengths.pop()
        return self.unit // 4 if grid == 1 else 1 / self.quarters


def is_exact(places: Iterable[float]) -> bool:
    """Tells whether these places were written or quantised, and not played by hand or spoken."""
    return all(abs(place * 24 - round(place * 24)) < 0.05 for place in places)
