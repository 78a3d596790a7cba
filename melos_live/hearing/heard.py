"""What listening yields, beside whole syllables."""

from dataclasses import dataclass
from typing import NamedTuple

from melos_live.score import Syllable


@dataclass(frozen=True, slots=True)
class Onset:
    """A syllable starts. On a consonant, `pitch` is the last one heard."""

    pitch: float
    velocity: float


@dataclass(frozen=True, slots=True)
class Vowel:
    """The syllable has reached its vowel, and this pitch can be trusted, or is a better one than the last.

    It comes `again` for each later note of a glide or a melisma.
    """

    pitch: float
    again: bool = False


@dataclass(frozen=True, slots=True)
class Voiced:
    """The syllable that comes next was plainly a person's voice for so many seconds."""

    seconds: float


class Pitch(NamedTuple):
    """A tuple, which is made faster than a frozen dataclass."""

    pitch: float


@dataclass(frozen=True, slots=True)
class Habits:
    """The median pitch of recent syllables, its standard deviation in semitones, and syllables a second."""

    key: float
    range: float
    rate: float


@dataclass(frozen=True, slots=True)
class Trouble:
    """Something for the user to put right. Listening goes on."""

    message: str


@dataclass(frozen=True, slots=True)
class Ended:
    """The sound is over, early if there is a `problem`."""

    problem: str | None = None


Heard = Onset | Vowel | Pitch | Voiced | Syllable | Habits
