"""Finds the syllables of a transcript in its recording.

eSpeak says the transcript, and its sound is warped onto the recording's. What that shows of the speaker
makes a better model, with which it is done again. No trained model is involved, so any language will do.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.errors import InputError
from melos_live.hearing.alignment.features import STEP, RecordingFeatures, Singles, band_powers
from melos_live.hearing.alignment.model import AcousticModel, adapted_model, first_model
from melos_live.hearing.alignment.path import Chain, Indices, best_path
from melos_live.hearing.alignment.reference import Reference, reference_for
from melos_live.text.sentence import Sentence

_ADAPTATIONS = 2
_PAUSE_TOLL, _PUNCTUATED_TOLL = 10.0, 2.0
# On the CMU ARCTIC voices a true transcript scores about 0.55, and another one of its length about 0.25.
_LEAST_AGREEMENT = 0.32
_COARSE_FEATURES = 5
_FADE_IN, _FADE_OUT = 2, 6  # frames


@dataclass(frozen=True, slots=True)
class Alignment:
    """An alignment has the start and end of every syllable, in order, and the time of its vowel.

    `agreement` is how well the transcript agrees with the sound, from about 0 to 0.7.
    """

    times: list[tuple[float, float]]
    vowels: list[float]
    agreement: float

    @property
    def is_doubtful(self) -> bool:
        # A word or two is too little sound to judge by, and gets the benefit of the doubt.
        return self.agreement < min(_LEAST_AGREEMENT, 0.4 - 0.7 / len(self.times))


def align(samples: Floats, rate: int, sentences: Sequence[Sentence]) -> list[tuple[float, float]]:
    """The start and end of every syllable, in order. Pauses between words belong to no syllable.

    Raises InputError if the recording plainly says something else.
    """
    found = scored_alignment(samples, rate, sentences)
    if found.is_doubtful:
        raise _mismatch("does not match")
    return found.times


def scored_alignment(samples: Floats, rate: int, sentences: Sequence[Sentence]) -> Alignment:
    """Only a transcript that cannot be fitted at all is refused."""
    if not sentences:
        raise InputError("The transcript has no words. Write in it what the recording says.")
    powers = band_powers(samples, rate)
    if not powers.any():
        raise InputError("The recording is silent. Check the microphone, and record it again.")
    phones = sum(
        len(syllable.phones) for one in sentences for word in one.words for syllable in word.syllables
    )
    if 3 * phones > len(powers):
        raise _mismatch("is too long for")
    recording, reference = RecordingFeatures(powers), reference_for(sentences)
    heard, expected = recording.features, reference.means(recording.imitate(reference.powers))
    chain = _chain(recording, reference)
    edges = _path(chain, first_model(heard, expected, reference))
    for _ in range(_ADAPTATIONS):
        edges = _path(chain, adapted_model(heard, expected, reference, edges))
    times = _syllable_times(reference, _with_fades(edges, reference, recording))
    vowels = (edges[reference.vowels] * STEP).round(3).tolist()
    return Alignment(times, vowels, _agreement(recording, expected, chain, edges))


def _mismatch(fault: str) -> InputError:
    return InputError(f"The transcript {fault} the recording. Check its words and its language.")


def _chain(recording: RecordingFeatures, reference: Reference) -> Chain:
    """People's phones vary in length as eSpeak's do, but less. Closures are too quiet to count as speech."""
    lengths = np.maximum(np.diff(reference.spans)[:, 0], 0.5) ** 0.6
    lengths *= 1.2 * recording.speech.sum() / lengths[~reference.pause].sum()
    return Chain(lengths, reference.pause, np.where(reference.punctuated, _PUNCTUATED_TOLL, _PAUSE_TOLL))


def _path(chain: Chain, model: AcousticModel) -> Indices:
    edges = best_path(chain, model.costs, len(model.frames))
    if edges is None:
        raise _mismatch("does not match")
    return edges


def _agreement(recording: RecordingFeatures, expected: Singles, chain: Chain, edges: Indices) -> float:
    """How alike the two sound once aligned, less the speech left unexplained and the stretching needed."""
    lengths = np.diff(edges)
    states = np.repeat(np.arange(len(lengths)), lengths)
    spoken = ~chain.pause[states]
    coarse = slice(_COARSE_FEATURES)
    heard, said = recording.features[spoken, coarse], expected[states[spoken], coarse]
    covariance = ((heard - heard.mean(axis=0)) * said).mean(axis=0)
    likeness = np.mean(covariance / (heard.std(axis=0) * said.std(axis=0) + 1e-6))
    stretching = np.mean(np.log(lengths[~chain.pause] / chain.lengths[~chain.pause]) ** 2)
    return float(likeness * spoken[recording.speech].mean() - stretching / 2)


def _with_fades(edges: Indices, reference: Reference, recording: RecordingFeatures) -> Indices:
    """A word dies away into a pause and swells out of it. That sounds like the pause, but is the word's."""
    edges, audible = edges.copy(), recording.audible
    for pause in np.flatnonzero(reference.pause & (np.diff(edges) > 0)):
        if pause > 0:
            edges[pause] += audible[edges[pause] : edges[pause + 1]][:_FADE_OUT].cumprod().sum()
        if pause < len(edges) - 2:
            edges[pause + 1] -= audible[edges[pause] : edges[pause + 1]][::-1][:_FADE_IN].cumprod().sum()
    return edges


def _syllable_times(reference: Reference, edges: Indices) -> list[tuple[float, float]]:
    spoken = np.flatnonzero(~reference.pause)
    owners = reference.syllables[spoken]
    starts = edges[spoken[np.diff(owners, prepend=-1) != 0]]
    ends = edges[spoken[np.diff(owners, append=-1) != 0] + 1]
    return list(zip((starts * STEP).round(3).tolist(), (ends * STEP).round(3).tolist(), strict=True))
