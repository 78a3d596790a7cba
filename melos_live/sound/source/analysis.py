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
_RATES = (16_000, 48_000)
_PITCH_RATE = 16_000
_LOWEST = 55.0  # Hertz
# WORLD's window is three periods long. For noise, this gives one short enough to keep a burst sharp.
_NOISE_HERTZ = 300.0
_STRAY = 7.0  # Semitones from the syllable's contour, beyond which a frame's pitch is taken for a mistake.
_BREATH_EVERY = 4  # Frames between measurements of aperiodicity, which is slow to measure and to change.


@dataclass(frozen=True, slots=True, eq=False)
class Frames:
    """Frame i lies `times[i]` seconds after the syllable's vowel, and is made for the sample rate `rate`.

    `wobble` is the semitones by which the voice strays from the syllable's contour. `give` runs from 0 in a
    consonant to 1 at the heart of the vowel, and says how readily a frame stretches.
    """

    rate: int
    times: Floats
    envelope: Singles
    aperiodicity: Singles
    wobble: Floats
    give: Floats

    @property
    def size(self) -> int:
        return self.envelope.nbytes + self.aperiodicity.nbytes


def analyse(tape: Tape, heard: Syllable, before: float, after: float) -> Frames:
    """Measures the tape from `before` the syllable's vowel until `after` it."""
    world, rate = load_world(), min(max(tape.rate, _RATES[0]), _RATES[1])
    times = np.arange(-math.ceil(before / FRAME), math.ceil(after / FRAME) + 1, dtype=np.float64) * FRAME
    begin, seconds = heard.start + times[0] - _MARGIN, times[-1] - times[0] + 2 * _MARGIN
    instants = times - times[0] + _MARGIN
    sound, narrow = (tape.read(round(begin * it), round(seconds * it), it) for it in (rate, _PITCH_RATE))
    contour = np.interp(times, np.linspace(0, heard.duration, len(heard.contour)), heard.contour)
    hertz, tracked = _pitch(narrow, instants, contour)
    low, whole = _levels(narrow, instants)
    peak = low[(times >= 0) & (times <= heard.duration)].max(initial=1e-12)
    # The tracker loses a rough or creaky vowel, which must still take the pitch that it is given.
    voiced = (tracked & (low > 0.1 * whole)) | ((low > 0.6 * whole) & (low > 0.01 * peak))
    size = 1024 if rate < 18_500 else 2048 if rate < 37_000 or hertz.min() > 75 else 4096
    envelope = world.cheaptrick(sound, np.where(voiced, hertz, _NOISE_HERTZ), instants, rate, fft_size=size)
    aperiodicity = np.ones_like(envelope)
    if len(places := np.flatnonzero(voiced)):
        some = places[::_BREATH_EVERY]
        measured = world.d4c(sound, hertz[some], instants[some], rate, threshold=0.0, fft_size=size)
        aperiodicity[places] = measured[np.arange(len(places)) // _BREATH_EVERY]
    give = np.clip(1 + np.log10(low / peak + 1e-12) / 1.2, 0, 1) * voiced * (times >= 0)
    wobble = np.clip(to_pitch(hertz) - contour, -3, 3)
    return Frames(rate, times, envelope.astype(np.float32), aperiodicity.astype(np.float32), wobble, give)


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


def _levels(sound: Floats, instants: Floats) -> tuple[Floats, Floats]:
    """Gives each frame's power where vowels have theirs, and in all."""
    size = 512
    starts = np.round(instants * _PITCH_RATE).astype(int) - size // 2
    windows = np.lib.stride_tricks.sliding_window_view(sound, size)[starts] * np.hanning(size)
    power, hertz = np.abs(np.fft.rfft(windows)) ** 2, np.fft.rfftfreq(size, 1 / _PITCH_RATE)
    return power[:, (hertz > 70) & (hertz < 2500)].sum(axis=1), power[:, hertz > 70].sum(axis=1)
