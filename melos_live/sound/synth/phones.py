"""This module gives each phone's spectra as they were measured in real speech, and fills the gaps by rule."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from melos_live.contour.units import Floats
from melos_live.resources import MODELS
from melos_live.text.phonetics.phones import is_voiced, is_vowel, nearest_phone

FILE_NAME = "phones.npz"
HERTZ = np.linspace(0, 8000, 257)
STATES = 5  # Moments of a phone at which it was measured.
EFFORT_BAND = (500, 4000)  # Hertz.

_TRUSTED, _FALL = (
    6900.0,
    15.0,
)  # Above these hertz the recordings end, and the level falls by so many dB an octave.
_VOICE_BAR = 500.0  # Hertz under which a voiced consonant is all voice and a voiceless one fades out.
# The speakers were American. A vowel that they lack is one moment of a vowel that they have.
_BORROWED = {
    "a": ("aɪ", 0), "aː": ("aɪ", 0), "e": ("eɪ", 3), "eː": ("eɪ", 3), "o": ("oʊ", 4), "oː": ("oʊ", 4),
    "u": ("uː", 4), "y": ("uː", 0), "yː": ("uː", 0), "ʏ": ("uː", 0), "ø": ("ʊ", 2), "øː": ("ʊ", 2),
    "œ": ("ʌ", 2), "œ̃": ("ʌ", 2), "œy": ("ʌ", 2), "ə": ("ʌ", 4), "ɐ": ("ʌ", 2), "ɚ": ("ɜː", 2),
    "ɑ": ("ɑː", 2), "ɑ̃": ("ɑː", 2), "ɔ": ("ɔː", 2), "ɔ̃": ("oʊ", 4),
}  # fmt: skip
_STAND_INS = {"ɾ": "d", "ʁ": "h"}


@dataclass(frozen=True, slots=True)
class Phone:
    """A phone has a usual length, and `roots` by speaker, state, part (voice, then noise) and frequency.

    These are square roots of amplitudes, which blend more evenly than amplitudes or decibels do.
    A vowel's power is 1.
    """

    seconds: float
    roots: Floats


class Phones:
    """This table holds the phones at `bins` frequencies, from 0 to half the sample rate."""

    def __init__(self, rate: int, bins: int) -> None:
        self.hertz = np.linspace(0, rate / 2, bins)
        with np.load(MODELS / FILE_NAME) as stored:
            self._rows = {str(name): row for row, name in enumerate(stored["phones"])}
            self._seconds, self._levels, self._noises = (
                stored[name].astype(np.float32) for name in ("seconds", "levels", "noises")
            )
            # What turns the roots of neutral speech into those of angry speech.
            octaves = np.log2(np.clip(self.hertz, *EFFORT_BAND) / EFFORT_BAND[0])
            self.effort: Floats = 10 ** (float(stored["effort"]) * octaves / 40)
        self._made: dict[str, Phone] = {}

    def __getitem__(self, name: str) -> Phone:
        if name not in self._made:
            self._made[name] = self._make(name)
        return self._made[name]

    def _make(self, name: str) -> Phone:
        like = nearest_phone(name, self._rows.keys() | _BORROWED.keys() | _STAND_INS.keys()) or "ə"
        like, state = _BORROWED.get(like, (_STAND_INS.get(like, like), None))
        row, states = self._rows[like], np.arange(STATES) if state is None else np.full(STATES, state)
        levels, noise = self._levels[:, row, states], self._noises[:, row, states]
        power, low = 10 ** (levels / 10), np.minimum(HERTZ / _VOICE_BAR, 1.0) ** 4
        if is_vowel(name):
            power /= power.sum(axis=-1, keepdims=True)
        elif is_voiced(name):
            noise = noise * low
        else:
            power, noise = power * low, np.ones_like(noise)
        parts = np.stack([power * (1 - noise), power * noise], axis=2)
        places = np.round(np.minimum(self.hertz, _TRUSTED) / HERTZ[1]).astype(int)
        fall = 10 ** (-_FALL * np.log2(np.maximum(self.hertz / _TRUSTED, 1.0)) / 10)
        roots = (parts[..., places] * fall * self.hertz[1] / HERTZ[1]) ** 0.25
        return Phone(
            float(self._seconds[:, row].mean()) * (0.4 if name == "ɾ" else 1), roots.astype(np.float32)
        )


@cache
def phones_at(rate: int, bins: int) -> Phones:
    return Phones(rate, bins)
