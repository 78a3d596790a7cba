"""The built-in synthesizer sings each syllable's vowel along its contour."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from melos_live.contour.units import Floats, to_hertz
from melos_live.score import Syllable
from melos_live.sound.shaping import fade_in
from melos_live.sound.synth.timbre import CYCLE, HUM, cycle, opens_on_consonant, vowels_of

RELEASE = 0.04
_ATTACK = 0.025
_OPENING = 0.07
_LEVEL = 0.2


class Singer:
    """A singer sings one voice. It carries its phase into each next syllable, so they join with no beat."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._phase = 0.0

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        """A vowel sounds the same whatever follows it."""

    def prepare(self, phrase: Sequence[Syllable], language: str, timbre: str | None) -> None:
        """It is quick enough as it goes."""

    def sing(self, syllable: Syllable, language: str = "") -> Floats:
        """The syllable's sound, which lasts `RELEASE` longer than it does."""
        held = max(round(syllable.duration * self._rate), 1)
        count = held + round(RELEASE * self._rate)
        knots = np.linspace(0, held, len(syllable.contour))
        pitch = np.clip(np.interp(np.arange(count), knots, syllable.contour), 0, 127)
        phase = self._phase + np.cumsum(np.minimum(to_hertz(pitch) / self._rate, 0.45))
        self._phase = float(phase[held - 1] % 1)
        return self._wave(syllable, phase, pitch) * self._envelope(syllable, held, count)

    def _wave(self, syllable: Syllable, phase: Floats, pitch: Floats) -> Floats:
        place = phase % 1 * CYCLE
        left = place.astype(np.intp)
        between = place - left
        note, highest = round(float(pitch.mean())), math.ceil(pitch.max())

        def sung(vowel: str, count: int) -> Floats:
            table, at = cycle(vowel, note, highest, self._rate), left[:count]
            return table[at] + (table[at + 1] - table[at]) * between[:count]

        first, last = vowels_of(syllable.phonemes)
        wave = sung(first, len(phase))
        if last != first:
            wave += (sung(last, len(wave)) - wave) * fade_in(len(wave))
        if opens_on_consonant(syllable.phonemes):
            count = min(round(_OPENING * self._rate), len(wave) // 2)
            wave[:count] += (0.6 * sung(HUM, count) - wave[:count]) * fade_in(count)[::-1]
        return wave

    def _envelope(self, syllable: Syllable, held: int, count: int) -> Floats:
        # It sinks towards the end, so that the next syllable is heard to begin.
        envelope: Floats = 1 - 0.5 * np.minimum(np.arange(count) / held, 1.0) ** 3
        attack = min(round(_ATTACK * self._rate), held)
        envelope[:attack] *= fade_in(attack)
        envelope[held:] *= fade_in(count - held)[::-1]
        envelope *= _LEVEL * (0.15 + 0.85 * syllable.velocity)
        return envelope
