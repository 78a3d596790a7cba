"""This module sings a syllable that a key holds for as long as the player likes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, runtime_checkable

import numpy as np

from melos_live.contour.units import Floats, to_hertz
from melos_live.score import Syllable
from melos_live.sound.shaping import fade_in

_STRETCH = 0.5  # Seconds added to the vowel, in which a steady part can be found.
_LOOP, _BLEND, _ENDING = 0.1, 0.03, 0.1


@runtime_checkable
class HoldingSound(Protocol):
    """A holding sound has its own way to hold a note."""

    def hold(self, syllable: Syllable, spoken: float) -> tuple[Floats, Floats | None]:
        """As `sing_held` gives them."""


def sing_held(
    sing: Callable[[Syllable], Floats], syllable: Syllable, spoken: float, rate: int
) -> tuple[Floats, Floats | None]:
    """The syllable with its vowel looped for its whole duration, and the ending to play when it is let go.

    Making all those seconds afresh would take too long. `spoken` is its length in speech.
    """
    seconds = spoken + _STRETCH
    # Whatever glide it has comes first, so that the loop is on the key's own pitch.
    steady = (syllable.pitch,) * (3 * len(syllable.contour))
    sound = sing(replace(syllable, duration=seconds, contour=syllable.contour + steady))
    hertz = float(to_hertz(syllable.pitch))
    length = round(max(round(_LOOP * hertz), 1) * rate / hertz)
    start, blend = round(0.45 * seconds * rate), min(round(_BLEND * rate), length)
    loop = sound[start : start + length].copy()
    loop[-blend:] += (sound[start - blend : start] - loop[-blend:]) * fade_in(blend)
    total = round(syllable.duration * rate)
    held = np.concatenate([sound[:start], np.tile(loop, total // len(loop) + 1)])[:total]
    held[-blend:] *= fade_in(blend)[::-1]
    ending = sound[round((seconds - _ENDING) * rate) :].copy()
    ending[: blend // 2] *= fade_in(blend // 2)
    return held, ending
