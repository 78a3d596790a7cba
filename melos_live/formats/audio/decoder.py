"""What the two libraries that decode sound have in common."""

from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

from melos_live.contour.units import Floats
from melos_live.errors import InputError

Block = tuple[int, Floats]  # A sample rate, and samples by channels.


class UnknownSoundError(Exception):
    """A decoder does not know this kind of file. Another may."""


class SoundDecoder(Protocol):
    """One file's sound. `rate` is that of its start."""

    rate: int

    def seconds(self) -> float:
        """How long it lasts, found without decoding it."""

    def blocks(self, seconds: float) -> Iterator[Block]:
        """All of it, in blocks of about this length."""


def cut_short(path: Path) -> InputError:
    return InputError(
        f"{path} is cut short or damaged. Copy it again, or export it anew from a sound editor."
    )
