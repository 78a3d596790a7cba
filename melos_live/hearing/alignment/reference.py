"""What a transcript should sound like: eSpeak's rendering, cut into three states a phone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from melos_live.contour.units import Floats
from melos_live.hearing.alignment.features import STEP, Singles, band_powers
from melos_live.hearing.alignment.path import Indices
from melos_live.text.phonetics.phones import CLASSES
from melos_live.text.phonetics.voicing import Rendering, render_phones
from melos_live.text.sentence import Sentence

PAUSE = -1
_PARTS = 3
_SILENT = 2e-3
_PHONES = {phone: index for index, phone in enumerate(CLASSES)}
KINDS = _PARTS * len(_PHONES)
# eSpeak says a sentence a little differently each time, and a clip that is read again should not change.
_render_once = lru_cache(16)(render_phones)


@dataclass(frozen=True)
class Reference:
    """A chain of states, with an optional pause before, between and after the words.

    For each state, `spans` is its range of frames in `powers`; `kinds` tells which part of which phone it is
    and `syllables` whose, both being `PAUSE` for a pause; `punctuated` marks the pauses to be expected.
    `vowels` has the state at which each syllable's vowel starts.
    """

    powers: Singles
    spans: Floats
    kinds: Indices
    syllables: Indices
    punctuated: NDArray[np.bool_]
    vowels: Indices

    @cached_property
    def pause(self) -> NDArray[np.bool_]:
        return np.equal(self.kinds, PAUSE)

    def means(self, features: Singles) -> Singles:
        """(states, features): the mean over each state's frames. A pause gets the last frame."""
        positions = self.spans[:, :1] + np.diff(self.spans) * (0.17, 0.5, 0.83)
        frames = np.where(self.pause[:, None], -1, positions.astype(np.intp))
        means: Singles = features[frames].mean(axis=1)
        return means


def reference_for(sentences: Sequence[Sentence]) -> Reference:
    powers: list[Singles] = []
    states = [(0.0, 0.0, PAUSE, PAUSE, True)]
    frames = count = 0
    vowels: list[int] = []
    for sentence in sentences:
        words = tuple(
            tuple((tuple(it.phones), it.stress) for it in word.syllables) for word in sentence.words
        )
        rendering = _render_once(words, sentence.language)
        edges = iter(frames + phone_edges(rendering) / STEP)
        start = next(edges)
        for word in sentence.words:
            for syllable in word.syllables:
                vowels.append(len(states) + _PARTS * syllable.nucleus)
                for phone in syllable.phones:
                    end, kind = next(edges), _PARTS * _PHONES.get(phone, 0)
                    cuts = [start + (end - start) * part / _PARTS for part in range(_PARTS + 1)]
                    states += [(cuts[at], cuts[at + 1], kind + at, count, False) for at in range(_PARTS)]
                    start = end
                count += 1
            states.append((0.0, 0.0, PAUSE, PAUSE, bool(word.punctuation) or word is sentence.words[-1]))
        powers.append(band_powers(np.pad(rendering.samples, (0, rendering.rate // 20)), rendering.rate))
        frames += len(powers[-1])
    table = np.array(states)
    kinds, syllables = table[:, 2:4].T.astype(np.intp)
    return Reference(
        np.concatenate(powers), table[:, :2], kinds, syllables, table[:, 4] > 0, np.array(vowels)
    )


def phone_edges(rendering: Rendering) -> Floats:
    """Where each phone starts, and the last one ends.

    eSpeak dates a plosive from its burst. Here its silent closure is its own, as it is to phoneticians.
    """
    edges = np.array([*(start for start, _ in rendering.times), rendering.times[-1][1]])
    sounding = np.flatnonzero(np.abs(rendering.samples) > _SILENT) / rendering.rate
    last_sound = np.concatenate(([0.0], sounding))[np.searchsorted(sounding, edges - 0.002)]
    edges[1:] = np.maximum(last_sound[1:], edges[:-1] + 0.3 * np.diff(edges))
    return edges
