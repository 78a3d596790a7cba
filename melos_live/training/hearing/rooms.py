"""Real speech as other microphones and rooms would give it."""

import numpy as np
from numpy.random import Generator

from melos_live.contour.units import Floats
from melos_live.hearing.spectra import RATE


def record(speech: Floats, random: Generator) -> Floats:
    """`speech` peaks near 1, or is silent. It comes back coloured, in a room, with noise, at any level."""
    sound = _coloured(_reverberant(speech, random) if random.random() < 0.35 else speech, random, 5.0)
    sound *= 0.1 / max(sound.std(), 1e-9)
    if random.random() < 0.6:
        sound += _below(noise(len(sound), random), random.uniform(5, 45))
    if random.random() < 0.25:
        sound += _below(hum(len(sound), random), random.uniform(8, 35))
    if random.random() < (0.2 if speech.any() else 0.6):
        sound += _below(rumble(len(sound), random), random.uniform(3, 35))
    for _ in range(random.poisson(len(sound) / RATE / 8)):
        length = min(round(random.uniform(0.02, 0.5) * RATE), len(sound) - 1)
        start = random.integers(len(sound) - length)
        knock = _below(noise(length, random), random.uniform(-3, 30))
        sound[start : start + length] += knock * np.exp(-np.linspace(0, 7, length))
    if random.random() < 0.1:
        sound = np.clip(sound, -(limit := random.uniform(0.1, 0.4)), limit)
    if random.random() < 0.15:
        sound = _filtered(
            sound, [0, 150, 300, 3400, 4000, 8000], [-random.uniform(0, 40)] * 2 + [0, 0, -80, -80]
        )
    return sound * 10 ** (random.uniform(-45, 3) / 20)


def fundamental(sound: Floats, hertz: float) -> Floats:
    """Little but the lowest harmonic, as in humming or whistling."""
    return _filtered(sound, [0, 1.3 * hertz, 1.7 * hertz], [0, 0, -70])


def noise(length: int, random: Generator) -> Floats:
    """Anything from hiss to rumble."""
    corners = np.geomspace(30, 8000, 9)
    slope = -random.uniform(0, 6) * np.log2(corners)
    return _filtered(random.standard_normal(length), list(corners), list(slope + random.normal(0, 3, 9)))


def rumble(length: int, random: Generator) -> Floats:
    """Traffic, wind or ventilation: a low band of noise, narrow enough to seem pitched, that may heave."""
    top = float(np.exp(random.uniform(np.log(35), np.log(260))))
    below, above = random.uniform(0, 25), random.uniform(10, 40)  # dB an octave
    corners = top * 2.0 ** np.array([-3, -1, -0.5, 0, 0.5, 1, 2, 4])
    gains = np.array([-2 * below, -below / 2, 0, 0, -above / 2, -above, -2 * above, -4 * above])
    sound = _filtered(random.standard_normal(length), list(corners), list(gains))
    return sound * 10 ** (random.uniform(0, 7) * wander(length, random.uniform(0.5, 8), random) / 20)


def wander(length: int, hertz: float, random: Generator) -> Floats:
    """A slow random curve of about unit size, which turns `hertz` times a second."""
    places = np.arange(length) * hertz / RATE + random.random()
    turns = random.standard_normal(int(places[-1]) + 2)
    return np.asarray(np.interp(places, np.arange(len(turns)), turns))


def shouted(sound: Floats, random: Generator) -> Floats:
    """A pushed voice has weak low harmonics, strong ones above 1 kHz, and shallow dips between its vowels."""
    from scipy.ndimage import uniform_filter1d

    effort = random.uniform(6, 20)
    bright = _filtered(sound, [150, 900, 3000, 6000], [-effort, 0, effort / 3, -effort / 3])
    power = np.abs(uniform_filter1d(bright**2, RATE // 25))
    return np.asarray(bright * (power / (power.max() + 1e-20) + 1e-3) ** -random.uniform(0, 0.2))


def hum(length: int, random: Generator) -> Floats:
    """The mains, or a motor."""
    hertz = random.choice([50, 60, 100, 120, random.uniform(70, 300)])
    period = np.arange(1024) * 2 * np.pi / 1024
    fall = random.uniform(0.5, 2)
    wave = sum(
        random.random() / rank**fall * np.sin(rank * period + random.uniform(0, 7)) for rank in range(1, 13)
    )
    phases = np.arange(length) * 2 * np.pi * hertz / RATE
    return np.asarray(np.interp(phases, period, wave, period=2 * np.pi))


def _below(sound: Floats, decibels: float) -> Floats:
    scaled: Floats = sound * (0.1 / sound.std() * 10 ** (-decibels / 20))
    return scaled


def _coloured(sound: Floats, random: Generator, decibels: float) -> Floats:
    return _filtered(sound, list(np.geomspace(60, 8000, 8)), list(random.normal(0, decibels, 8)))


def _filtered(sound: Floats, corners: list[float], decibels: list[float]) -> Floats:
    from scipy import fft

    size = fft.next_fast_len(len(sound) + RATE // 20, real=True)
    gains = 10 ** (np.interp(np.fft.rfftfreq(size, 1 / RATE), corners, decibels) / 20)
    return np.asarray(fft.irfft(fft.rfft(sound, size) * gains, size)[: len(sound)])


def _reverberant(sound: Floats, random: Generator) -> Floats:
    from scipy.signal import fftconvolve

    length = round(random.uniform(0.1, 0.7) * RATE)
    response = random.standard_normal(length) * np.exp(-np.linspace(0, 7, length))
    response *= 10 ** (-random.uniform(3, 20) / 20) / np.linalg.norm(response)
    response[0] = 1.0
    return np.asarray(fftconvolve(sound, response)[: len(sound)])
