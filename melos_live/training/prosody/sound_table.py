"""The rows that the sound trees and a style's regression are fitted on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.prosody.event_contexts import sound_contexts, spans
from melos_live.prosody.model import SOUND, SOUNDS
from melos_live.prosody.phrasing.reading import Reading
from melos_live.prosody.styles.transform import ADAPTED, Transform
from melos_live.prosody.trajectory import ORDER, windows
from melos_live.text.contexts.rows import COLUMN, SETTLED, Contexts
from melos_live.training.corpora.utterance import DIP, DURATION, PAUSE, PAUSE_THRESHOLD, PITCH
from melos_live.training.prosody.event_adaptation import best_reading
from melos_live.training.prosody.examples import Example

# On stage the events are decoded, and often not the ones that a speaker chose. Trees fitted on the speaker's
# alone trust them too far; on the decoded alone they would not let a forced accent be heard. So both count.
_AS_SAID = 0.35
# Sentences that go on count a little as ended, or global variance would turn the final fall into a plunge.
_AS_ENDED = 0.2
# Longer than this, a silence is an edit or a wait for something, and no part of the speaking.
LONGEST_PAUSE = 2.5


@dataclass(frozen=True, slots=True)
class SoundTable:
    """`targets` is (rows, SOUNDS), with NaN for what was not observed. `lines` numbers each row's example."""

    contexts: Contexts
    targets: Floats
    weights: Floats
    lines: NDArray[np.int64]


def sound_table(examples: Sequence[Example], transform: Transform) -> SoundTable:
    """Of an open sentence, only the words near its end count: the others are as in a whole one."""
    contexts, targets, weights, lines = [], [], [], []
    for line, example in enumerate(examples):
        near = example.contexts[:, COLUMN["ahead"]] < SETTLED
        counted = near if near.any() else ~near
        for reading, finished, weight in _versions(example, transform):
            for phrase in spans(reading.boundaries, "major"):
                own = slice(phrase.start, phrase.stop)
                if (kept := counted[own]).any():
                    contexts.append(sound_contexts(example.contexts, reading, phrase, finished)[kept])
                    targets.append(_targets(example, reading, own)[kept])
                    weights.append(np.full(kept.sum(), weight))
                    lines.append(np.full(kept.sum(), line))
    return SoundTable(np.vstack(contexts), np.vstack(targets), np.concatenate(weights), np.concatenate(lines))


def _versions(example: Example, transform: Transform) -> list[tuple[Reading, bool, float]]:
    """The readings that an example counts under, whether it is finished in each, and their weights."""
    decoded, finished = best_reading(example, transform), example.utterance.sentence.ending != "open"
    said = example.as_said(decoded)
    if example.utterance.goes_on:
        return [
            (said, False, _AS_SAID),
            (decoded, False, 1 - _AS_SAID - _AS_ENDED),
            (decoded, finished, _AS_ENDED),
        ]
    if said == decoded:
        return [(said, finished, 1.0)]
    return [(said, finished, _AS_SAID), (decoded, finished, 1 - _AS_SAID)]


def _targets(example: Example, reading: Reading, phrase: slice) -> Floats:
    own = example.targets[phrase]
    targets = np.full((len(own), len(SOUNDS)), np.nan)
    voiced = np.isfinite(own[:, PITCH])
    if voiced.mean() > 0.6:
        weights = np.nan_to_num(own[:, PITCH : DIP + 1])
        weights[:, 0] = np.interp(np.arange(len(own)), np.flatnonzero(voiced), own[voiced, PITCH])
        seen = windows(np.exp(np.nan_to_num(own[:, DURATION])), reading.boundaries[phrase])
        longer = slice(len(own) * ORDER, None)
        targets[seen.syllables[longer], seen.sounds[longer]] = seen.matrix[longer] @ weights.ravel()
    targets[:, : len(ADAPTED)] = own
    pause = example.utterance.observed[phrase][-1, PAUSE]
    if PAUSE_THRESHOLD <= pause <= LONGEST_PAUSE and reading.boundaries[phrase][-1] == "major":
        targets[-1, SOUND["pause"]] = np.log(pause)
    return targets
