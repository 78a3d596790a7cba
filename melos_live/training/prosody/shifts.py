"""How far an emotion is from neutral speech in key, loudness, spread and rate: as acted, and as played."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.manner import Manner
from melos_live.prosody.planner import Planner
from melos_live.text.sentence import Sentence
from melos_live.training.corpora.utterance import (
    DURATION,
    LOUDNESS,
    PAUSE,
    PAUSE_THRESHOLD,
    PITCH,
    Utterance,
    unobserved,
)
from melos_live.training.prosody.examples import grouped, known


@dataclass(frozen=True, slots=True)
class Shift:
    """Against neutral speech: semitones of key, decibels, and the logarithms of the other ratios.

    `rate` leaves pauses out, and `pace` counts them.
    """

    key: float
    loudness: float
    spread: float
    rate: float
    pace: float
    phrase_length: float


def measured_shift(emotion: str, takes: Sequence[Utterance]) -> Shift:
    """The mean over the actors, each against their own neutral takes.

    Actors differ widely and some have one take, so the highest and the lowest are left out.
    """
    shifts = []
    for own in grouped(takes, lambda take: take.speaker).values():
        acted, neutral = ([take for take in own if take.style == name] for name in (emotion, "neutral"))
        if acted and neutral:
            shifts.append(_figures([take.heard for take in acted]) - _figures([t.heard for t in neutral]))
    ordered = np.sort(shifts, axis=0)
    return Shift(*(ordered[1:-1] if len(shifts) > 3 else ordered).mean(axis=0).tolist())


def played_shift(planner: Planner, emotion: str, sentences: Sequence[Sentence]) -> Shift:
    """The same figures for what the style `emotion` plays, against `neutral`, with no variation."""

    def played(style: str) -> Floats:
        tables = []
        for sentence in sentences:
            said = [
                s for own in planner.phrases(sentence, Manner(((style, 1.0),), variation=0.0), 0) for s in own
            ]
            tables.append(rows := unobserved(len(said)))
            rows[:, [DURATION, PITCH, LOUDNESS, PAUSE]] = [(s.duration, s.pitch, 0.0, s.pause) for s in said]
        return _figures(tables)

    return Shift(*(played(emotion) - played("neutral")).tolist())


def _figures(takes: Sequence[Floats]) -> Floats:
    """The fields of a Shift, for one voice's rows of observations."""
    rows, pauses = np.vstack(takes), np.concatenate([own[:-1, PAUSE] for own in takes])
    pauses, seconds = pauses[pauses >= PAUSE_THRESHOLD], np.nansum(rows[:, DURATION])
    spread = known(np.concatenate([own[:, PITCH] - np.nanmean(own[:, PITCH]) for own in takes])).std()
    ratios = (
        spread,
        len(rows) / seconds,
        len(rows) / (seconds + pauses.sum()),
        1 / (1 + len(pauses) / len(takes)),
    )
    return np.array([np.nanmedian(rows[:, PITCH]), np.nanmean(rows[:, LOUDNESS]), *np.log(ratios)])
