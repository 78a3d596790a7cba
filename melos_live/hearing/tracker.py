"""The causal pitch tracker. It never revises a frame, and waits for 25 ms of sound beyond it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.hearing.features import Features, FeatureStream
from melos_live.hearing.network import VOICED, Recurrent, Weights, load_weights
from melos_live.hearing.periodicity import BINS, LOWEST, OCTAVE, refine
from melos_live.hearing.spectra import STEP, Singles

_VOICED_ABOVE = 0.45
_ABOVE_ROOM = 6.0  # dB
_LONGEST_FAINT, _SHORTEST_TONE = 40, 5  # frames
_FEWEST_PERIODS = 6
_DISTANCES = np.arange(BINS)[:, None] - np.arange(BINS)


def _spread(bins: float) -> Singles:
    kernel: Floats = np.exp(-np.abs(_DISTANCES) / bins)
    return np.asarray((kernel + 1e-12) / kernel[BINS // 2].sum(), np.float32)


# How far pitch moves across a consonant or from where this speaker has been, and in one frame.
_LEAP = _spread(8.0)
_GLIDE = 0.7 * _spread(1.5) + 0.3 * _LEAP
_HABIT_FRAMES, _HABIT_REVIEW = 500, 10
_SLIP, _SURPRISE = 0.01, 0.03
_ONES, _TINY = np.ones(BINS, np.float32), np.array(1e-20, np.float32)


@dataclass(frozen=True, slots=True)
class Frames:
    """One row a frame. `hertz` is 0 when unvoiced, `loudness` is in dB, `chances` are the network's."""

    hertz: Floats
    loudness: Singles
    chances: Singles


class Tracker:
    def __init__(self, weights: Weights | None = None) -> None:
        weights = weights or load_weights()
        self._features = FeatureStream(weights)
        self._recurrent = Recurrent(weights)
        self._faint_frames, self._tone_frames = _LONGEST_FAINT, 0
        self._habit = np.full(BINS, 1 / BINS, np.float32)
        self._belief = self._usual = self._slips = self._habit.copy()
        self._voiced_frames = 0
        self._gap = 0

    def push(self, samples: Floats) -> Frames | None:
        """The frames that these samples complete, if any. The size of the blocks makes no difference."""
        if not (rows := list(self.follow(samples))):
            return None
        hertz, loudness, chances = zip(*rows, strict=True)
        return Frames(np.array(hertz), np.array(loudness, np.float32), np.array(chances, np.float32))

    def follow(self, samples: Floats | Singles) -> Iterator[tuple[float, float, list[float]]]:
        """As `push`, a row at a time."""
        for features in self._features.push(samples):
            chances = self._recurrent.step(features.inputs)
            voiced = self._is_voiced(features, chances[VOICED])
            hertz = refine(features.correlation, self._choose(features.odds)) if voiced else 0.0
            self._gap = 0 if voiced else self._gap + 1
            yield hertz, features.loudness, chances

    def _is_voiced(self, features: Features, chance: float) -> bool:
        """The network's verdict, with two rules for what it has not heard enough of."""
        audible = features.above_noise > _ABOVE_ROOM
        # What stays as faint as the room is the room's own hum, however like a held note.
        self._faint_frames = 0 if audible else self._faint_frames + 1
        voiced = chance > _VOICED_ABOVE and self._faint_frames < _LONGEST_FAINT
        return self._is_tone(features, audible) or voiced

    def _is_tone(self, features: Features, audible: bool) -> bool:
        """A clear tone, whistled or played, is let through. Rumble is never clear for many periods."""
        loud = audible and features.loudness > features.level - 12
        best = int(features.odds.argmax()) if loud and features.clarity > 0.8 else None
        if best is None or features.correlation[OCTAVE + best] < 0.94:
            self._tone_frames = 0
            return False
        self._tone_frames += 1
        periods = self._tone_frames * STEP * LOWEST * 2 ** (best / OCTAVE)
        return self._tone_frames >= _SHORTEST_TONE and periods >= _FEWEST_PERIODS

    def _choose(self, odds: Singles) -> int:
        """A forward step of a hidden Markov model over the pitch bins."""
        if self._voiced_frames < _HABIT_REVIEW or not self._voiced_frames % _HABIT_REVIEW:
            self._usual = _LEAP.dot(self._habit) + _SURPRISE / BINS
            self._slips = _SLIP * self._usual
        if self._gap > 1 or not self._voiced_frames:
            expected = self._usual + 0.95**self._gap * 2 * _LEAP.dot(self._belief)
        else:
            expected = _GLIDE.dot(self._belief) + self._slips
        belief = expected * odds + _TINY
        self._belief = belief / belief.dot(_ONES)
        self._voiced_frames += 1
        self._habit += (self._belief - self._habit) / min(self._voiced_frames + 10, _HABIT_FRAMES)
        return int(belief.argmax())
