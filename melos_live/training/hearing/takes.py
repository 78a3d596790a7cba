"""Training examples: a few clips in a row, sped up or slowed down, with a label for every frame."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator

from melos_live.contour.units import Floats
from melos_live.hearing import network
from melos_live.hearing.pitch_track import track_pitch
from melos_live.hearing.spectra import HOP, RATE, STEP
from melos_live.training.hearing.clips import LabelledClip, adapted_praat_pitch, read_clip
from melos_live.training.hearing.rooms import record

UNKNOWN = -1.0


@dataclass(frozen=True, slots=True)
class Labelled:
    """`hertz` is Praat's pitch, and `sure` marks the frames where WORLD agrees with it."""

    clip: LabelledClip
    hertz: Floats
    sure: Floats


@dataclass(frozen=True, slots=True)
class FrameExample:
    """`hertz` is 0 where it is not sure. `targets` is (frames, OUTPUTS), each 0, 1 or UNKNOWN."""

    samples: Floats
    hertz: Floats
    targets: Floats


def label(path: Path) -> Labelled:
    clip = read_clip(path)
    hertz = adapted_praat_pitch(clip.samples)
    second = np.resize(track_pitch(clip.samples, RATE).hertz, len(hertz))
    return Labelled(clip, hertz, (np.abs(second - hertz) < 0.05 * hertz).astype(np.float64))


def make_take(clips: list[Labelled], speed: float, random: Generator) -> FrameExample:
    parts = [_part(labelled, speed, random) for labelled in clips]
    samples, hertz, targets = (np.concatenate(column) for column in zip(*parts, strict=True))
    if random.random() < 0.2:  # a recording that starts on a word
        first = int(np.argmax(targets[:, network.SPEECH] > 0))
        samples, hertz, targets = samples[first * HOP :], hertz[first:], targets[first:]
    past = targets[:, network.PAST_ONSET :]
    past[:] = np.vstack((np.zeros((network.HINDSIGHT, past.shape[1])), past[: -network.HINDSIGHT]))
    if not 0.72 < speed < 1.35:  # still a voice, but no longer the rhythm of speech
        targets[:, [network.ONSET, network.PAST_ONSET]] = UNKNOWN
    return FrameExample(record(samples, random), hertz, targets)


def empty_room(random: Generator) -> FrameExample:
    frames = 500
    return FrameExample(
        record(np.zeros(frames * HOP), random), np.zeros(frames), np.zeros((frames, network.OUTPUTS))
    )


def _part(labelled: Labelled, speed: float, random: Generator) -> tuple[Floats, Floats, Floats]:
    import soxr

    clip = labelled.clip
    sound = soxr.resample(clip.samples, RATE * speed, RATE) * 10 ** (random.uniform(-6, 0) / 20)
    lead = int(random.exponential(25))
    frames = lead + len(sound) // HOP + 1
    samples = np.pad(sound, (lead * HOP, (frames - lead) * HOP - len(sound)))
    times = (np.arange(frames) - lead) * STEP * speed
    original = np.arange(len(labelled.hertz)) * STEP

    voiced = np.interp(times, original, labelled.hertz > 0, left=0, right=0) > 0.5
    sure = np.interp(times, original, labelled.sure, left=0, right=0) > 0.99
    speech, vowel = _inside(times, clip.words), _inside(times, clip.vowels)
    since = (times[:, None] - clip.onsets) / speed
    targets = np.zeros((frames, network.OUTPUTS))
    # Where Praat alone hears a pitch outside any word, it is as often a breath or the room.
    targets[:, network.VOICED] = np.where(voiced & ~sure & ~speech, UNKNOWN, voiced)
    targets[:, network.ONSET] = ((since > -0.03) & (since < 0.023)).any(axis=1)
    targets[:, network.PAST_ONSET] = (np.abs(since) < 0.025).any(axis=1)
    targets[:, [network.SPEECH, network.PAST_SPEECH]] = speech[:, None]
    targets[:, [network.VOWEL, network.PAST_VOWEL]] = vowel[:, None]
    return samples, np.interp(times, original, labelled.hertz) * speed * sure, targets


def _inside(times: Floats, spans: Floats) -> np.typing.NDArray[np.bool_]:
    return np.asarray(((times[:, None] >= spans[:, 0]) & (times[:, None] < spans[:, 1])).any(axis=1))
