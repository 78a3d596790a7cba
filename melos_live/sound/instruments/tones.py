"""These functions make one steady tone of each instrument. Their figures are a design, not measurements.

Each takes a pitch, a velocity, a number of samples and a sample rate, and starts at about unit power.
"""

import numpy as np

from melos_live.contour.units import Floats, to_hertz

_STRIDE = 256
_PAD_LOOP = 1 << 16
# Each partial's ratio to the note, strength, and seconds to fall to 1/e. Close pairs beat, as in cast metal.
# A church bell's minor third is left out, since it would fight a major chord.
_BELL = np.array(
    [
        (1.0, 1.0, 1.6),
        (1.003, 0.25, 1.3),
        (2.0, 0.5, 1.0),
        (2.76, 0.5, 0.6),
        (2.772, 0.25, 0.5),
        (4.07, 0.35, 0.4),
        (5.4, 0.4, 0.25),
        (6.8, 0.25, 0.16),
        (8.93, 0.25, 0.1),
        (13.34, 0.2, 0.05),
        (18.64, 0.15, 0.025),
    ]
).T


def pluck(pitch: float, velocity: float, count: int, rate: int) -> Floats:
    """A string that is plucked near its end. High partials die first, and a harder pluck has more of them."""
    harmonics = np.arange(1, 49)
    hertz = to_hertz(pitch) * harmonics * np.sqrt(1 + 1e-5 * (harmonics**2 - 1))
    strengths = np.abs(np.sin(np.pi * 0.17 * harmonics)) / harmonics**1.25
    strengths /= np.hypot(1, hertz / (900 + 6000 * velocity**2))
    return _dying_partials(hertz, strengths, 1 / (0.7 + hertz / 330), count, rate)


def bell(pitch: float, velocity: float, count: int, rate: int) -> Floats:
    """A tuned bell. A harder stroke brings out its clang."""
    ratios, strengths, seconds = _BELL
    seconds = seconds * 2 ** ((60 - pitch) / 48)
    return _dying_partials(
        to_hertz(pitch) * ratios, strengths * ratios ** (velocity - 1), seconds, count, rate
    )


def pad(pitch: float, velocity: float, count: int, rate: int) -> Floats:
    """Three soft sawtooth waves, of which two are 8 cents out of tune to either side."""
    fundamental = float(to_hertz(pitch))
    # The loop holds a whole number of cycles, and its length is what tunes it.
    cycles = max(round(fundamental * _PAD_LOOP / rate), 1)
    harmonics = np.arange(1, max(min(int(_highest(rate) / fundamental), 96), 1) + 1)
    strengths = 1 / harmonics / (1 + (harmonics * fundamental / (700 + 3300 * velocity**2)) ** 2)
    spectrum = np.zeros(_PAD_LOOP // 2 + 1, dtype=np.complex64)
    phases = np.random.default_rng(cycles)
    for cents, share in ((0, 1.0), (-8, 0.5), (8, 0.5)):
        lines = np.minimum(np.round(harmonics * cycles * 2 ** (cents / 1200)), _PAD_LOOP // 2).astype(int)
        partials = share * strengths * np.exp(2j * np.pi * phases.random(len(lines)))
        partials[0] *= share**2  # A fundamental that beat deeply would make some notes much softer.
        spectrum[lines] += partials
    spectrum *= _PAD_LOOP / np.sqrt(2 * np.vdot(spectrum, spectrum).real)
    loop = np.fft.irfft(spectrum)
    loop = np.append(loop, loop[0])
    length = min(count, round(cycles * rate / fundamental))
    places = np.linspace(0, length * fundamental / rate * _PAD_LOOP / cycles, length, endpoint=False)
    return np.resize(read_between(loop, places), count)


def read_between(samples: Floats, places: Floats) -> Floats:
    """The samples at these fractional places, which must lie before the last."""
    left = places.astype(np.intp)
    before, between = samples.take(left), (places - left).astype(samples.dtype)
    between *= samples[1:].take(left) - before
    between += before
    return between


def _highest(rate: int) -> float:
    """The highest partial, in hertz. It leaves room for a bend upwards."""
    return min(12_000.0, 0.3 * rate)


def _dying_partials(hertz: Floats, strengths: Floats, seconds: Floats, count: int, rate: int) -> Floats:
    """Their sum, as a product of each stride's start and the steps within it. Sines would be far slower."""
    kept = hertz <= max(_highest(rate), hertz[0])
    strengths = strengths[kept] / np.sqrt(np.sum(strengths[kept] ** 2) / 2)
    turns = (2j * np.pi * np.minimum(hertz[kept], 0.45 * rate) - 1 / seconds[kept]) / rate
    # Spread phases keep the first peak low.
    spread = np.exp(0.5j * np.arange(len(turns)) ** 2)
    starts = strengths * spread * _powers(np.exp(turns * _STRIDE), -(-count // _STRIDE))
    steps = _powers(np.exp(turns), _STRIDE)
    # Single precision is twice as fast, unless a partial has died away to almost nothing.
    starts[np.abs(starts) < 1e-9] = 0
    rows, columns = (
        np.hstack(it, dtype=np.float32) for it in ((starts.real, starts.imag), (steps.imag, steps.real))
    )
    sums: np.ndarray = rows @ columns.T
    return sums.ravel()[:count]


def _powers(bases: np.ndarray, count: int) -> np.ndarray:
    """Row n holds the bases to the power n + 1."""
    return np.cumprod(np.broadcast_to(bases, (count, len(bases))), axis=0)
