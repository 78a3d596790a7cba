"""Planned speech becomes notes here. Live voices and offline rendering share this code, and so agree."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

from melos_live.live.controls.settings import Settings
from melos_live.music.grid import Grid
from melos_live.music.harmony.progression import notes_over
from melos_live.music.melisma import with_pitches
from melos_live.score import Note, Syllable


@dataclass(frozen=True, slots=True)
class Basis:
    """A basis holds the controls under which syllables were made, so that they can follow them unplanned.

    `own_key` is what `key auto` stood for.
    """

    key: float | None = None
    own_key: float = 60.0
    tempo: float = 1.0
    range: float = 1.0

    @classmethod
    def of(cls, syllables: Sequence[Syllable]) -> "Basis":
        """Gives the basis of ready-made syllables, whose key is their median pitch."""
        return cls(own_key=median(syllable.pitch for syllable in syllables))

    @classmethod
    def under(cls, settings: Settings, own_key: float) -> "Basis":
        return cls(settings.key_in_compass(own_key), own_key, settings.tempo, settings.range)

    def adapt(self, syllables: Sequence[Syllable], settings: Settings) -> Sequence[Syllable]:
        """Moves the syllables by as much as `key`, `range` and `tempo` have moved since."""
        key = settings.key_in_compass(self.own_key)
        if (key, settings.tempo, settings.range) == (self.key, self.tempo, self.range):
            return syllables
        return [self._adapt_syllable(syllable, settings) for syllable in syllables]

    def adapt_pitch(self, pitch: float, settings: Settings) -> float:
        then, now = self.key or self.own_key, settings.key_in_compass(self.own_key) or self.own_key
        widening = settings.range / self.range if self.range else 1.0
        return _within_midi(pitch + (now - then) + (pitch - then) * (widening - 1))

    def _adapt_syllable(self, syllable: Syllable, settings: Settings) -> Syllable:
        pitches, flattened = (syllable.pitch, *syllable.contour), syllable.flattened
        pitches += tuple(note.pitch for note in syllable.notes)
        if self.range and not settings.range:
            flattened = tuple((pitch - (self.key or self.own_key)) / self.range for pitch in pitches)
        elif flattened and not self.range:
            pitches = tuple(it + settings.range * rise for it, rise in zip(pitches, flattened, strict=False))
        pitch, *others = (self.adapt_pitch(pitch, settings) for pitch in pitches)
        points, times = (
            len(syllable.contour),
            (syllable.duration, syllable.pause, syllable.vowel, syllable.lead),
        )
        duration, pause, vowel, lead = (it * self.tempo / settings.tempo for it in times)
        return replace(
            syllable,
            duration=duration,
            pause=pause,
            vowel=vowel,
            lead=lead,
            pitch=pitch,
            contour=tuple(others[:points]),
            notes=tuple(
                Note(note.place, it) for note, it in zip(syllable.notes, others[points:], strict=False)
            ),
            chord=tuple(self.adapt_pitch(it, settings) for it in syllable.chord),
            flattened=flattened,
        )


def grid_of(settings: Settings, bpm: float, origin: float = 0.0) -> Grid | None:
    """Under a progression even a free rhythm has bars, so it gets a grid that draws nothing."""
    meter = settings.time_signature
    if settings.grid is None or not settings.grid_strength:
        return Grid(meter.steps(1), 60 / bpm, 0.0, origin, meter) if settings.progression else None
    return Grid(meter.steps(settings.grid), 60 / bpm, settings.grid_strength, origin, meter, settings.swing)


def apply_transpose(pitch: float, settings: Settings) -> float:
    return _within_midi(pitch + settings.transpose)


def apply_tuning(syllable: Syllable, settings: Settings) -> Syllable:
    """Transposes the syllable, draws it to the chord or the scale, and holds it in the compass."""
    if settings.transpose:
        syllable = with_pitches(syllable, lambda pitch: apply_transpose(pitch, settings))
    if tuning := settings.tuning:
        syllable = tuning.snap(syllable, settings.scale_strength)
    return settings.compass.hold(syllable, tuning) if settings.compass else syllable


def under_progression(settings: Settings, quarters: float, syllable: Syllable | None = None) -> Settings:
    """Gives the settings with the notes of the progression, so far from bar 1, for their scale.

    With a scale, a light syllable away from the strong beats may pass between the notes of the chord.
    """
    progression, meter = settings.progression, settings.time_signature
    if settings.melody or not (progression and (chord := progression.at(quarters / meter.quarters))):
        return settings
    is_light = syllable is not None and not (syllable.accent or syllable.boundary == "major")
    passing = is_light and meter.strength(round(quarters, 3) % meter.quarters) < 3
    return replace(settings, scale=notes_over(chord, settings.scale, passing))


def arrange_phrases(
    phrases: Iterable[Sequence[Syllable]], start: float, settings: Settings, grid: Grid | None
) -> Iterator[Syllable]:
    """Lays the phrases end to end from `start`, on the scale and the grid."""
    for phrase in phrases:
        for position, syllable in enumerate(phrase):
            duration, pause = _duration_and_pause(phrase[position:], start, grid)
            here = settings
            if grid and settings.progression:
                here = under_progression(settings, (start - grid.origin) / grid.beat, syllable)
            yield replace(apply_tuning(syllable, here), start=start, duration=duration, pause=pause)
            start = start + duration + pause


def phrase_length(phrase: Sequence[Syllable], start: float, grid: Grid | None) -> float:
    """Gives the seconds from the phrase's first onset to the end of its last note, once it is arranged."""
    length = pause = 0.0
    for position in range(len(phrase)):
        length += pause
        duration, pause = _duration_and_pause(phrase[position:], start + length, grid)
        length += duration
    return length


def _duration_and_pause(rest: Sequence[Syllable], start: float, grid: Grid | None) -> tuple[float, float]:
    return grid.fit(rest, start) if grid else (rest[0].duration, rest[0].pause)


def _within_midi(pitch: float) -> float:
    return min(max(pitch, 0.0), 127.0)
