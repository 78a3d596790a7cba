"""Measures the pitch of a recording, with none of the product's code, and holds it against a plan."""

import numpy as np
import soundfile

from melos_live import plan
from tests.hearing.voices import babble
from tests.patches.bench import SENTENCE

STEP = 0.01
# High, slow and wide, so that a short window measures it and a wrong tune is far off.
MANNER = {"key": 64, "range": 2, "tempo": 0.6, "variation": 0, "seed": 1}
OPTIONS = [word for name, value in MANNER.items() for word in (f"--{name}", value)]


def track(path, channel=0):
    """A MIDI pitch every 10 ms from the normalised difference function, or NaN where none is heard."""
    sound, rate = soundfile.read(path, always_2d=True)
    sound, window, longest = sound[:, channel], round(0.02 * rate), round(rate / 50)
    pitches = []
    for start in range(0, len(sound) - window - longest, round(STEP * rate)):
        frame = sound[start : start + window + longest]
        pitches.append(_pitch(frame, window, rate) if frame[:window].std() > 0.003 else np.nan)
    return np.array(pitches)


def planned():
    """The plan's pitch every 10 ms, or NaN in a pause."""
    reading = plan(SENTENCE, lang="fr", **MANNER)
    times = np.arange(0, reading.syllables[-1].end, STEP)
    pitches = np.full(len(times), np.nan)
    for syllable in reading.syllables:
        inside = (syllable.start <= times) & (times < syllable.end)
        pitches[inside] = [syllable.pitch_at(time - syllable.start) for time in times[inside]]
    return pitches


def assert_follows_the_plan(path):
    heard, wanted = (pitches[~np.isnan(pitches)] for pitches in (track(path), planned()))
    assert len(heard) > len(wanted) / 2
    distance = _distance(heard, wanted)
    print(f"{distance:.3f} semitones from the plan")
    assert distance < 0.15 < _distance(heard + 1, wanted), "a semitone's error has to be noticed"


def assert_sounds_and_ends(path):
    sound, rate = soundfile.read(path)
    assert 0.02 < np.abs(sound).max() < 1
    assert np.abs(sound[-rate // 20 :]).max() < 1e-3


def assert_sings_a_living_voice(bench, patch, path):
    soundfile.write(path, babble(key=220)[0], 16000)
    patch.record()
    bench.start_engine("--microphone", "main", "--microphone-file", path).osc.wait("/melos/main/rest")
    take = patch.recording()
    assert_sounds_and_ends(take)
    assert abs(np.nanmedian(track(take)) - 57) < 2


def _pitch(frame, window, rate):
    energy = np.convolve(frame**2, np.ones(window), "valid")
    difference = energy[0] + energy - 2 * np.correlate(frame, frame[:window], "valid")
    normal = difference[1:] * np.arange(1, len(difference)) / np.maximum(np.cumsum(difference[1:]), 1e-12)
    dips = np.flatnonzero((normal[1:-1] < 0.2) & (normal[1:-1] <= np.minimum(normal[:-2], normal[2:]))) + 2
    if not len(dips):
        return np.nan
    before, at, after = difference[dips[0] - 1 : dips[0] + 2]
    period = dips[0] + (before - after) / (2 * (before - 2 * at + after))
    return 69 + 12 * np.log2(rate / period / 440)


def _distance(heard, wanted):
    """Semitones a frame along the best time warp: a busy machine stretches a recording unevenly."""
    costs = np.minimum(np.abs(heard[:, None] - wanted), 3).tolist()
    above = [0.0] + [np.inf] * len(wanted)
    for row in costs:
        totals = [np.inf]
        for column, cost in enumerate(row):
            totals.append(cost + min(above[column], above[column + 1], totals[-1]))
        above = totals
    return above[-1] / max(len(heard), len(wanted))


def assert_sounds_on_the_right(take):
    left, right = np.abs(soundfile.read(take)[0]).max(axis=0)
    assert right > 0.02 and left < right / 50
