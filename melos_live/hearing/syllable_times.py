"""Where the syllables of a whole recording are, with no transcript."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from melos_live.hearing.network import PAST_ONSET, PAST_SPEECH, PAST_VOWEL
from melos_live.hearing.notes import HELD_TONE, is_held_tone
from melos_live.hearing.speaker import MINOR_PAUSE
from melos_live.hearing.spectra import STEP
from melos_live.hearing.tracker import Frames

_ONSET_ABOVE = 0.25
_SHORTEST = 5  # frames


def syllable_times(frames: Frames) -> list[tuple[float, float]]:
    """Starts and ends. The outputs that have hindsight must already be moved back to their own frames."""
    chances = np.convolve(np.pad(frames.chances[:, PAST_ONSET], 2), np.array([1, 2, 3, 2, 1]) / 9, "valid")
    highest = sliding_window_view(np.pad(chances, _SHORTEST), 2 * _SHORTEST + 1).max(axis=1)
    onsets = np.flatnonzero((chances > _ONSET_ABOVE) & (chances >= highest))
    around = (slice(max(onset - HELD_TONE, 0), onset + HELD_TONE // 2) for onset in onsets)
    held = [is_held_tone(frames.hertz[it].tolist(), frames.loudness[it].tolist()) for it in around]
    onsets, voiced = onsets[~np.array(held, bool)], frames.hertz > 0
    nuclei = voiced | (frames.chances[:, PAST_VOWEL] > 0.5)

    spans = []
    for start, end in _runs(np.flatnonzero(voiced | (frames.chances[:, PAST_SPEECH] > 0.5))):
        if voiced[start:end].sum() < 3:
            continue
        edges = [start]
        for onset in onsets[slice(*np.searchsorted(onsets, (start, end - _SHORTEST)))].tolist():
            if onset - edges[-1] >= _SHORTEST and nuclei[edges[-1] : onset].any() and nuclei[onset:end].any():
                edges.append(onset)
        spans += [(first * STEP, last * STEP) for first, last in pairwise([*edges, end])]
    return spans


def _runs(speaking: np.typing.NDArray[np.intp]) -> list[tuple[int, int]]:
    runs = np.split(speaking, np.flatnonzero(np.diff(speaking) > round(MINOR_PAUSE / STEP)) + 1)
    return [(int(run[0]), int(run[-1]) + 1) for run in runs if len(run)]
