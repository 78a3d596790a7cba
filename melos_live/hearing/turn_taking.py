"""These rules tell when a speaker has finished, and whether what was heard was speech at all.

Their numbers were chosen on the development speakers of `benchmarks/hearing/turns.py`.
"""

from collections.abc import Sequence
from statistics import median

from melos_live.score import Syllable

VOICED = 0.02  # Seconds of smooth pitch, without which a syllable is a breath, a knock or a last consonant.
_AFTER_A_FALL, _OTHERWISE = 0.6, 0.8
_FALL = 1.0  # Semitones below the turn's median.
_LEAST_VOICE = 0.32  # Seconds of smooth pitch in a turn. A cough's pitch is brief, and jumps about.
_PLAINLY_VOICE = 0.5  # With less, half of the sound has to be smooth, which a slammed door is not.
_DRAWN_OUT, _FEWEST_SUNG = 1.1, 3  # Seconds of a creak or an engine, and the syllables that make it a song.
_SMOOTH = 0.7  # Semitones from one frame to the next.
_SURELY_SPEECH = 0.9  # The network is surer of almost any spoken frame, but not of a door's hum or a sneeze.


def is_voice(step: float, speech: float) -> bool:
    """Judges a frame with a pitch by its `step` in semitones, and by the network's chance of `speech`."""
    return abs(step) < _SMOOTH and speech > _SURELY_SPEECH


def patience(syllables: Sequence[Syllable]) -> float:
    """Gives the seconds of silence that end a turn. A voice that has not come down may well go on."""
    has_fallen = syllables[-1].pitch < median(it.pitch for it in syllables) - _FALL
    return _AFTER_A_FALL if has_fallen else _OTHERWISE


def is_speech(syllables: Sequence[tuple[float, float]]) -> bool:
    """Tells words from a cough or a door, by each voiced syllable's length and seconds of smooth pitch."""
    counted = [it for it in syllables if len(syllables) >= _FEWEST_SUNG or it[0] < _DRAWN_OUT]
    length, voiced = sum(it[0] for it in counted), sum(it[1] for it in counted)
    return voiced >= _PLAINLY_VOICE or voiced >= max(_LEAST_VOICE, length / 2)
