"""Training examples: a few clips in a row, sped up or slowed down, with a label for every frame."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from melos_live.contour.units import Floats
from melos_live.hearing import network
from melos_live.hearing.spectra import HOP, RATE, STEP
from melos_live.training.hearing.labels import Labelled
from melos_live.training.hearing.rooms import record, shouted

UNKNOWN = -1.0
_SPOKEN_SPEEDS = (0.7, 1.4)  # beyond which it is still a voice, but no longer the rhythm of speech
_SHOUTED = 0.15


@dataclass(frozen=True, slots=True)
class FrameExample:
    """`hertz` is 0 where it is not sure. `targets` is (frames, OUTPUTS), each 0, 1 or UNKNOWN."""

    samples: Floats
    hertz: Floats
    targets: Floats


def make_take(clips: list[Labelled], speed: float, random: Generator) -> FrameExample:
    parts = [_part(labelled, speed, random) for labelled in clips]
    samples, hertz, targets = (np.concatenate(column) for column in zip(*parts, strict=True))
    if random.random() < 0.2:  # a recording that starts on a word
        first = int(np.argmax(targets[:, network.SPEECH] > 0))
        samples, hertz, targets = samples[first * HOP :], hertz[first:], targets[first:]
    past = targets[:, network.PAST_ONSET :]
    past[:] = np.vstack((np.zeros((network.HINDSIGHT, past.shape[1])), past))[: len(past)]
    if random.random() < _SHOUTED:
        samples = shouted(samples, random)
    return FrameExample(record(samples, random), hertz, targets)


def empty_room(random: Generator) -> FrameExample:
    frames = 400
    return FrameExample(
        record(np.zeros(frames * HOP), random), np.zeros(frames), np.zeros((frames, network.OUTPUTS))
    )


def _part(clip: Labelled, speed: float, random: Generator) -> tuple[Floats, Floats, Floats]:
    import soxr

    sound = soxr.resample(clip.samples, RATE * speed, RATE) * 10 ** (random.uniform(-6, 0) / 20)
    lead = int(random.exponential(20))
    frames = lead + len(sound) // HOP + network.HINDSIGHT
    samples = np.pad(sound.astype(float), (lead * HOP, (frames - lead) * HOP - len(sound)))
    times = (np.arange(frames) - lead) * STEP * speed

    def moved(values: np.typing.ArrayLike) -> Floats:
        original = np.arange(len(clip.hertz)) * STEP
        return np.asarray(np.interp(times, original, np.asarray(values, float), left=0, right=0))

    def pulses(moments: Floats, start: float, end: float) -> Floats:
        since = (times[:, None] - moments) / speed
        return np.asarray(((since > start) & (since < end)).any(axis=1), float)

    voiced, sure, speech = moved(clip.hertz > 0) > 0.5, moved(clip.sure) > 0.99, moved(clip.speech) > 0.5
    targets = np.zeros((frames, network.OUTPUTS))
    # Where Praat hears a doubtful pitch outside any word, it is as often a breath or the room.
    targets[:, network.VOICED] = np.where(voiced & ~sure & ~speech, UNKNOWN, voiced)
    targets[:, network.ONSET] = pulses(clip.onsets, -0.03, 0.023)
    targets[:, network.NUCLEUS] = pulses(clip.nuclei, 0.0, 0.06)
    targets[:, network.PAST_ONSET] = pulses(clip.onsets, -0.025, 0.025)
    targets[:, [network.SPEECH, network.PAST_SPEECH]] = speech[:, None]
    targets[:, network.PAST_VOWEL] = moved(clip.vowel) > 0.5
    if len(clip.onsets) > 1 and not _SPOKEN_SPEEDS[0] < speed < _SPOKEN_SPEEDS[1]:
        targets[:, [network.ONSET, network.NUCLEUS, network.PAST_ONSET]] = UNKNOWN
    return samples, moved(clip.hertz) * speed * sure, targets
