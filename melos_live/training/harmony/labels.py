"""This module reads the chords and the four parts off the songs' accompaniments."""

from dataclasses import dataclass
from functools import cache
from statistics import median

import numpy as np

from melos_live.music.harmony.chord_finding import TRIADS
from melos_live.music.harmony.values import ACCENTED, LIGHT, STRONG, TuneNote
from melos_live.music.meter import Meter
from melos_live.training.songs.corpus import Song

UNKNOWN = -1


@dataclass(frozen=True, slots=True)
class Labelled:
    """For each note of a song, this has its place in `TRIADS` or UNKNOWN, and the pitches beneath it."""

    song: Song
    notes: list[TuneNote]
    triads: list[int]
    beneath: list[list[int]]

    @property
    def minor(self) -> bool:
        return self.song.mode == "minor"

    @property
    def without_bars(self) -> list[TuneNote]:
        """Gives the notes as the engine knows them on a free beat."""
        return [it._replace(weight=ACCENTED if it.weight in STRONG else LIGHT) for it in self.notes]


def labelled(song: Song) -> Labelled:
    others = np.array(song.accompaniment or np.zeros((0, 3)))
    starts, ends, pitches = others[:, 0], others[:, 0] + others[:, 1], others[:, 2].astype(int)
    notes, triads, beneath = _tune(song), list[int](), []
    for note in song.melody:
        under = sorted(pitches[(starts < note.start + 1e-3) & (ends > note.start + 1e-3)].tolist())[::-1]
        sounding = under if song.collection == "folk" else [note.pitch, *under]
        triads.append(
            triad_of(tuple((it - song.tonic) % 12 for it in sounding), triads[-1] if triads else UNKNOWN)
        )
        beneath.append(under)
    return Labelled(song, notes, triads, beneath)


def _tune(song: Song) -> list[TuneNote]:
    """A phrase closes on a long note with a mark of punctuation, or on a very long one."""
    melody, notes = song.melody, []
    ends = [*(note.start for note in melody[1:]), melody[-1].start + melody[-1].length]
    usual = median(note.length for note in melody)
    for note, end in zip(melody, ends, strict=True):
        start, count, unit = song.bar_of(note)
        weight = max(Meter(count, unit).strength(note.start - start) - 1, 0)
        final, length = note is melody[-1], end - note.start
        closes = final or length > usual * (1.4 if note.syllable.endswith(tuple(",.;:!?")) else 2.9)
        notes.append(TuneNote(note.pitch, length, weight, weight in STRONG, closes, final))
    return notes


@cache
def triad_of(degrees: tuple[int, ...], before: int) -> int:
    """Gives the triad that holds most of these degrees, of which the last is the bass."""
    if len(degrees) < 3:
        return UNKNOWN

    def fit(state: int) -> float:
        root, quality = TRIADS[state]
        above = {(it - root) % 12 for it in degrees}
        strays = len(above - {*quality, 10}) + 0.3 * (10 in above)
        return len(above & {*quality}) - strays + 0.5 * (degrees[-1] == root) + 0.2 * (state == before)

    best = max(range(len(TRIADS)), key=fit)
    root, quality = TRIADS[best]
    return best if (root + quality[1]) % 12 in degrees or best == before else UNKNOWN
