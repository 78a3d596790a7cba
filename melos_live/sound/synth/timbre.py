"""This module makes one cycle of a sung vowel, from a soft glottal spectrum and three formants."""

from functools import lru_cache

import numpy as np

from melos_live.contour.units import Floats, to_hertz

CYCLE = 2048

# Round figures for an adult's formants in hertz, each shared by the vowels that sound close to it.
_VOWELS = {
    "iy": (290, 2150, 2900),
    "ɪᵻʏɨ": (390, 1950, 2600),
    "e": (400, 2050, 2650),
    "ɛæ": (580, 1750, 2500),
    "aɐʌ": (720, 1300, 2500),
    "ɑɒ": (680, 1080, 2500),
    "ɔ": (530, 920, 2500),
    "o": (410, 800, 2500),
    "uʊʉ": (320, 820, 2300),
    "øœəɜɚɝ": (470, 1450, 2400),
}
_FORMANTS = {vowel: formants for vowels, formants in _VOWELS.items() for vowel in vowels}
_WIDTHS = (110.0, 140.0, 220.0)
_GAINS = (4.0, 6.0, 4.5)
_HIGHEST = 5500.0
HUM = ""


def vowels_of(phonemes: str) -> tuple[str, str]:
    """The vowels that the syllable opens and closes on: the same but for a diphthong."""
    vowels = [letter for letter in phonemes if letter in _FORMANTS] or ["ə"]
    return vowels[0], vowels[-1]


def opens_on_consonant(phonemes: str) -> bool:
    return phonemes[:1] not in _FORMANTS


@lru_cache(maxsize=256)
def cycle(vowel: str, note: int, highest_note: int, rate: int) -> Floats:
    """(CYCLE + 1,) samples of unit power, the last repeating the first. `HUM` is a closed mouth.

    No harmonic passes half the sample rate at `highest_note`. All cycles share their phases, so that they
    fade into each other without cancelling.
    """
    fundamental = float(to_hertz(note))
    count = int(min(_HIGHEST / fundamental, 0.45 * rate / float(to_hertz(highest_note)), CYCLE // 8))
    harmonics = np.arange(1, max(count, 1) + 1)
    hertz = harmonics * fundamental
    if vowel == HUM:
        shape = 1 / (1 + (hertz / 500) ** 2)
    else:
        shape = 1 / (1 + (hertz / 1200) ** 2)
        # Higher voices come from shorter throats.
        stretch = float(np.interp(note, (48, 64), (1.0, 1.15)))
        for formant, width, gain in zip(_FORMANTS[vowel], _WIDTHS, _GAINS, strict=True):
            shape = shape + gain / (1 + ((hertz - formant * stretch) / width) ** 2)
    amplitudes = shape / harmonics**1.2 / (1 + (hertz / 3800) ** 6)
    # The tune is the point, so the fundamental is never weaker than a formant.
    amplitudes[0] = amplitudes.max() * 1.15
    spectrum = np.zeros(CYCLE // 2 + 1, dtype=np.complex128)
    # Spread phases keep the peaks low, and take the buzz out of a deep voice.
    spectrum[harmonics] = amplitudes * np.exp(0.35j * harmonics**1.5)
    samples = np.fft.irfft(spectrum)
    samples /= np.sqrt(np.mean(samples**2))
    return np.append(samples, samples[0])
