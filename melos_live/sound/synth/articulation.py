"""This module lays a syllable's phones out in time, and gives the spectrum at each moment."""

import numpy as np

from melos_live.contour.units import Floats
from melos_live.sound.synth.phones import STATES, Phone, Phones
from melos_live.text.phonetics.phones import is_vowel, split_phones

_QUICKER = 0.85  # A singer's consonants are shorter than a speaker's, to leave time for the note.
_MOST_ONSET, _MOST_CODA = 0.35, 0.25  # Shares of a syllable.
_OPENING, _CLOSING = 0.02, 0.025  # Seconds in which the mouth moves to a vowel and from it.
_DIPHTHONG = 0.16  # Seconds. A singer holds the first vowel, and turns to the second only at the end.
_MIDDLES = (np.arange(STATES) + 0.5) / STATES


class Articulation:
    """An articulation holds a syllable's consonants before its vowel, the vowel, and those after it."""

    def __init__(self, phonemes: str, phones: Phones) -> None:
        names = split_phones(phonemes)
        vowel = next((place for place, name in enumerate(names) if is_vowel(name)), len(names))
        self._onset = [phones[name] for name in names[:vowel]]
        self._vowel = phones[names[vowel] if vowel < len(names) else "ə" if names else "a"]
        self._coda = [phones[name] for name in names[vowel + 1 :]]

    def onset_seconds(self, duration: float) -> float:
        """How long the first consonants take, in a syllable of this length."""
        return min(_QUICKER * sum(it.seconds for it in self._onset), _MOST_ONSET * duration)

    def roots(self, times: Floats, vowel_at: float, duration: float, height: float) -> Floats:
        """(times, part, frequency), as a `Phone` has them. `height` is 0 for the man, 1 for the woman."""
        left = duration - vowel_at
        coda_at = duration - min(
            _QUICKER * sum(it.seconds for it in self._coda), _MOST_CODA * duration, left / 2
        )
        room = (coda_at - vowel_at) / 4
        opened, closing = vowel_at + min(_OPENING, room), coda_at - min(_CLOSING, room)
        turning = np.linspace(max(closing - _DIPHTHONG, opened), closing, STATES)
        onset = self._onset if vowel_at > 0 else []
        moments = [
            *_spread(onset, 0, vowel_at),
            np.append(opened, turning[1:]),
            *_spread(self._coda, coda_at, duration),
        ]
        man, woman = np.concatenate([it.roots for it in (*onset, self._vowel, *self._coda)], axis=1)
        states = man + (woman - man) * np.float32(height)
        knots = np.concatenate(moments)
        numbers = np.arange(len(knots))
        held = len(onset) * STATES  # The vowel's first state lasts until it turns.
        places = np.interp(times, np.insert(knots, held + 1, turning[0]), np.insert(numbers, held + 1, held))
        first = np.minimum(places.astype(np.intp), len(states) - 2)
        between = (places - first).astype(np.float32)[:, None, None]
        return states[first] + (states[first + 1] - states[first]) * between


def _spread(phones: list[Phone], start: float, end: float) -> list[Floats]:
    """The moments of each phone's states, when they share this time as their usual lengths do."""
    lengths = np.array([it.seconds for it in phones])
    lengths *= (end - start) / max(lengths.sum(), 1e-9)
    return [
        edge - length + length * _MIDDLES
        for edge, length in zip(start + lengths.cumsum(), lengths, strict=True)
    ]
