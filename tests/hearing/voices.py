"""Made-up voices whose pitch and syllables are known exactly."""

import numpy as np
from scipy.signal import butter, lfilter, sosfilt

SYLLABLE = 0.24
_VOWELS = [(700, 1200, 2600), (350, 2100, 2900), (500, 900, 2500)]


def buzz(hertz, rate):
    """`hertz` has one value a sample."""
    phase = 2 * np.pi * np.cumsum(hertz) / rate
    return sum(np.sin(rank * phase) / rank for rank in range(1, int(3800 / hertz.max())))


def babble(rate=16000, key=120.0, phrases=(5,), lead=0.4, pause=0.5):
    """Samples of "da di do" on a wavy tune, the syllables' starts, and the true pitch at any time."""

    def tune(time):
        return key * 2 ** (0.2 * np.sin(2 * np.pi * 0.9 * time))

    starts, clock = [], lead
    for count in phrases:
        starts += [clock + index * SYLLABLE for index in range(count)]
        clock += count * SYLLABLE + pause
    times = np.arange(round(clock * rate)) / rate
    source, sound = buzz(tune(times), rate), np.zeros(len(times))
    for index, start in enumerate(starts):
        vowel = _vowel(source, index, rate)
        envelope = np.interp(
            times - start, [0, 0.005, 0.05, 0.065, 0.2, SYLLABLE], [0, 0.02, 0.02, 1, 0.8, 0]
        )
        sound += 0.1 * envelope * vowel / vowel.std()
    return sound + hiss(len(sound), 1e-4), np.array(starts), tune


def _vowel(source, index, rate):
    for formant in _VOWELS[index % 3]:
        pole = np.exp((-110 * np.pi + 2j * np.pi * formant) / rate)
        source = lfilter([1], [1, -2 * pole.real, abs(pole) ** 2], source)
    return source


def sung(hertz, vibrato, vowel=0, seconds=3.0):
    """One note between half-second silences. `vibrato` is semitones either way, and the level swings too."""
    times = np.arange(round(seconds * 16000)) / 16000
    swing = vibrato * np.sin(2 * np.pi * 5.7 * times)
    note = _vowel(buzz(hertz * 2 ** (swing / 12), 16000), vowel, 16000) * 10 ** (2 * swing / 20)
    return np.pad(0.1 * note / note.std() * np.minimum(np.minimum(times, times[::-1]) / 0.06, 1), 8000)


def rumble(length, top, level=0.005):
    """Noise below `top` hertz, which heaves twice a second."""
    low = sosfilt(butter(4, top, fs=16000, output="sos"), np.random.default_rng(top).normal(size=length))
    return level * low / low.std() * (1 + 0.7 * np.sin(np.arange(length) / 1200)) + hiss(length, level / 300)


def hiss(length, level):
    return np.random.default_rng(1).normal(0, level, length)
