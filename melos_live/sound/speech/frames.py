"""This module measures the timbre of eSpeak's voice at chosen instants, as the WORLD vocoder takes it."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.hearing.world import load_world
from melos_live.sound.speech.phones import RenderedSyllable
from melos_live.text.phonetics.phones import CLASSES, is_voiced

FRAME = 0.005
_FFT_SIZE = 1024
_MARGIN = 0.1
# Lowest, usual and highest. At this FFT size, CheapTrick takes anything under 65 Hz for noise.
_ESPEAK_HERTZ = (66.0, 95.0, 160.0)
# WORLD's window is three periods long. For noise, this gives one short enough to keep a burst sharp.
_NOISE_HERTZ = 220.0
_SONOROUS, _BUZZING, _VOICELESS = range(3)


def timbre(utterance: RenderedSyllable, times: Floats) -> tuple[Floats, Floats]:
    """Spectral envelope and aperiodicity, both (times, frequencies).

    The formants stay eSpeak's in every key: raised with the pitch, they made the words harder to understand.
    """
    world, rate = load_world(), utterance.rendering.rate
    # A held vowel asks for the same instants many times over.
    steps, repeats = np.unique(np.round(np.maximum(times, 0) * 2 / FRAME), return_inverse=True)
    instants = steps * FRAME / 2
    phones = np.searchsorted(utterance.edges[1:-1], instants, side="right")
    sources = np.array([_source(phone) for phone in utterance.phones])[phones]
    # Only the part of the phrase around it is analysed.
    first = round(max(instants[0] - _MARGIN, 0) * rate)
    samples = np.pad(
        utterance.rendering.samples[first : round((instants[-1] + _MARGIN) * rate)], (0, rate // 10)
    )
    instants = instants - first / rate
    hertz = np.where(sources == _VOICELESS, _NOISE_HERTZ, _own_pitch(samples, rate, instants))
    envelope = world.cheaptrick(samples, hertz, instants, rate, fft_size=_FFT_SIZE)
    return np.ascontiguousarray(envelope[repeats]), _aperiodicities(rate)[sources[repeats]]


def _source(phone: str) -> int:
    if not is_voiced(phone):
        return _VOICELESS
    return _BUZZING if CLASSES[phone] in ("fricative", "affricate", "plosive") else _SONOROUS


def _own_pitch(samples: Floats, rate: int, instants: Floats) -> Floats:
    lowest, usual, highest = _ESPEAK_HERTZ
    hertz, times = load_world().dio(samples, rate, lowest, highest, frame_period=10.0, speed=10)
    voiced: NDArray[np.bool_] = hertz > 0
    return (
        np.interp(instants, times[voiced], hertz[voiced]) if voiced.any() else np.full(len(instants), usual)
    )


@cache
def _aperiodicities(rate: int) -> Floats:
    """A row for each source. The phones are known, which spares WORLD's slow step of measuring it."""
    hertz = np.fft.rfftfreq(_FFT_SIZE, 1 / rate)
    decibels = (
        np.interp(hertz, (0, 3000, 6000, 9000), (-60, -26, -10, -3)),
        np.interp(hertz, (0, 800, 2000, 3500), (-60, -25, -5, -0.5)),
        np.zeros(len(hertz)),
    )
    return 10 ** (np.array(decibels) / 20)
