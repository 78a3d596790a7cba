"""Where each syllable stands among the events of its phrase, as more columns of context."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from melos_live.prosody.phrasing.reading import Reading
from melos_live.score import BOUNDARIES, Boundary
from melos_live.text.contexts.rows import COLUMN, FEATURES, LEVELS, TO_COME, Contexts, features

SOUND_FEATURES = FEATURES + features(
    "-",
    "",
    "boundary boundary_before word_boundary accent accent_before next_accent since_accent until_accent "
    "accents_done accents_left group_done group_left phrase_done phrase_left progress opens closes",
)
SOUND_COLUMN = {feature.name: column for column, feature in enumerate(SOUND_FEATURES)}
PROGRESS_STEPS = 20
_FAR = 8


def spans(boundaries: Sequence[Boundary], *ending: Boundary) -> list[range]:
    """The runs of syllables that each end on one of these boundaries, or on the last syllable."""
    ends = [at + 1 for at, boundary in enumerate(boundaries[:-1]) if boundary in ending]
    return [range(start, stop) for start, stop in pairwise([0, *ends, len(boundaries)])]


def sound_contexts(contexts: Contexts, reading: Reading, phrase: range, finished: bool) -> Contexts:
    """(syllables of the phrase, SOUND_FEATURES).

    `finished` says that the sentence ends where its words do.
    """
    own = slice(phrase.start, phrase.stop)
    closes = finished and phrase.stop == len(contexts)
    word_left = contexts[own, COLUMN["word_left"]].tolist()
    rows = _rows(reading.boundaries[own], reading.accents[own], word_left, phrase.start == 0, closes)
    return np.hstack([contexts[own], np.minimum(list(rows), LEVELS - 1).astype(np.uint8)])


def _rows(
    boundaries: Sequence[Boundary], accents: Sequence[bool], word_left: list[int], opens: bool, closes: bool
) -> Iterator[tuple[int, ...]]:
    """A phrase whose end is not written yet is counted as if two accents and TO_COME syllables followed."""
    count, goes_on = len(boundaries), boundaries[-1] != "major"
    length = count + goes_on * TO_COME
    levels = [BOUNDARIES.index(boundary) for boundary in boundaries]
    levels[-1] += closes
    padded = [*accents, False]
    accented = [-_FAR, *(at for at, accent in enumerate(accents) if accent), count + (1 if goes_on else _FAR)]
    done = 0
    for group in spans(boundaries, "minor"):
        stop = group.stop + 2 * (boundaries[group[-1]] == "none")
        for at in group:
            after = done + accents[at]
            yield (
                *(levels[at], levels[at - 1] if at else 2, levels[min(at + word_left[at], count - 1)]),
                *(accents[at], padded[at - 1], padded[at + 1]),
                *(min(at - accented[done], _FAR), min(accented[after + 1] - at, _FAR)),
                *(done, len(accented) - 2 - after + 2 * goes_on, at - group.start, stop - at - 1),
                *(at, length - at - 1, round(PROGRESS_STEPS * (at + 0.5) / length), opens, closes),
            )
            done = after
