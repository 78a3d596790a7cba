"""A tune is a clip as words see it: a row of notes, with how strong, how long and how final each is."""

from dataclasses import replace
from statistics import median

import numpy as np

from melos_live.contour.units import Floats
from melos_live.music.edits import playable_syllables
from melos_live.music.melisma import timed_notes, with_notes
from melos_live.music.meter import Meter, is_exact
from melos_live.score import Plan, Syllable

_BREATH = 0.4  # Seconds before a clip that ends with no pause goes round.
_FINEST = 12  # Places in a quarter note: sixteenths and triplets.


class Tune:
    """A tune has a wordless syllable for each note. A spoken syllable is one note, and keeps its slide.

    `joined` marks the later notes of the clip's own melismas, and `lyrics` holds its own words. A written
    tune has `places`, in quarter notes from a bar line, with one more for where it starts again.
    """

    def __init__(self, plan: Plan) -> None:
        written = plan.written
        self.notes: list[Syllable] = []
        joined = []
        for syllable in plan.syllables if written else playable_syllables(plan):
            own = [syllable] if syllable.measured or not syllable.notes else _taken_apart(syllable)
            self.notes += own
            joined += [at > 0 for at in range(len(own))]
        if not (written or self.notes[-1].pause):
            self.notes[-1] = replace(self.notes[-1], pause=_BREATH)
        self.joined = np.array(joined)
        self.lyrics = [bare(note.text) for note in self.notes]
        self.pitches = np.array([note.pitch for note in self.notes])
        self.lengths = np.array([note.duration + note.pause for note in self.notes])
        self.usual, self.key = float(np.median(self.lengths)), float(np.median(self.pitches))
        self.meter = Meter.of(written.meter) if written else None
        times = [*(note.start for note in self.notes), self.notes[-1].end + self.notes[-1].pause]
        self.places = np.array([written.quarters_at(time) for time in times]) if written else None
        self.is_exact = self.places is not None and is_exact(self.places)
        self.rests = np.array([it.pause >= 0.45 * self.usual or it.boundary == "major" for it in self.notes])
        self.strengths, self.ends_bars = self._metric()

    def __len__(self) -> int:
        return len(self.notes)

    def quarters_at(self, position: float) -> float:
        """Gives the place of a position that counts in notes, and on through each round of a written tune."""
        assert self.places is not None
        rounds, at = divmod(int(position), len(self))
        sounding = self.notes[at].duration / self.lengths[at] * (self.places[at + 1] - self.places[at])
        return float(rounds * (self.places[-1] - self.places[0]) + self.places[at] + position % 1 * sounding)

    def _metric(self) -> tuple[Floats, Floats]:
        """Gives each note's strength from 0 to 4, and whether 2 bars (0.5) or 4 bars (1) end with it."""
        if self.meter and self.places is not None:
            # Hands are seldom exact, so a note counts as on the nearest sixteenth if that is near.
            near = np.round(self.places * 4) / 4
            places = np.where(abs(self.places - near) < 0.07, near, np.round(self.places * _FINEST) / _FINEST)
            if np.mean(places % 0.5 == 0) >= 0.45:
                bars = (places[1:] - places[0]) / self.meter.quarters
                strengths = np.array([self.meter.strength(place) for place in places[:-1]], dtype=float)
                return strengths, ((bars % 2 == 0) * 0.5 + (bars % 4 == 0) * 0.5)
        usual = median(note.velocity for note in self.notes)
        is_strong = [it.velocity > usual if self.meter else it.accent for it in self.notes]
        return np.where(is_strong, 3.0, 2.0), np.zeros(len(self))


def bare(text: str) -> str:
    """Gives a syllable's letters alone, so that two spellings of a lyric compare equal."""
    return "".join(filter(str.isalnum, text.casefold()))


def _taken_apart(syllable: Syllable) -> list[Syllable]:
    silent = replace(syllable, text="", pause=0.0, boundary="none")
    notes = [
        with_notes(replace(silent, start=syllable.start + start, duration=end - start), [(0.0, pitch)])
        for start, end, pitch in timed_notes(syllable)
    ]
    notes[0] = replace(notes[0], text=syllable.text)
    return [*notes[:-1], replace(notes[-1], pause=syllable.pause, boundary=syllable.boundary)]
