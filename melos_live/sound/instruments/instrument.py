"""An instrument plays each note of a syllable as a tone that is bent along the contour and then rings on."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.music.melisma import timed_notes
from melos_live.score import Syllable
from melos_live.sound.catalogue import SOUNDS
from melos_live.sound.chords import sing_chord
from melos_live.sound.instruments import tones
from melos_live.sound.shaping import dying_away, fade_in, strength

_WIDEST_BEND = 24.0


@dataclass(frozen=True, slots=True)
class Build:
    """A build says how an instrument sounds. A note takes `attack` seconds to speak, and `longest` to die."""

    tone: Callable[[float, float, int, int], Floats]
    level: float
    attack: float
    longest: float


BUILDS = {
    "pluck": Build(tones.pluck, level=0.18, attack=0.002, longest=5.0),
    "bell": Build(tones.bell, level=0.13, attack=0.001, longest=7.0),
    "pad": Build(tones.pad, level=0.15, attack=0.07, longest=float("inf")),
}


class Instrument:
    """An instrument plays one voice. It keeps no state, and every note is finite, so none can stick."""

    def __init__(self, name: str, rate: int) -> None:
        self._build, self.rate = BUILDS[name], rate
        self.ring = round(SOUNDS[name].ring * rate)

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        """A note sounds the same whatever follows it."""

    def prepare(self, phrase: Sequence[Syllable], language: str, timbre: str | None) -> None:
        """It is quick enough as it goes."""

    def sing(self, syllable: Syllable, language: str = "") -> Floats:
        """The syllable's sound, which rings on after it."""
        return sing_chord(syllable, lambda _, note: self._melisma(note))

    def hold(self, syllable: Syllable, spoken: float) -> tuple[Floats, None]:
        """A key's note, on the key's own pitch. It needs no ending: the mixer lets it ring out."""
        return self._note((syllable.pitch,), syllable.duration, syllable.velocity), None

    def tone(self, pitch: float, velocity: float, count: int) -> Floats:
        """So many samples of a note that is neither bent nor let go."""
        samples = self._build.tone(min(max(pitch, 0.0), 127.0), velocity, count, self.rate)
        samples *= self._build.level * strength(velocity)
        attack = fade_in(round(self._build.attack * self.rate))[:count]
        samples[: len(attack)] *= attack
        return samples

    def _melisma(self, syllable: Syllable) -> Floats:
        if not syllable.notes:
            return self._note(syllable.contour, syllable.duration, syllable.velocity)
        samples = np.zeros(round(syllable.duration * self.rate) + self.ring + 1)
        last = 0
        for start, end, _ in timed_notes(syllable):
            note = self._note(_contour(syllable, start, end), end - start, syllable.velocity)
            part = samples[(first := round(start * self.rate)) :][: len(note)]
            part += note[: len(part)]
            last = first + len(part)
        return samples[:last]

    def _note(self, contour: Sequence[float], seconds: float, velocity: float) -> Floats:
        whole = max(round(seconds * self.rate), 1)
        held = round(min(whole, self._build.longest * self.rate))
        if max(contour) == min(contour):
            samples = self.tone(contour[0], velocity, held + self.ring)
        else:
            # The tone has the pitch at which the note ends, so that its ring needs no bending.
            pitches = np.interp(np.arange(held), np.linspace(0, whole, len(contour)), contour)
            places = np.cumsum(speed_of(pitches - pitches[-1]))
            places += -places[-1] % 1
            end = round(places[-1]) + 1
            tone = self.tone(pitches[-1], velocity, end + self.ring)
            samples = np.concatenate([tones.read_between(tone, places), tone[end:]])
        samples[held:] *= dying_away(self.ring)
        return samples


def _contour(syllable: Syllable, start: float, end: float) -> Sequence[float]:
    """Evenly spaced pitches of the note that lies between these seconds of the syllable."""
    return [syllable.pitch_at(when) for when in np.linspace(start, end - 1e-6, len(syllable.contour))]


def speed_of(bend: Floats | float) -> Floats:
    """How fast a tone is read to sound so many semitones higher."""
    return np.exp2(np.clip(bend, -_WIDEST_BEND, _WIDEST_BEND) / 12)
