"""These functions turn spectra, one for each `hop` of samples, into a voice's tone and into its noise."""

from functools import cache

import numpy as np

from melos_live.contour.units import Floats

_MOST_HARMONICS = 128
_NOISE_FRAMES = 509  # Five seconds, after which breath repeats unnoticed.
# All cycles share their phases, so that they fade into each other without cancelling. Spread phases keep the
# peaks low, and take the buzz out of a deep voice.
_PHASES = np.exp(0.35j * np.arange(1, _MOST_HARMONICS + 1) ** 1.5).astype(np.complex64)


def tone(amplitudes: Floats, frequencies: Floats, highest: float, phase: Floats) -> Floats:
    """Harmonics under these (frames, bins) amplitudes, with the power that each frame has.

    `frequencies`, one a frame, and the `highest` are in cycles a sample.
    `phase` is in cycles, and has the shape (frames - 1, hop).
    """
    frames, bins = amplitudes.shape
    count = int(np.clip(highest / frequencies.min(), 1, _MOST_HARMONICS))
    places = frequencies[:, None] * np.arange(1, count + 1)
    rows = np.arange(frames)[:, None]
    harmonics = amplitudes[rows, np.minimum(np.round(places * 2 * (bins - 1)), bins - 1).astype(np.intp)]
    harmonics[places > 0.45] = 0
    # The tune is the point, so the fundamental is never weaker than a formant.
    harmonics[:, 0] = harmonics.max(axis=1) * 1.15 + 1e-9
    size = max(256, 1 << (8 * count - 1).bit_length())
    harmonics *= (np.linalg.norm(amplitudes, axis=1) / np.linalg.norm(harmonics, axis=1))[:, None]
    spectra = np.zeros((frames, size // 2 + 1), np.complex64)
    spectra[:, 1 : count + 1] = harmonics * (_PHASES[:count] * (size / 2**0.5))
    cycles = np.fft.irfft(spectra)
    slopes = (np.roll(cycles, -1, axis=1) - cycles).ravel()
    place = phase * size
    left = place.astype(np.intp)
    between = (place - left).astype(np.float32)
    left = (left & (size - 1)) + rows[:-1] * size
    now, following = (cycles.ravel()[at] + slopes[at] * between for at in (left, left + size))
    return (now + (following - now) * np.linspace(0, 1, phase.shape[1], False, dtype=np.float32)).ravel()


def noise(amplitudes: Floats, first: int) -> Floats:
    """Noise under these (frames, hop + 1) amplitudes. Each `first` gives another."""
    frames, hop = len(amplitudes), amplitudes.shape[1] - 1
    white, window = _white(hop)
    pieces = np.fft.irfft(amplitudes * white[(first + np.arange(frames)) % _NOISE_FRAMES]) * window
    return (pieces[:-1, hop:] + pieces[1:, :hop]).ravel()


@cache
def _white(hop: int) -> tuple[np.ndarray, np.ndarray]:
    """Spectra of unit power in each bin, and a window whose overlapping halves keep that power."""
    turns = np.random.default_rng(0).random((_NOISE_FRAMES, hop + 1), dtype=np.float32) * (2 * np.pi)
    window = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)) * hop * 2**0.5
    return np.cos(turns) + 1j * np.sin(turns), window.astype(np.float32)
