"""This module lifts a phrase that was made in its speaker's own range to the planned pitch, with WORLD.

Asked for a note far above its speaker, Kokoro adds a hoarse noise at the speaker's own pitch.
"""

import numpy as np

from melos_live.contour.units import Floats
from melos_live.hearing.world import load_world
from melos_live.sound.natural.model import RATE, Singles

_REACH = 10.0  # Semitones above its own key up to which a speaker's voice stays clear.
_OWN_SPAN = (-2.0, 5.0)  # Semitones from its own key, within which a phrase that is to be lifted is made.
_STEP = 0.005
_MOST_MAKE_UP = 10.0  # The most by which a frame's power is corrected, as a factor.


def within_reach(pitches: Floats, own_key: float) -> Floats | None:
    """The same tune, moved and narrowed into the speaker's range; or None if it can be sung as it is.

    >>> within_reach(np.array([50.0, 60.0]), 52), within_reach(np.array([60.0, 67.0, 74.0]), 52).tolist()
    (None, [50.0, 53.5, 57.0])
    """
    if pitches.max() <= own_key + _REACH:
        return None
    low, high = _OWN_SPAN
    narrowing = (high - low) / max(float(np.ptp(pitches)), high - low)
    moved: Floats = own_key + (low + high) / 2 + (pitches - (pitches.min() + pitches.max()) / 2) * narrowing
    return moved


def lifted(samples: Singles, times: Floats, made: Floats, wanted: Floats, voiced: np.ndarray) -> Singles:
    """At those seconds the samples have the hertz `made`, if `voiced`, and the result has `wanted`."""
    world, sound = load_world(), samples.astype(np.float64)
    steps = np.arange(0, len(sound) / RATE, _STEP)
    has_pitch = np.interp(steps, times, voiced) >= 0.5
    before, after = (np.interp(steps, times, hertz) * has_pitch for hertz in (made, wanted))
    before = world.stonemask(sound, before, steps, RATE)
    envelopes = world.cheaptrick(sound, before, steps, RATE)
    noise = world.d4c(sound, before, steps, RATE)
    pitched = (before > 0) & (noise[:, 0] < 0.5)
    envelopes[pitched] *= _make_up(envelopes[pitched], after[pitched])[:, None]
    result = world.synthesize(after * pitched, envelopes, noise, RATE, _STEP * 1000)
    return np.asarray(result[: len(samples)], np.float32)


def _make_up(envelopes: Floats, hertz: Floats) -> Floats:
    """A high note's few partials can miss a vowel's formants or hit them, which would set its loudness."""
    bins = np.linspace(0, RATE / 2, envelopes.shape[1])
    powers = [
        np.interp(np.arange(note, RATE / 2, note), bins, envelope).sum() * note / bins[1]
        for envelope, note in zip(envelopes, hertz, strict=True)
    ]
    return np.clip(envelopes.sum(axis=1) / powers, 1 / _MOST_MAKE_UP, _MOST_MAKE_UP)
