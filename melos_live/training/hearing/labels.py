"""A recording with what the ear should find in each of its frames."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.hearing.spectra import HOP, RATE, STEP, Singles
from melos_live.training.hearing.clips import LabelledClip

Flags = NDArray[np.bool_]
_VOWEL_BAND = (300, 2800)  # hertz: above a nasal's murmur, below a fricative's hiss
_NUCLEUS_WITHIN, _VOWEL_WITHIN = 4.0, 8.0  # dB of the syllable's peak
_SHORTEST_SURE = 5  # frames


@dataclass(frozen=True, slots=True)
class Labelled:
    """`onsets` and `nuclei` are seconds: where each syllable starts, and where it reaches its vowel.

    The others have one value a frame. `hertz` is Praat's pitch, and `sure` marks where it can be trusted.
    """

    samples: Singles
    onsets: Floats
    nuclei: Floats
    hertz: Floats
    sure: Flags
    speech: Flags
    vowel: Flags


def label(clip: LabelledClip, hertz: Floats) -> Labelled:
    """Few corpora time their phones, so a vowel is taken to be the loudest part of its syllable."""
    frames = len(clip.samples) // HOP
    samples = (clip.samples[: frames * HOP] / np.abs(clip.samples).max()).astype(np.float32)
    hertz, times = np.pad(hertz, (0, frames))[:frames], np.arange(frames)[:, None] * STEP
    speech = np.asarray(((times >= clip.speech[:, 0]) & (times < clip.speech[:, 1])).any(axis=1))
    strength = _vowel_decibels(samples) - 10 * (hertz == 0) - 100 * ~speech
    # A syllable's first frames may still hold the vowel before it.
    starts = np.minimum(np.round(clip.onsets / STEP).astype(int) + 2, frames - 1)
    vowel, nuclei = np.zeros(frames, bool), []
    for start, following in zip(starts, [*starts[1:], frames], strict=True):
        own = strength[start : max(following - 3, start + 1)]
        nuclei.append((start + np.argmax(own > own.max() - _NUCLEUS_WITHIN)) * STEP)
        vowel[start : start + len(own)] = own > own.max() - _VOWEL_WITHIN
    return Labelled(samples, clip.onsets, np.array(nuclei), hertz, _sure(hertz), speech, vowel)


def _vowel_decibels(samples: Singles) -> Floats:
    from scipy.signal import butter, sosfilt

    band = sosfilt(butter(2, _VOWEL_BAND, "bandpass", fs=RATE, output="sos"), samples)
    powers = (np.roll(band, HOP // 2).reshape(-1, HOP) ** 2).mean(axis=1)
    return np.asarray(10 * np.log10(np.convolve(powers, [0.25, 0.5, 0.25], "same") + 1e-12))


def _sure(hertz: Floats) -> Flags:
    """Praat's errors are short runs cut off by leaps, or lie most of an octave from the rest."""
    if not hertz.any():
        return np.zeros(len(hertz), bool)
    leaps = np.abs(np.diff(hertz)) > 0.12 * np.minimum(hertz[1:], hertz[:-1])
    runs, ratio = np.concatenate(([0], np.cumsum(leaps))), hertz / np.median(hertz[hertz > 0])
    return np.asarray((np.bincount(runs)[runs] >= _SHORTEST_SURE) & (ratio > 0.6) & (ratio < 1.9))
