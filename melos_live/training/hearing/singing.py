"""Held notes, made by repeating one period of a real vowel."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from melos_live.contour.units import Floats
from melos_live.hearing.spectra import HOP, RATE, STEP
from melos_live.training.hearing.labels import Labelled
from melos_live.training.hearing.rooms import wander

_MARGIN = 3  # frames of sure pitch on either side of the period
_FLAGS = ("sure", "speech", "vowel")


def with_held_vowels(clip: Labelled, random: Generator) -> Labelled:
    """The same words, with up to three vowels drawn out."""
    places = _steady_frames(clip)
    count = min(len(places), int(random.integers(1, 4)))
    for frame in np.unique(random.choice(places, count))[::-1].tolist():
        frames = round(np.exp(random.uniform(np.log(15), np.log(200))))
        sound, hertz = _held(clip, frame, frames, random)
        clip = replace(
            clip,
            samples=np.insert(clip.samples, frame * HOP, sound),
            onsets=clip.onsets + frames * STEP * (clip.onsets > frame * STEP),
            nuclei=clip.nuclei + frames * STEP * (clip.nuclei > frame * STEP),
            hertz=np.insert(clip.hertz, frame, hertz),
            **{name: np.insert(getattr(clip, name), frame, [True] * frames) for name in _FLAGS},
        )
    return clip


def lone_note(clip: Labelled, random: Generator) -> Labelled:
    """One of the clip's vowels, sung by itself between silences. A clip with none comes back as it is."""
    if not len(places := _steady_frames(clip)):
        return clip
    frames, rest = round(np.exp(random.uniform(np.log(40), np.log(450)))), 15
    sound, hertz = _held(clip, int(random.choice(places)), frames, random)
    attack, release = np.exp(random.uniform(np.log(0.005), np.log(0.2), 2))
    times = np.arange(len(sound)) / RATE
    sound *= np.minimum(np.minimum(times / attack, times[::-1] / release), 1) / np.abs(sound).max()
    start, sounding = np.array([rest * STEP]), np.pad(np.ones(frames, bool), rest)
    samples = np.pad(sound, rest * HOP).astype(np.float32)
    return Labelled(samples, start, start + 2 * STEP, np.pad(hertz, rest), sounding, sounding, sounding)


def _steady_frames(clip: Labelled) -> np.typing.NDArray[np.intp]:
    usable = np.convolve(clip.sure & clip.vowel, np.ones(2 * _MARGIN + 1), "same")
    return np.flatnonzero(usable > 2 * _MARGIN)


def _held(clip: Labelled, frame: int, frames: int, random: Generator) -> tuple[Floats, Floats]:
    """A sound that fits into the clip at `frame` with no click, and its pitch at each frame."""
    length = frames * HOP
    times = np.arange(length) / RATE
    inside = np.minimum(np.minimum(times / random.uniform(0.03, 0.4), times[::-1] / 0.05), 1)
    cycle = 2 * np.pi * np.cumsum(random.uniform(3.5, 7.5) * (1 + 0.05 * wander(length, 2, random))) / RATE
    vibrato = random.random() < 0.75
    semitones = vibrato * random.uniform(0.1, 1.3) * np.sin(cycle)
    semitones += random.exponential(0.3) * wander(length, 1.5, random)
    semitones += random.exponential(0.04) * wander(length, 60, random)
    decibels = vibrato * random.uniform(0, 3.5) * np.sin(cycle + random.uniform(0, 2 * np.pi))
    decibels += random.uniform(0, 3) * wander(length, 1.2, random)
    decibels += random.exponential(0.2) * wander(length, 60, random)

    hertz = clip.hertz[frame] * 2 ** (inside * semitones / 12)
    turns = np.cumsum(hertz) / RATE
    whole = round(turns[-1]) / turns[-1]
    phase, period = turns * whole % 1, RATE / clip.hertz[frame]
    # The period after the cut fades into the one before it, so that its two ends meet.
    near = clip.samples[(frame - _MARGIN) * HOP : (frame + _MARGIN) * HOP]
    after, before = (
        np.interp(_MARGIN * HOP + (phase - back) * period, np.arange(len(near)), near) for back in (0, 1)
    )
    sound = (1 - phase) * after + phase * before
    # An echo stands for fixed formants, through which each harmonic swells and fades as the pitch moves.
    sound += inside * random.uniform(-0.6, 0.6) * np.roll(sound, random.integers(8, 80))
    return sound * 10 ** (inside * decibels / 20), hertz[::HOP] * whole
