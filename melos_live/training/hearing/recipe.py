"""Rebuilds the hearing model from the aligned English recordings."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.hearing.features import FEATURES, FeatureStream
from melos_live.hearing.network import FORMAT, MODEL_NAME, Weights
from melos_live.hearing.periodicity import BINS, EVIDENCE, Periodicity, bin_of, evidence
from melos_live.hearing.spectra import HOP, REACH, Singles, Spectra
from melos_live.training.hearing import fitting
from melos_live.training.hearing.clips import FIRST_TUNING_CLIP, SPEAKERS
from melos_live.training.hearing.rooms import fundamental
from melos_live.training.hearing.takes import FrameExample, Labelled, empty_room, label, make_take
from melos_live.training.workers import Progress, in_parallel, quietly

_PITCH_TAKES, _PITCH_STEPS, _PITCH_HIDDEN = 900, 10_000, 24
_TAKES, _STEPS, _HIDDEN = 4500, 11_000, 128
_STREAMS, _LENGTH = 48, 64


def build_hearing(corpora: Path, models: Path, progress: Progress = quietly) -> None:
    """Needs pyworld and praat-parselmouth for the pitch labels."""
    random = np.random.default_rng(0)
    speakers = [
        list(in_parallel(label, _paths(corpora, name), f"Labelling {name}", progress)) for name in SPEAKERS
    ]
    pitch = fit_pitch(speakers, random, progress)
    inputs, targets = gather(speakers, pitch, random, progress)
    weights: dict[str, Any] = {**pitch, **fit_recurrent(inputs, targets, random, progress)}
    with replacing(models / MODEL_NAME) as draft:
        np.savez_compressed(draft, format=FORMAT, **weights)


def _paths(corpora: Path, speaker: str) -> list[Path]:
    folder = corpora / "english" / speaker
    paths = [path for path in sorted(folder.glob("*.opus")) if path.stem < FIRST_TUNING_CLIP]
    paths = [path for path in paths if path.with_suffix(".TextGrid").exists()]
    if not paths:
        raise InputError(f"There are no aligned recordings in {folder}. Name the folder of the corpora.")
    return paths


def _take(speakers: list[list[Labelled]], random: Generator, wide: float, clips: int) -> FrameExample:
    """A share `wide` of the takes is transposed far enough to stand for basses, children and sopranos."""
    speaker = speakers[random.choice(len(speakers), p=[0.3, 0.4, 0.3])]  # the one man counts for more
    slowest, fastest = (0.5, 3.5) if random.random() < wide else (0.74, 1.25)
    speed = float(np.exp(random.uniform(np.log(slowest), np.log(fastest))))
    return make_take([speaker[index] for index in random.integers(len(speaker), size=clips)], speed, random)


def fit_pitch(speakers: list[list[Labelled]], random: Generator, progress: Progress) -> Weights:
    all_curves, all_bins = [], []
    for _ in _counted(_PITCH_TAKES, "Gathering pitches", progress):
        take = _take(speakers, random, wide=0.5, clips=1)
        pure = take.hertz.any() and random.random() < 0.12
        samples = fundamental(take.samples, np.median(take.hertz[take.hertz > 0])) if pure else take.samples
        bins = bin_of(np.maximum(take.hertz, 1.0))
        usable = (bins >= 0) & (bins < BINS - 1)
        all_curves.append(_curves(samples)[usable])
        all_bins.append(bins[usable])
    curves, bins = np.concatenate(all_curves), np.concatenate(all_bins)
    weights = fitting.new_pitch_weights(random, EVIDENCE, _PITCH_HIDDEN)
    adam = fitting.Adam(weights, 0.02, _PITCH_STEPS)
    for _ in _counted(_PITCH_STEPS, "Learning pitch", progress):
        batch = random.integers(len(bins), size=48)
        wanted = np.exp(-((np.arange(BINS) - bins[batch, None]) ** 2)).astype(np.float32)
        wanted /= wanted.sum(axis=1, keepdims=True)
        adam.descend(fitting.pitch_gradients(weights, evidence(curves[batch]), wanted))
    return weights


def _curves(samples: Floats) -> Singles:
    spectra, periodicity, curves = Spectra(), Periodicity(), []
    for power in spectra.push(np.pad(samples, (0, REACH - HOP))):
        periodicity.measure(power, spectra.noise)
        curves.append(periodicity.curves.copy())
    return np.array(curves)


def gather(
    speakers: list[list[Labelled]], pitch: Weights, random: Generator, progress: Progress
) -> tuple[Singles, Singles]:
    """The inputs and targets of all takes, end to end."""
    inputs, targets = [], []
    for index in _counted(_TAKES, "Gathering syllables", progress):
        take = _take(speakers, random, wide=0.12, clips=1 + index % 3) if index % 20 else empty_room(random)
        features = FeatureStream(pitch).push(np.pad(take.samples, (0, REACH - HOP)))
        inputs.append(np.array([frame.inputs for frame in features]))
        targets.append(take.targets.astype(np.float32))
    return np.concatenate(inputs), np.concatenate(targets)


def fit_recurrent(inputs: Singles, targets: Singles, random: Generator, progress: Progress) -> Weights:
    """Several streams run through the takes side by side and keep their state, as a long session does."""
    weights = fitting.new_recurrent_weights(random, FEATURES, _HIDDEN)
    adam = fitting.Adam(weights, 0.005, _STEPS, decay=0.05)
    places = random.integers(len(inputs), size=_STREAMS)
    state = np.zeros((_STREAMS, _HIDDEN), np.float32)
    for _ in _counted(_STEPS, "Learning syllables", progress):
        fresh = random.random(_STREAMS) < 0.05
        places[fresh], state[fresh] = random.integers(len(inputs), size=fresh.sum()), 0.0
        frames = (places + np.arange(_LENGTH)[:, None]) % len(inputs)
        gradients, state = fitting.recurrent_gradients(weights, inputs[frames], targets[frames], state)
        adam.descend(gradients)
        places += _LENGTH
    return weights


def _counted(total: int, task: str, progress: Progress) -> Iterator[int]:
    for index in range(total):
        yield index
        progress(task, index + 1, total)
