"""From planned speech to the notes that are played. Live voices and `plan` share it, and so agree."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import median

from melos_live.live.controls.settings import Settings
from melos_live.music.grid import Grid
from melos_live.score import Syllable


def grid_of(settings: Settings, bpm: float, origin: float = 0.0) -> Grid | None:
    if settings.grid is None or not settings.grid_strength:
        return None
    return Grid(settings.grid, 60 / bpm, settings.grid_strength, origin, settings.meter, settings.swing)


def shifted(pitch: float, settings: Settings) -> float:
    return min(max(pitch + settings.transpose, 0.0), 127.0)


def tuned(syllable: Syllable, settings: Settings) -> Syllable:
    """The syllable under `transpose`, then drawn to the chord or the scale."""
    if settings.transpose:
        contour = tuple(shifted(pitch, settings) for pitch in syllable.contour)
        syllable = replace(syllable, pitch=shifted(syllable.pitch, settings), contour=contour)
    return tuning.snap(syllable, settings.scale_strength) if (tuning := settings.tuning) else syllable


def as_music(
    phrases: Iterable[Sequence[Syllable]], settings: Settings, start: float = 0.0
) -> Iterator[Syllable]:
    """All that a voice does to planned phrases while no control moves, with a bar line at time 0."""
    return placed(phrases, start, settings, grid_of(settings, settings.bpm))


def placed(
    phrases: Iterable[Sequence[Syllable]], start: float, settings: Settings, grid: Grid | None
) -> Iterator[Syllable]:
    """The phrases end to end from `start`, on the scale and the grid."""
    for phrase in phrases:
        for position, syllable in enumerate(phrase):
            duration, pause = (
                grid.fit(phrase[position:], start) if grid else (syllable.duration, syllable.pause)
            )
            yield replace(tuned(syllable, settings), start=start, duration=duration, pause=pause)
            start = start + duration + pause


def length_of(phrase: Sequence[Syllable], start: float, grid: Grid | None) -> float:
    """From the phrase's first onset to the end of its last note, as `placed` would play it."""
    length = pause = 0.0
    for position, syllable in enumerate(phrase):
        length += pause
        duration, pause = (
            grid.fit(phrase[position:], start + length) if grid else (syllable.duration, syllable.pause)
        )
        length += duration
    return length


def moved(pitch: float, centre: float, settings: Settings) -> float:
    """A pitch that no planner made, under the `key` and `range` controls."""
    key = centre if settings.key is None else settings.key
    return min(max(pitch + (key - centre) + (pitch - centre) * (settings.range - 1), 0.0), 127.0)


def transposed(syllable: Syllable, centre: float, settings: Settings) -> Syllable:
    contour = tuple(moved(pitch, centre, settings) for pitch in syllable.contour)
    return replace(syllable, pitch=moved(syllable.pitch, centre, settings), contour=contour)


def adapted(syllable: Syllable, centre: float, settings: Settings) -> Syllable:
    """A ready-made syllable under the controls that need no planner: `tempo`, `key` and `range`."""
    duration, pause = syllable.duration / settings.tempo, syllable.pause / settings.tempo
    return replace(transposed(syllable, centre, settings), duration=duration, pause=pause)


def centre_of(syllables: Sequence[Syllable]) -> float:
    return median(syllable.pitch for syllable in syllables) if syllables else 60.0
