"""This module takes one syllable of a tape apart, into the frames that the WORLD vocoder puts together."""

import math
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats, to_hertz, to_pitch
from melos_live.hearing.world import load_world
from melos_live.score import Syllable
from melos_live.sound.source.tape import Singles, Tape

FRAME = 0.005
_MARGIN = 0.06  # Seconds of tape that the windows may reach into, on either side.
# WORLD's cost grows with the rate, and the band above these holds only breath, which needs no pitch.
_RATES = (16_000, 24_000)
_PITCH_RATE = 16_000
_LOWEST = 55.0  # Hertz
# WORLD's window is three periods long. For noise, this gives one short enough to keep a burst sharp.
_NOISE_HERTZ = 300.0
_STRAY = 7.0  # Semitones from the syllable's contour, beyond which a frame's pitch is taken for a mistake.
# In hertz: where a hum has its power, where any voiced sound has, all, and where a vowel outdoes a hum.
_BANDS = ((70, 700), (70, 2500), (70, 8000), (330, 3000))
_BREATH_EVERY = 4  # Frames between measurements of aperiodicity, which is slow to measure and to change.


@dataclass(frozen=True, slots=True, eq=False)
class Frames:
    """Frame i lies `times[i]` seconds after the syllable's vowel, and is made for the sample rate `rate`.

    `wobble` is the semitones by which the voice strays from the syllable's contour. `give` runs from 0 in a
    consonant to 1 at the heart of the vowel, and says how readily a frame stretches. `air` is the tape's band
    above what `rate` holds, at twice that rate and from `air_from` seconds on, or else empty.
    """

    rate: int
    times: Floats
    envelope: Singles
    aperiodicity: Singles
    wobble: Floats
    give: Floats
    air: Singles
    air_from: float

    @property
    def size(self) -> int:
        return self.envelope.nbytes + self.aperiodicity.nbytes + self.air.nbytes


def analyse(tape: Tape, heard: Syllable, before: float, after: float) -> Frames:
    """Measures the tape from `before` the syllable's vowel until `after` it."""
    world, rate = load_world(), min(max(tape.rate, _RATES[0]), _RATES[1])
    times = np.arange(-math.ceil(before / FRAME), math.ceil(after / FRAME) + 1, dtype=np.float64) * FRAME
    begin, seconds = heard.start + times[0] - _MARGIN, times[-1] - times[0] + 2 * _MARGIN
    instants = times - times[0] + _MARGIN
    sound, narrow = (tape.read(round(begin * it), round(seconds * it), it) for it in (rate, _PITCH_RATE))
    contour = np.interp(times, np.linspace(0, heard.duration, len(heard.contour)), heard.contour)
    hertz, tracked = _pitch(narrow, instants, contour)
    bass, low, whole, formants = _levels(narrow, instants)
    peak = low[(times >= 0) & (times <= heard.duration)].max(initial=1e-12)
    # The tracker loses a rough or creaky vowel, which must still take the pitch that it is given.
    vowel = (times >= 0) & (low > 0.6 * whole) & (low > 0.05 * peak)
    voiced = (tracked & (low > 0.1 * whole)) | vowel | ((bass > 0.8 * whole) & (low > 0.01 * peak))
    size = 1024 if hertz.min() > 3.1 * rate / 1024 else 2048  # It has to hold three periods.
    envelope = world.cheaptrick(sound, np.where(voiced, hertz, _NOISE_HERTZ), instants, rate, fft_size=size)
    aperiodicity = np.ones_like(envelope)
    if len(places := np.flatnonzero(voiced)):
        some = places[::_BREATH_EVERY]
        measured = world.d4c(sound, hertz[some], instants[some], rate, threshold=0.0, fft_size=size)
        aperiodicity[places] = measured[np.arange(len(places)) // _BREATH_EVERY]
    formants *= voiced * (times >= 0)
    give = np.clip(1 + np.log10(formants / formants.max(initial=1e-12) + 1e-12) / 1.5, 0, 1)
    wobble = np.clip(to_pitch(hertz) - contour, -3, 3)
    air = _air(tape, round(begin * rate), sound) if tape.rate > rate else np.zeros(0)
    envelope, aperiodicity, singles = (it.astype(np.float32) for it in (envelope, aperiodicity, air))
    return Frames(rate, times, envelope, aperiodicity, wobble, give, singles, times[0] - _MARGIN)


def _air(tape: Tape, first: int, lower: Floats) -> Floats:
    import soxr

    rest: Floats = soxr.resample(lower, _RATES[1], 2 * _RATES[1])
    return tape.read(2 * first, len(rest), 2 * _RATES[1]) - rest


def _pitch(sound: Floats, instants: Floats, contour: Floats) -> tuple[Floats, np.ndarray]:
    """Gives a pitch in hertz for every frame, and says in which it was found and not just drawn through."""
    world = load_world()
    floor = max(float(to_hertz(contour.min() - _STRAY)), _LOWEST)
    ceiling = min(max(float(to_hertz(contour.max() + _STRAY)), 2 * floor), 1600.0)
    floor = min(floor, ceiling / 2)
    rough, at = world.dio(
        sound, _PITCH_RATE, floor, ceiling, frame_period=FRAME * 1000, speed=2, allowed_range=0.15
    )
    rough = np.ascontiguousarray(rough[np.minimum(np.searchsorted(at, instants - FRAME / 2), len(at) - 1)])
    found = world.stonemask(sound, rough, instants, _PITCH_RATE)
    strays = to_pitch(np.maximum(found, 1.0)) - contour
    tracked = (found > 0) & (np.abs(strays) < _STRAY)
    drawn = np.interp(instants, instants[tracked], strays[tracked]) if tracked.any() else 0.0
    return np.clip(to_hertz(contour + drawn), _LOWEST, 1600.0), tracked


def _levels(sound: Floats, instants: Floats) -> list[Floats]:
    """Gives each frame's power in each of the bands."""
    size = 512
    starts = np.round(instants * _PITCH_RATE).astype(int) - size // 2
    windows = np.lib.stride_tricks.sliding_window_view(sound, size)[starts] * np.hanning(size)
    power, hertz = np.abs(np.fft.rfft(windows)) ** 2, np.fft.rfftfreq(size, 1 / _PITCH_RATE)
    return [power[:, (hertz > low) & (hertz < high)].sum(axis=1) for low, high in _BANDS]
