"""These values say what is to be harmonised, and what was chosen. They need no model."""

from dataclasses import dataclass
from typing import NamedTuple

from melos_live.music.harmony.symbols import Chord
from melos_live.music.scale import Scale

SINGERS = ("soprano", "alto", "tenor", "bass")
ROLES = ("double", *SINGERS, "chords")
# A note's weight. The first four are places in a bar, and the last two are for a tune with no known bars.
OFF_BEAT, BEAT, HALF_BAR, BAR_LINE, ACCENTED, LIGHT = range(6)
STRONG = (HALF_BAR, BAR_LINE, ACCENTED)


class TuneNote(NamedTuple):
    """This is a note of the tune. Its `length` runs to the next note, in any unit.

    It `closes` a phrase, and is `final` if nothing follows. A `chord` is one that the user has chosen.
    """

    pitch: int
    length: float
    weight: int
    accent: bool = False
    closes: bool = False
    final: bool = False
    chord: Chord | None = None


class Singer(NamedTuple):
    """A singer has a `place` in `SINGERS`, and perhaps a lowest and a highest note."""

    place: int
    compass: tuple[float, float] | None = None


class Choice(NamedTuple):
    """A choice is the chord under one note, and a pitch for each of `SINGERS`: 0 for one who is absent."""

    chord: Chord
    pitches: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class HarmonyJob:
    """This job asks for a `Choice` for each of the `notes`, following on from the choice `before`.

    Without a `scale`, the key is found from the `whole` tune, as far as it is known.
    """

    notes: tuple[TuneNote, ...]
    singers: tuple[Singer, ...] = ()
    scale: Scale | None = None
    whole: tuple[TuneNote, ...] = ()
    before: Choice | None = None
    by_bars: bool = False  # Whether chords last as a band's do, or change with the notes as a hymn's do.
    heard: tuple[TuneNote, ...] = ()  # The last notes before these.

    @property
    def excerpt(self) -> str:
        return "the search for a phrase's harmony"


def place_of_tune(singers: tuple[Singer, ...], pitch: float) -> int:
    """The tune is on top, unless a soprano sings above it. With all four parts, the soprano doubles it."""
    free = [place for place in range(len(SINGERS)) if all(it.place != place for it in singers)]
    if not free or free[0] == 0:
        return 0
    return free[1] if free[:2] == [1, 2] and pitch < 60 else free[0]
