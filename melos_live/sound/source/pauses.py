"""This module makes a recorded pause longer or shorter, and keeps its breath."""

import numpy as np

from melos_live.contour.units import Floats
from melos_live.sound.shaping import fade_in

_BLEND = 0.02
_QUIET = 0.04  # Seconds of the stillest part, from which the sound of the room is taken.


def fitted(pause: Floats, count: int, rate: int) -> Floats:
    """Gives `count` samples that begin and end as the pause does, so that a breath stays by its phrase.

    A shorter pause loses its stillest part. A longer one gains the room's own noise there.
    """
    blend, spare = min(round(_BLEND * rate), count // 3, len(pause) // 3), len(pause) - count
    if not spare or blend < 2:
        return np.pad(pause[:count], (0, max(-spare, 0)))
    if spare > 0:
        at = _stillest(pause, spare + blend)
        return _joined(pause[: at + blend], pause[at + spare :], blend)
    length = min(round(_QUIET * rate), len(pause))
    at = _stillest(pause, length)
    room = _noise_like(pause[at : at + length], 2 * blend - spare)
    at = min(max(at + length // 2, blend), len(pause) - blend)
    return _joined(_joined(pause[:at], room, blend), pause[at:], blend)


def _stillest(sound: Floats, length: int) -> int:
    energy = np.concatenate(([0.0], np.cumsum(sound**2)))
    return int(np.argmin(energy[length:] - energy[:-length]))


def _joined(first: Floats, second: Floats, blend: int) -> Floats:
    rising = fade_in(blend)
    both = first[-blend:] * np.sqrt(1 - rising) + second[:blend] * np.sqrt(rising)
    return np.concatenate((first[:-blend], both, second[blend:]))


def _noise_like(sound: Floats, count: int) -> Floats:
    size = 1 << min(count, 1 << 16).bit_length()
    levels = np.abs(np.fft.rfft(sound * np.hanning(len(sound)), max(size, len(sound))))
    noise = np.fft.irfft(levels * np.exp(2j * np.pi * np.random.default_rng(0).random(len(levels))))
    return np.resize(noise * (sound.std() / max(noise.std(), 1e-12)), count)
