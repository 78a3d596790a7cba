"""This module holds the controls that shape a song, and the choices made where none is given."""

from dataclasses import dataclass

from melos_live.music.compass import ALL_NOTES, Compass
from melos_live.music.harmony.progression import Progression
from melos_live.music.meter import Meter
from melos_live.music.scale import SCALES, Scale
from melos_live.prosody.manner import Weights

_ROOTS = ("C", "Db", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B")
_MINOR_ROOTS = ("C", "C#", "D", "Eb", "E", "F", "F#", "G", "G#", "A", "Bb", "B")
_IN_BARS = 0.85  # The pull of the rhythm from which lines keep strictly to their bars.
_DARK = ("sadness", "fear", "anger", "disgust")


@dataclass(frozen=True, slots=True)
class Song:
    """A song is sung by `amount`, on `steps` to the quarter note. `pull` draws its rhythm from speech."""

    amount: float
    scale: Scale
    meter: Meter = Meter()
    steps: float = 2
    pull: float = 1.0
    bpm: float = 120.0
    tempo: float = 1.0
    range: float = 1.0
    variation: float = 0.3
    transpose: float = 0.0
    compass: Compass = ALL_NOTES
    progression: Progression | None = None

    @property
    def in_bars(self) -> bool:
        return self.pull > _IN_BARS


def own_scale(key: float, feelings: Weights) -> Scale:
    """Gives the scale on the key. It is minor in a dark mood or style.

    >>> own_scale(67, ()).name, own_scale(60, (("sadness", 0.8),)).name
    ('G major', 'C minor')
    """
    root = round(key) % 12
    is_minor = sum(amount for name, amount in feelings if name in _DARK) >= 0.5
    mode, names = ("minor", _MINOR_ROOTS) if is_minor else ("major", _ROOTS)
    return Scale(f"{names[root]} {mode}", SCALES[mode], 60.0 + root)
