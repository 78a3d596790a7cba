"""The built-in synthesizer sings each syllable's consonants and vowel along its contour."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from melos_live.contour.units import Floats, to_hertz
from melos_live.score import Syllable
from melos_live.sound.chords import sing_chord
from melos_live.sound.shaping import fade_in, strength
from melos_live.sound.synth import waves
from melos_live.sound.synth.articulation import Articulation
from melos_live.sound.synth.intonation import VIBRATO_GROWN, VIBRATO_RATE, sung_pitches
from melos_live.sound.synth.phones import phones_at

RELEASE = 0.025
_LEVEL = 0.2
_HOP, _STEPS = 0.01, 4  # About the seconds from one spectrum to the next, and the pitches in that time.
_HIGHEST_HARMONIC = 7500.0  # Hertz. Above it, a voice is all breath.
_JOINED = 0.02  # Seconds between two notes that a glide still bridges.
_FADING = 0.12  # Seconds in which the voice fades before a pause.
_NEUTRAL_VELOCITY, _EFFORT = 0.6, 1.5  # Velocity 1 is 0.6 of the way from neutral speech to angry.
_MAN, _WOMAN = 51.0, 55.0  # Pitches between which the one speaker's spectra give way to the other's.
_LOOPED_WAVES, _BLEND, _ENDING = 4, 0.05, 0.12  # Of a key's note: waves of vibrato, and seconds.


class Singer:
    """A singer sings one voice. It carries its pitch and phase into each next syllable, so that they join."""

    def __init__(self, rate: int) -> None:
        self._rate, self._hop = rate, 1 << round(math.log2(_HOP * rate))
        self._phones = phones_at(rate, self._hop + 1)
        self._phase, self._count = 0.0, 0
        self._last_end, self._last_pitch = -math.inf, 0.0
        self._choir: list[Singer] = []  # They sing the upper notes of chords.
        self._usual_pitch: float | None = None

    def expect(self, syllables: Iterable[Syllable], languages: Iterable[str]) -> None:
        """A syllable sounds the same whatever follows it."""

    def prepare(self, phrase: Sequence[Syllable], language: str, timbre: str | None) -> None:
        """It is quick enough as it goes."""

    def sing(self, syllable: Syllable, language: str = "") -> Floats:
        """The syllable's sound, which lasts `RELEASE` longer than it does."""
        while len(self._choir) < len(syllable.chord):
            self._choir.append(Singer(self._rate))
        return sing_chord(syllable, lambda rank, note: [self, *self._choir][rank]._alone(note))

    def _alone(self, syllable: Syllable) -> Floats:
        # Consonants with no vowel after them lead into a note, and so do not sink.
        return self._sung(syllable, sinking=0.35 if syllable.vowel < syllable.duration else 0.0)[0]

    def hold(self, syllable: Syllable, spoken: float) -> tuple[Floats, Floats]:
        """A key's note, which goes round whole waves of its vibrato, and the ending for when it is let go."""
        rate, looped = self._rate, _LOOPED_WAVES / VIBRATO_RATE
        seconds = VIBRATO_GROWN + looped + 0.5
        # Whatever glide it has comes first, so that the loop is on the key's own pitch.
        contour = syllable.contour + (syllable.pitch,) * (7 * len(syllable.contour))
        sound, phase = self._sung(replace(syllable, duration=seconds, contour=contour, notes=()), sinking=0.0)
        start, blend, total = (
            round(VIBRATO_GROWN * rate),
            round(_BLEND * rate),
            round(syllable.duration * rate),
        )
        cycles = round(phase[start + round(looped * rate)] - phase[start])
        loop = sound[start : np.searchsorted(phase, phase[start] + cycles)].copy()
        loop[-blend:] += (sound[start - blend : start] - loop[-blend:]) * fade_in(blend)
        held = np.concatenate([sound[:start], np.tile(loop, total // len(loop) + 1)])[:total]
        held[-blend:] *= fade_in(min(blend, total))[::-1]
        ending = sound[round((seconds - _ENDING) * rate) :].copy()
        ending[: blend // 3] *= fade_in(blend // 3)
        return held, ending

    def _sung(self, syllable: Syllable, sinking: float) -> tuple[Floats, Floats]:
        """Its samples, and the phase at each. It sinks at its end, so that the next is heard to begin."""
        rate, hop = self._rate, self._hop
        held, release = max(round(syllable.duration * rate), 1), round(RELEASE * rate)
        frames = math.ceil((held + release) / hop)
        times = np.linspace(0, frames * hop / rate, frames * _STEPS + 1)
        self._count += 1
        chance = np.random.default_rng((self._count, round(abs(syllable.pitch) * 100)))
        joined = abs(syllable.start - self._last_end) < _JOINED
        pitches = sung_pitches(syllable, times, self._last_pitch if joined else None, chance)
        frequencies = np.minimum(to_hertz(pitches) / rate, 0.45)
        phase = self._phase + np.cumsum(np.repeat(frequencies[:-1] + frequencies[1:], hop // _STEPS) / 2)
        self._phase, self._last_end = float(phase[held - 1] % 1), syllable.end
        self._last_pitch = float(np.interp(syllable.duration, times, pitches))

        voice, breath = self._spectra(syllable, times[::_STEPS], sinking)
        samples = waves.tone(voice, frequencies[::_STEPS], _HIGHEST_HARMONIC / rate, phase.reshape(-1, hop))
        samples += waves.noise(breath, int(chance.integers(1 << 16)))
        sound = samples[: held + release].astype(np.float64)
        sound[: min(release, held)] *= fade_in(min(release, held))
        sound[held:] *= fade_in(release)[::-1]
        return sound, phase

    def _spectra(self, syllable: Syllable, times: Floats, sinking: float) -> tuple[Floats, Floats]:
        """The amplitudes of the voice and of the breath, by time and frequency."""
        # The throat follows the pitch slowly: one high note does not make a man a woman.
        usual = syllable.pitch if self._usual_pitch is None else self._usual_pitch
        self._usual_pitch = usual = usual + 0.15 * (syllable.pitch - usual)
        height = float(np.interp(usual, (_MAN, _WOMAN), (0, 1)))
        mouth = Articulation(syllable.phonemes, self._phones)
        vowel_at = min(syllable.vowel, syllable.duration) or mouth.onset_seconds(syllable.duration)
        roots = mouth.roots(times, vowel_at, syllable.duration, height)
        amplitudes = roots * roots
        effort = (self._phones.effort ** (2 * _EFFORT * (syllable.velocity - _NEUTRAL_VELOCITY))).astype(
            np.float32
        )
        brightened = amplitudes[:, 0] * effort
        # Effort changes the colour alone.
        kept = np.linalg.norm(amplitudes[:, 0], axis=1) / (np.linalg.norm(brightened, axis=1) + 1e-12)
        gains = (
            _LEVEL
            * strength(syllable.velocity)
            * (1 - sinking * np.minimum(times / syllable.duration, 1) ** 3)
        )
        if syllable.pause > _JOINED and sinking:
            fading = min(_FADING, syllable.duration / 3)
            gains *= np.interp(times, (syllable.duration - fading, syllable.duration), (1, 0.3))
        return (
            brightened * (gains * kept).astype(np.float32)[:, None],
            amplitudes[:, 1] * gains.astype(np.float32)[:, None],
        )
