"""This module finds the notes that a listener hears in a syllable: when they start, and at which pitch.

A note starts at the vowel, and has the pitch of the loud part. A syllable gets more notes where the voice
rests on several pitches, as in a melisma, or where it glides far from that pitch while it is still loud.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from melos_live.contour.units import Floats, to_pitch
from melos_live.hearing.spectra import STEP, Singles
from melos_live.music.melisma import pinned
from melos_live.score import Note, Syllable

_LOUD, _AUDIBLE = 7.0, 12.0  # dB below the syllable's loudest voiced frame.
_VIBRATO = 19  # Frames in one swing of a slow vibrato.
_STEADY = 0.3  # Semitones that a held pitch may move in eight frames.
SMALLEST_STEP = 0.7  # Semitones between two held notes.
_SHORTEST_HELD = 5  # Steady frames, beside those that smoothing rounds off.
_SHORTEST_MELISMA = 30  # Frames.
LARGE_GLIDE, _APART = 3.5, 2.0  # Semitones in all, and between two of its notes.
_SHORTEST_SCOOP, _SHORTEST_FALL = 8, 6  # Frames. A quick slide into a note is heard as part of it.
LEAP = 2.5  # Semitones in one frame: no glide, but a creak or an error of the tracker.
_FRAMES_A_POINT = 2
HELD_TONE, _LEVEL = 12, 1.5  # Frames, and the dB that their loudness may vary by.

# The frame at which a note starts, and its pitch.
_Found = tuple[int, float]


def is_held_tone(hertz: Sequence[float], loudness: Sequence[float]) -> bool:
    """Tells whether these frames are too even to lie between two syllables, whatever the network says.

    It takes the vibrato of a buzzy tone for speech.
    """
    return len(hertz) >= HELD_TONE and all(hertz) and max(loudness) - min(loudness) < _LEVEL


def vowel_frame(chances: Singles, loudness: Singles) -> float:
    """Gives the frame at which a syllable reaches its vowel, from the network's `chances` of one.

    The network finds which rise it is, and the loudness tells just when.
    """
    # The first frames may hold the vowel before, and the last ones the next.
    skipped = min(2, len(chances) - 1)
    peak = skipped + int(chances[skipped : max(len(chances) - 3, skipped + 1)].argmax())
    low = np.flatnonzero(chances[skipped:peak] < chances[peak] / 2)
    # In a long note the chance wavers, and the vowel is its first rise.
    if peak > _SHORTEST_MELISMA:
        peak = skipped + int(np.argmax(chances[skipped:] >= chances[peak] / 2))
        low = np.arange(peak - skipped)
    frame = skipped + int(low[-1]) + 1 if len(low) else 0
    if len(chances) < 2:
        return frame
    near = np.arange(max(frame - 5, 0), min(frame + 6, len(chances)))
    rising = (np.maximum(np.gradient(loudness), 0) * np.maximum(np.gradient(chances), 0))[near]
    return float((near @ rising + 1e-3 * frame) / (rising.sum() + 1e-3))


def as_heard(syllable: Syllable, hertz: Floats, loudness: Floats | Singles, vowel: float) -> Syllable:
    """Gives the syllable the pitch, contour and notes of its frames. Its `vowel` is in seconds."""
    syllable = replace(syllable, vowel=round(min(max(vowel, 0.0), 0.8 * syllable.duration), 4), measured=True)
    voiced = np.flatnonzero(hertz)
    if not len(voiced):
        return pinned(syllable)
    frames, below = np.arange(len(hertz)), loudness[voiced].max() - loudness
    curve = np.interp(frames, voiced, to_pitch(hertz[voiced]))
    pitch = float(np.median(curve[voiced[below[voiced] < _LOUD]]))
    sounding = (hertz > 0) & (frames >= round(syllable.vowel / STEP))
    if found := _held_notes(curve, sounding & (below < 2 * _AUDIBLE)):
        pitches = np.array([it for _, it in found])
        pitch = float(pitches[np.abs(pitches - pitch).argmin()])
    else:
        found = _glide_notes(curve, sounding & (below < _AUDIBLE), pitch)
    places = np.linspace(0, len(hertz), max(len(hertz) // _FRAMES_A_POINT + 1, 5))
    contour = np.interp(places, frames, _running_median(curve, 5)).round(5)
    notes = (
        Note(frame / len(hertz) if index else 0.0, round(it, 5)) for index, (frame, it) in enumerate(found)
    )
    return pinned(
        replace(syllable, pitch=round(pitch, 5), contour=tuple(contour.tolist()), notes=tuple(notes))
    )


def _held_notes(curve: Floats, sounding: np.typing.NDArray[np.bool_]) -> list[_Found]:
    """Gives the pitches on which the voice rests, vibrato aside, if there are several."""
    if sounding.sum() < _SHORTEST_MELISMA:
        return []
    smooth = _running_median(_running_median(curve, _VIBRATO), _VIBRATO - 4)
    around = sliding_window_view(np.pad(smooth, 4, "edge"), 9)
    steady = np.flatnonzero((np.ptp(around, axis=1) < _STEADY) & sounding)
    rests: list[np.typing.NDArray[np.intp]] = []
    for run in np.split(steady, np.flatnonzero(np.diff(steady) > 1) + 1):
        # At either end of a syllable, half a swing of vibrato or a piece of a glide can look like a note.
        is_outer = len(run) and min(run[0], len(curve) - run[-1]) < _VIBRATO // 2
        if len(run) < (_VIBRATO // 2 + 3 if is_outer and np.ptp(curve[run]) > _STEADY else _SHORTEST_HELD):
            continue
        if rests and abs(np.median(smooth[run]) - np.median(smooth[rests[-1]])) < SMALLEST_STEP:
            run = np.concatenate((rests.pop(), run))
        rests.append(run)
    pitches = [float(np.median(smooth[run])) for run in rests]
    if len(rests) < 2:
        return []
    found = [(0, pitches[0])]
    for before, after, pitch in zip(rests, rests[1:], pitches[1:], strict=False):
        between = smooth[before[-1] : after[0]]
        # A note starts when the voice is half-way to it.
        found.append(
            (int(before[-1] + np.sum(np.abs(between - found[-1][1]) < np.abs(between - pitch))), pitch)
        )
    return found


def _glide_notes(curve: Floats, audible: np.typing.NDArray[np.bool_], pitch: float) -> list[_Found]:
    """Gives the notes of a large glide: where it comes from, its own `pitch`, and where it goes to."""
    frames = np.flatnonzero(audible)
    breaks = (np.diff(frames) > 2) | (np.abs(np.diff(curve[frames])) > LEAP)
    run = max(np.split(frames, np.flatnonzero(breaks) + 1), key=len)
    line = curve[run]
    if len(run) < 2 * _SHORTEST_FALL or np.ptp(line) < LARGE_GLIDE + 1 or np.abs(line - pitch).min() > 1:
        return []
    scoop, first = _departure(line, pitch, _SHORTEST_SCOOP)
    fall, last = _departure(line[::-1], pitch, _SHORTEST_FALL)
    # The syllable's own pitch keeps a note in the middle, at the cost of the others.
    found = [(0, pitch)]
    if scoop:
        found = [(0, first), (int(run[min(scoop, len(run) - _SHORTEST_FALL)]), pitch)]
    begins = max(int(run[-fall]), max(found[-1][0], int(run[0])) + _SHORTEST_FALL)
    if fall and run[-1] - begins >= _SHORTEST_FALL - 2:
        found.append((begins, last))
    return found if len(found) > 1 else []


def _departure(line: Floats, pitch: float, shortest: int) -> tuple[int, float]:
    """Gives for how many frames a line opens far from `pitch`, if at all, and the pitch it has there."""
    half = np.median(sliding_window_view(line[: len(line) // 2], 3), axis=1)
    farthest = int(np.abs(half - pitch).argmax())
    far = float(half[farthest])
    if abs(far - pitch) < _APART:
        return 0, far
    count = farthest + int(np.argmax((line[farthest:] - pitch) / (far - pitch) < 1 / 3))
    # The wider the interval, the sooner it is heard as a note of its own.
    return count if count >= shortest - 2 * (abs(far - pitch) >= LARGE_GLIDE) else 0, far


def _running_median(values: Floats, width: int) -> Floats:
    windows = sliding_window_view(np.pad(values, width // 2, "reflect"), width)
    return np.asarray(np.sort(windows, axis=1)[:, width // 2])
