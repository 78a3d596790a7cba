"""This module puts a recorded syllable together again, with another length and another pitch."""

import math
from collections.abc import Callable

import numpy as np

from melos_live.contour.units import Floats, to_hertz
from melos_live.hearing.world import load_world
from melos_live.score import Syllable
from melos_live.sound.source.analysis import FRAME, Frames

# Frames made before the syllable and thrown away. The first few are tuned to bring the pulses into phase.
_LEAD, _TUNED = 8, 4
# A consonant's stretch is this power of the vowel's, up to a limit. Words are followed better if consonants
# share in a change of pace than if they keep their length.
_WITH_VOWEL, _MOST_STRETCH = 0.7, 1.8


def stretched(frames: Frames, length: float, wanted: float) -> tuple[Floats, Floats]:
    """Gives times from the vowel on, in the sound and on the tape, that make `length` seconds last `wanted`.

    As in singing, it is the loud part of the vowel that takes most of the change.
    """
    tape = np.linspace(0, length, max(round(length / FRAME), 1) + 1)
    give = np.interp((tape[1:] + tape[:-1]) / 2, frames.times, frames.give) ** 2 + 1e-3
    factors = np.geomspace(1e-4, 1e4, 161)[:, None]
    steps = np.minimum(factors**_WITH_VOWEL, _MOST_STRETCH) * (1 - give) + factors * give
    factor = np.exp(np.interp(wanted / length, steps.mean(axis=1), np.log(factors[:, 0])))
    sound = np.cumsum([0.0, *(min(factor**_WITH_VOWEL, _MOST_STRETCH) * (1 - give) + factor * give)])
    return sound * (wanted / sound[-1]), tape


def spoken_share(note: Syllable, heard: Syllable) -> float:
    """Says how much of the speaker's own glide a note has: 1 if it is only transposed, and 0 on a scale."""
    places = np.linspace(0, 1, 16)
    now, then = (np.interp(places, np.linspace(0, 1, len(it.contour)), it.contour) for it in (note, heard))
    if set(note.contour) <= {note.pitch, *(it.pitch for it in note.notes)}:
        return 0.0
    now, then = now - now.mean(), then - then.mean()
    return float(np.clip(now @ then / max(then @ then, now @ now / 4, 1e-9), 0, 1))


def _air(frames: Frames, on_tape: Floats) -> Floats:
    """Gives the tape's highest band, in a grain for each frame. Random signs keep a held one from buzzing."""
    hop = round(FRAME * 2 * frames.rate)
    grains = np.lib.stride_tricks.sliding_window_view(frames.air, 2 * hop)
    starts = np.round((on_tape - frames.air_from) * 2 * frames.rate).astype(int) - hop
    signs = np.random.default_rng(0).choice((-1.0, 1.0), (len(starts), 1))
    shaped = grains[np.clip(starts, 0, len(grains) - 1)] * signs * np.sqrt(np.hanning(2 * hop))
    air: Floats = (shaped[:-1, hop:] + shaped[1:, :hop]).ravel()
    return air


class Vocoder:
    """A vocoder makes one voice's syllables, each in phase with the one before."""

    def __init__(self, rate: int) -> None:
        self._rate, self._phase = rate, 0.0

    def make(
        self, frames: Frames, count: int, joins_at: float, place: Callable[[Floats], tuple[Floats, Floats]]
    ) -> Floats:
        """Gives `count` samples. `place` turns their times into times on the tape, and pitches.

        The next syllable is taken to begin at the time `joins_at`.
        """
        import soxr

        times = np.arange(-_LEAD, math.ceil(count / self._rate / FRAME) + 3, dtype=np.float64) * FRAME
        on_tape, pitches = place(times)
        position = np.interp(on_tape, frames.times, np.arange(len(frames.times)))
        left = np.minimum(position.astype(int), len(frames.times) - 2)
        share = (position - left)[:, None]
        envelope, aperiodicity = (
            rows[left] * (1 - share) + rows[left + 1] * share
            for rows in (frames.envelope, frames.aperiodicity)
        )
        # Under this pitch a period is longer than WORLD's window, and it makes noise.
        lowest = frames.rate / (2 * envelope.shape[1] - 2) + 2
        hertz = self._in_phase(np.clip(to_hertz(pitches), lowest, 2500.0), times, joins_at)
        sound = load_world().synthesize(hertz, envelope, aperiodicity, frames.rate, FRAME * 1000)
        made: Floats = sound if frames.rate == self._rate else soxr.resample(sound, frames.rate, self._rate)
        if len(frames.air):
            air = soxr.resample(_air(frames, on_tape), 2 * frames.rate, self._rate)[: len(made)]
            made[: len(air)] += air
        return made[round(_LEAD * FRAME * self._rate) :][:count]

    def _in_phase(self, hertz: Floats, times: Floats, joins_at: float) -> Floats:
        """WORLD starts each sound at phase zero. Out of step, two syllables would cancel as they overlap."""
        cycles = np.concatenate(([0.0], np.cumsum(hertz[1:] + hertz[:-1]) * FRAME / 2))
        missing = (self._phase - cycles[_LEAD]) % 1
        hertz[:_TUNED] += missing / ((_TUNED - 0.5) * FRAME)
        self._phase = float(np.interp(joins_at, times, cycles) + missing) % 1
        return hertz
