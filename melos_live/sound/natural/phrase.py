"""This module has Kokoro speak one phrase to its plan."""

from collections.abc import Sequence

import numpy as np

from melos_live.contour.units import Floats, to_hertz
from melos_live.score import Syllable
from melos_live.sound.natural.lifting import lifted, within_reach
from melos_live.sound.natural.model import FRAME, RATE, Kokoro, Singles
from melos_live.sound.natural.tokens import LEAD, sound_edges, spell, token_frames

UNVOICED = 60.0  # Hertz under which Kokoro means a sound with no pitch.
_HERTZ = (UNVOICED + 2, 1400.0)
_MARGIN = 14  # Frames of the silence on each side that are made into sound, which is the slow step.
_ENERGY_A_VELOCITY, _USUAL_VELOCITY = 2.0, 0.62
_MOST_SAG = 1.0  # How far a vowel may sink under its peak.


def speak(
    kokoro: Kokoro, syllables: Sequence[Syllable], language: str, timbre: Singles, own_key: float
) -> Singles:
    """Samples at `RATE`, from the first syllable's start until a little after the last one's end."""
    spelled = spell(syllables, language, kokoro.tokens)
    encoded = kokoro.encode(spelled.tokens, timbre)
    edges = sound_edges(spelled, encoded.own_frames.astype(np.float64), syllables)
    own_hertz, own_energy = kokoro.melody(encoded, token_frames(edges))

    steps = (np.arange(len(own_hertz)) + 0.5) / 2
    sounds = np.clip(np.searchsorted(edges, steps) - 1, 0, len(spelled.owners) - 1)
    # Left to itself, it lets long and final vowels fade into a creak.
    in_vowel = spelled.vowels[sounds] & (steps > edges[sounds] + 1) & (steps < edges[sounds + 1])
    times = (steps - LEAD) * FRAME
    voiced = (own_hertz > UNVOICED) | in_vowel
    pitches = _planned_pitches(syllables, times)
    lower = within_reach(pitches, own_key)
    hertz = _hertz(pitches if lower is None else lower)
    energy = _planned_energy(syllables, own_energy, spelled.owners[sounds], in_vowel, times)
    sound = kokoro.sound(
        encoded, np.where(voiced, hertz, own_hertz), energy, LEAD - _MARGIN, edges[-1] + _MARGIN
    )[round(_MARGIN * FRAME * RATE) :]
    if lower is None:
        return sound
    return lifted(sound, times, hertz, _hertz(pitches), voiced)


def _hertz(pitches: Floats) -> Floats:
    return np.clip(to_hertz(pitches), *_HERTZ)


def _starts(syllables: Sequence[Syllable]) -> Floats:
    return np.cumsum([0.0, *(syllable.duration for syllable in syllables)])


def _planned_pitches(syllables: Sequence[Syllable], times: Floats) -> Floats:
    starts = _starts(syllables)
    knots = [np.linspace(starts[at], starts[at + 1], len(it.contour)) for at, it in enumerate(syllables)]
    return np.interp(times, np.concatenate(knots), np.concatenate([it.contour for it in syllables]))


def _planned_energy(
    syllables: Sequence[Syllable], own: Singles, owners: np.ndarray, in_vowel: np.ndarray, times: Floats
) -> Singles:
    """Its own curve, which tells consonants from vowels, with each syllable's peak moved to its velocity."""
    peaks = np.array([own[owners == at].max(initial=0.0) for at in range(len(syllables))])
    velocities = np.array([syllable.velocity for syllable in syllables])
    goals = np.percentile(peaks, 70) + _ENERGY_A_VELOCITY * (velocities - _USUAL_VELOCITY)
    starts = _starts(syllables)
    shifts = np.interp(times, (starts[:-1] + starts[1:]) / 2, np.clip(goals - peaks, -2, 2))
    energy = own + shifts * np.clip(own / 3 + 1, 0, 1)
    return np.where(in_vowel, np.maximum(energy, goals[owners] - _MOST_SAG), energy).astype(np.float32)
