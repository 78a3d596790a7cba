"""Rebuilds the hearing model from real speech in five languages."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

from melos_live.contour.units import Floats
from melos_live.formats.atomic import replacing
from melos_live.hearing.features import FEATURES, FeatureStream
from melos_live.hearing.network import FORMAT, MODEL_NAME, Weights
from melos_live.hearing.periodicity import BINS, EVIDENCE, Periodicity, bin_of, evidence
from melos_live.hearing.spectra import HOP, REACH, Singles, Spectra
from melos_live.training.corpora.cache import Cache
from melos_live.training.hearing import fitting
from melos_live.training.hearing.rooms import fundamental
from melos_live.training.hearing.singing import lone_note, with_held_vowels
from melos_live.training.hearing.speakers import Speakers, read_speakers
from melos_live.training.hearing.takes import FrameExample, empty_room, make_take
from melos_live.training.workers import Progress, quietly

_PITCH_TAKES, _PITCH_STEPS, _PITCH_HIDDEN = 600, 5000, 24
_TAKES, _STEPS, _HIDDEN = 6000, 14_000, 128
_STREAMS, _LENGTH = 64, 48
_EMPTY, _LONE_NOTES, _HELD_VOWELS, _PURE = 0.08, 0.07, 0.08, 0.2  # shares of the takes


def build_hearing(data: Path, models: Path, progress: Progress = quietly, cache: Cache | None = None) -> None:
    """Needs praat-parselmouth for the pitch labels."""
    speakers = read_speakers(data, cache or Cache(), progress)
    pitch = fit_pitch(speakers, np.random.default_rng(0), progress)
    takes = gather(speakers, pitch, np.random.default_rng(1), progress)
    weights: dict[str, Any] = {**pitch, **fit_recurrent(takes, np.random.default_rng(2), progress)}
    with replacing(models / MODEL_NAME) as draft:
        np.savez_compressed(draft, format=FORMAT, **weights)


def _take(speakers: Speakers, random: Generator, wide: float, count: int) -> FrameExample:
    """A share `wide` of the takes is transposed far enough to stand for basses, children and sopranos."""
    clips, kind = speakers.draw(count, random), random.random()
    if kind < _LONE_NOTES:
        clips, wide = [lone_note(clip, random) for clip in clips], 0.6
    elif kind < _LONE_NOTES + _HELD_VOWELS:
        clips = [with_held_vowels(clip, random) for clip in clips]
    slowest, fastest = (0.5, 5.0) if random.random() < wide else (0.78, 1.32)
    return make_take(clips, float(np.exp(random.uniform(np.log(slowest), np.log(fastest)))), random)


def fit_pitch(speakers: Speakers, random: Generator, progress: Progress) -> Weights:
    all_curves, all_bins = [], []
    for _ in _counted(_PITCH_TAKES, "Gathering pitches", progress):
        take = _take(speakers, random, wide=0.5, count=1)
        pure = take.hertz.any() and random.random() < _PURE
        samples = fundamental(take.samples, np.median(take.hertz[take.hertz > 0])) if pure else take.samples
        bins = bin_of(np.maximum(take.hertz, 1.0))
        usable = (bins >= 0) & (bins < BINS - 1)
        all_curves.append(_curves(samples)[usable])
        all_bins.append(bins[usable])
    curves, bins = np.concatenate(all_curves), np.concatenate(all_bins)
    weights = fitting.new_pitch_weights(random, EVIDENCE, _PITCH_HIDDEN)
    optimizer = fitting.Soap(weights, 0.02, _PITCH_STEPS)
    # Few frames are as high as a soprano's, so rare pitches are drawn more often than they come.
    chances = np.bincount(bins.astype(int))[bins.astype(int)] ** -0.5
    batches = random.choice(len(bins), (_PITCH_STEPS, 48), p=chances / chances.sum())
    for step in _counted(_PITCH_STEPS, "Learning pitch", progress):
        batch = batches[step]
        wanted = np.exp(-((np.arange(BINS) - bins[batch, None]) ** 2)).astype(np.float32)
        wanted /= wanted.sum(axis=1, keepdims=True)
        optimizer.descend(fitting.pitch_gradients(weights, evidence(curves[batch]), wanted))
    return weights


def _curves(samples: Floats) -> Singles:
    spectra, periodicity, curves = Spectra(), Periodicity(), []
    for power in spectra.push(np.pad(samples, (0, REACH - HOP))):
        periodicity.measure(power, spectra.noise)
        curves.append(periodicity.curves.copy())
    return np.array(curves)


def gather(
    speakers: Speakers, pitch: Weights, random: Generator, progress: Progress
) -> list[tuple[Singles, Singles]]:
    """The inputs and targets of each take."""
    takes = []
    for index in _counted(_TAKES, "Gathering syllables", progress):
        empty = random.random() < _EMPTY
        take = empty_room(random) if empty else _take(speakers, random, wide=0.1, count=1 + index % 2)
        frames = FeatureStream(pitch).push(np.pad(take.samples, (0, REACH - HOP)))
        takes.append((np.array([frame.inputs for frame in frames]), take.targets.astype(np.float32)))
    return takes


def fit_recurrent(takes: list[tuple[Singles, Singles]], random: Generator, progress: Progress) -> Weights:
    """Several streams run through the takes side by side and keep their state, as a long session does."""
    inputs, targets = (np.concatenate(column) for column in zip(*takes, strict=True))
    starts = np.cumsum([0] + [len(own) for own, _ in takes[:-1]])
    weights = fitting.new_recurrent_weights(random, FEATURES, _HIDDEN)
    optimizer = fitting.Soap(weights, 0.005, _STEPS, decay=0.1)
    places = random.integers(len(inputs), size=_STREAMS)
    state = np.zeros((_STREAMS, _HIDDEN), np.float32)
    for _ in _counted(_STEPS, "Learning syllables", progress):
        fresh = random.random(_STREAMS) < 0.04
        places[fresh], state[fresh] = random.choice(starts, fresh.sum()), 0.0
        frames = (places + np.arange(_LENGTH)[:, None]) % len(inputs)
        gradients, state = fitting.recurrent_gradients(weights, inputs[frames], targets[frames], state)
        optimizer.descend(gradients)
        places += _LENGTH
    return weights


def _counted(total: int, task: str, progress: Progress) -> Iterator[int]:
    for index in range(total):
        yield index
        progress(task, index + 1, total)
