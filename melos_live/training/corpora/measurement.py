"""Measuring timed syllables in a recording."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from melos_live.contour.dct import midpoints, stylize
from melos_live.contour.units import Floats, to_pitch
from melos_live.formats.audio import audio_blocks
from melos_live.hearing.pitch_track import PitchTrack
from melos_live.hearing.spectra import RATE
from melos_live.training.corpora.timed_words import TimedWord, Times
from melos_live.training.corpora.utterance import (
    DIP,
    DURATION,
    FALL,
    LOUDNESS,
    PAUSE,
    PITCH,
    HeardWord,
    unobserved,
)

_SAMPLES_A_SYLLABLE = midpoints(12)
_FEWEST_VOICED_FRAMES = 3
POWER_STEP = 0.01


def measure_timing(times: Times) -> Floats:
    """Rows of observations with durations and pauses. The last pause is not known."""
    rows = unobserved(len(times))
    starts, ends = np.array(times).reshape(-1, 2).T
    rows[:, DURATION] = np.where(ends > starts, ends - starts, np.nan)
    rows[:-1, PAUSE] = np.maximum(starts[1:] - ends[:-1], 0.0)
    return rows


def measure(times: Times, audio: Path, track: PitchTrack) -> Floats:
    """Rows of observations, without events."""
    return measure_tracks(times, track, _powers(audio))


def measure_tracks(times: Times, track: PitchTrack, powers: Floats) -> Floats:
    """A syllable's pitch is the mean of its voiced frames. `powers` has one for every POWER_STEP."""
    rows = measure_timing(times)
    for row, (start, end) in zip(rows, times, strict=True):
        if (power := powers[round(start / POWER_STEP) : round(end / POWER_STEP)]).any():
            row[LOUDNESS] = 10 * np.log10(power.mean())
        hertz = track.hertz[round(start / track.step) : round(end / track.step)]
        if np.count_nonzero(hertz) >= _FEWEST_VOICED_FRAMES:
            row[[PITCH, FALL, DIP]] = stylize(track.pitch_at(start + (end - start) * _SAMPLES_A_SYLLABLE), 3)
            row[PITCH] = to_pitch(hertz[hertz > 0]).mean()
    return rows


def _powers(audio: Path) -> Floats:
    """The mean square of every `POWER_STEP` of the sound, which is never held whole."""
    size, left, powers = round(POWER_STEP * RATE), np.zeros(0), []
    for block in audio_blocks(audio, RATE):
        sound = np.concatenate([left, block])
        whole, left = np.split(sound, [len(sound) // size * size])
        powers.append((whole.reshape(-1, size) ** 2).mean(axis=1))
    return np.concatenate(powers)


def syllable_times(words: Sequence[TimedWord]) -> Times:
    """A word whose syllables are unknown counts as one here, so that its time is not taken for a pause."""
    return [times for word in words for times in word.syllables or [(word.start, word.end)]]


def heard_words(words: Sequence[TimedWord], rows: Floats) -> list[HeardWord]:
    """Shares out the `rows` measured at `syllable_times`."""
    heard, first = [], 0
    for word in words:
        own = rows[first : first + max(len(word.syllables), 1)]
        first += len(own)
        if not word.syllables:
            own[:, DURATION] = np.nan
        heard.append(HeardWord(word.text, own))
    return heard
