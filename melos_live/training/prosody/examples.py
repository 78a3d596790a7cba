"""Utterances made ready for fitting: with contexts, and with each speaker's own level taken out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.phrasing.decoder import Decoder
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.transform import Transform
from melos_live.score import BOUNDARIES
from melos_live.text.contexts.rows import Contexts
from melos_live.training.corpora.utterance import (
    ACCENT,
    DIP,
    DURATION,
    FALL,
    LOUDNESS,
    MINOR,
    PITCH,
    Utterance,
)

Item = TypeVar("Item")
# Further than this from the speaker's median, in semitones, a pitch is taken for an octave error.
_PLAUSIBLE = 11.0
# A speaker of one line is taken to have about the usual spread, which counts for this many syllables.
_USUAL_SPREAD, _PRIOR_SYLLABLES = 3.0, 10


@dataclass(frozen=True, slots=True)
class Example:
    """`log_odds` (syllables, EVENTS) come from trees that did not see it.

    `targets` is (syllables, ADAPTED). `opening` is the same speech, cut short.
    """

    utterance: Utterance
    contexts: Contexts
    log_odds: Floats
    targets: Floats
    opening: "Example | None" = None

    def decoder(self, transform: Transform, phrasing: float | None = None) -> Decoder:
        return Decoder(self.utterance.sentence, self.log_odds, transform, phrasing)

    def as_said(self, decoded: Reading) -> Reading:
        """The events that were observed, and the `decoded` ones where they were not."""
        observed, major = self.utterance.observed, self.utterance.major
        levels = np.array([BOUNDARIES.index(boundary) for boundary in decoded.boundaries])
        majors = np.where(np.isnan(major), levels == 2, major)
        minors = np.where(np.isnan(observed[:, MINOR]), levels > 0, observed[:, MINOR])
        accents = np.where(np.isnan(observed[:, ACCENT]), decoded.accents, observed[:, ACCENT]) > 0
        said = np.where(majors, 2, minors).astype(int)
        return Reading(tuple(BOUNDARIES[level] for level in said), tuple(accents.tolist()))


def grouped(items: Iterable[Item], key: Callable[[Item], str]) -> dict[str, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def known(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def normalized(utterances: Sequence[Utterance]) -> list[Floats]:
    """For each, (syllables, ADAPTED) in the model's units, against its own speaker."""
    scales = {
        speaker: _scale(np.vstack([utterance.observed for utterance in own]))
        for speaker, own in grouped(utterances, lambda utterance: utterance.speaker).items()
    }
    targets = []
    for utterance in utterances:
        centres, units = scales[utterance.speaker]
        rows = _in_logs(utterance.observed) - centres
        rows[np.abs(rows[:, PITCH]) > _PLAUSIBLE, PITCH : DIP + 1] = np.nan
        targets.append((rows / units).clip(-3.5, 3.5))
    return targets


def _in_logs(observed: Floats) -> Floats:
    return np.column_stack([np.log(observed[:, DURATION]), observed[:, PITCH : LOUDNESS + 1]])


def _scale(observed: Floats) -> tuple[Floats, Floats]:
    columns = [known(column) for column in _in_logs(observed).T]
    centres, units = np.zeros(len(columns)), np.ones(len(columns))
    for column in (DURATION, PITCH, LOUDNESS):
        if len(columns[column]):
            centres[column] = np.median(columns[column]) if column == PITCH else columns[column].mean()
    if len(columns[PITCH]):
        heights = (columns[PITCH] - centres[PITCH]).clip(-_PLAUSIBLE, _PLAUSIBLE)
        variance = (len(heights) * heights.var() + _PRIOR_SYLLABLES * _USUAL_SPREAD**2) / (
            len(heights) + _PRIOR_SYLLABLES
        )
        units[[PITCH, FALL, DIP]] = max(np.sqrt(variance), 1.0)
    if len(columns[LOUDNESS]):
        units[LOUDNESS] = max(columns[LOUDNESS].std(), 1.0)
    return centres, units
