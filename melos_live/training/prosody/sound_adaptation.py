"""Adapting durations, pauses and pitch to a style: MLLR, then its rate and its global variance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody import rhythm
from melos_live.prosody.chance import Chance
from melos_live.prosody.delivery import StyledModel
from melos_live.prosody.distributions import distributions
from melos_live.prosody.event_contexts import SOUND_COLUMN, sound_contexts, spans
from melos_live.prosody.manner import Manner
from melos_live.prosody.melody import Melody
from melos_live.prosody.model import SOUND, SOUNDS, Model
from melos_live.prosody.phrases import PhraseMaker
from melos_live.prosody.styles.regression import regressors
from melos_live.prosody.styles.transform import ADAPTED, REGRESSORS, Transform
from melos_live.training.corpora.utterance import DURATION, PITCH, Utterance
from melos_live.training.prosody.event_adaptation import best_reading, thinned
from melos_live.training.prosody.examples import Example, grouped, known
from melos_live.training.prosody.sound_table import SoundTable, sound_table

# Shrinkage: the prior counts for this many syllables in the regression, and this many pauses.
_PRIOR_SYLLABLES, _PRIOR_PAUSES = 80.0, 5.0
_MOST_EXAMPLES = 300


@dataclass(frozen=True, slots=True)
class SpeechFigures:
    """Median pitch; syllables a second; deviation of syllable pitch around each speaker's median."""

    key: float
    rate: float
    spread: float


def habits(heard: Sequence[Floats]) -> SpeechFigures:
    """From each speaker's rows of observations."""
    pitches = [own for rows in heard if len(own := known(rows[:, PITCH]))]
    medians = [np.median(own) for own in pitches]
    return SpeechFigures(
        float(np.average(medians, weights=[len(own) for own in pitches])),
        float(1 / known(np.vstack(heard)[:, DURATION]).mean()),
        max(float(np.concatenate([own - np.median(own) for own in pitches]).std()), 0.1),
    )


def habits_of(utterances: Sequence[Utterance]) -> SpeechFigures:
    speakers = grouped(utterances, lambda utterance: utterance.speaker).values()
    return habits([np.vstack([utterance.heard for utterance in own]) for own in speakers])


def fit_regression(table: SoundTable, means: Floats, prior: Floats) -> Floats:
    """(REGRESSORS, ADAPTED): ridge regression of what the average model's `means` miss, drawn to `prior`."""
    inputs, ridge = regressors(table.contexts, means), _PRIOR_SYLLABLES * np.eye(REGRESSORS)
    columns = []
    for sound in range(len(ADAPTED)):
        misses = table.targets[:, sound] - means[:, sound]
        kept = np.isfinite(misses)
        weighted = inputs[kept].T * table.weights[kept]
        columns.append(
            np.linalg.solve(
                weighted @ inputs[kept] + ridge, weighted @ misses[kept] + ridge @ prior[:, sound]
            )
        )
    return np.column_stack(columns)


def fit_pauses(table: SoundTable, means: Floats, prior: Floats) -> Floats:
    """The style's log pause inside a sentence and after it. Each is drawn to what all its pauses suggest."""
    final = table.contexts[:, SOUND_COLUMN["closes"]].astype(int)
    misses = table.targets[:, SOUND["pause"]] - means[:, SOUND["pause"]] - prior[final]
    weights, misses = table.weights * np.isfinite(misses), np.nan_to_num(misses)
    shared = weights @ misses / (weights.sum() + _PRIOR_PAUSES)
    sums, counts = np.bincount(final, weights * misses, 2), np.bincount(final, weights, 2)
    return prior + (sums + _PRIOR_PAUSES * shared) / (counts + _PRIOR_PAUSES)


def adapt_sounds(model: Model, examples: Sequence[Example], transform: Transform) -> Transform:
    """`transform` is adapted in its events already, and is the prior for the rest."""
    voiced = [example for example in examples if np.isfinite(example.targets[:, PITCH]).any()]
    table = sound_table(
        examples if len(examples) < 2 * len(voiced) else [*voiced, *thinned(examples)], transform
    )
    means = model.sounds.predict(table.contexts)
    inner, final = fit_pauses(table, means, np.array([transform.inner_pause, transform.final_pause]))
    regression = fit_regression(table, means, transform.regression)
    transform = replace(transform, regression=regression, inner_pause=inner, final_pause=final)
    transform = with_variances(model, thinned(examples, _MOST_EXAMPLES), transform)
    return _with_habits(
        model, thinned(examples, _MOST_EXAMPLES), transform, habits_of([e.utterance for e in examples])
    )


def with_variances(model: Model, examples: Sequence[Example], transform: Transform) -> Transform:
    """Measures how little the bare means vary, which is what global variance makes up for."""
    log_durations, heights, lengths = [], [], []
    for example in examples:
        reading = best_reading(example, transform)
        for phrase in spans(reading.boundaries, "major"):
            expected = distributions(
                model, transform, sound_contexts(example.contexts, reading, phrase, True)
            )
            calm, boundaries = (
                np.zeros((len(phrase), len(SOUNDS))),
                reading.boundaries[phrase.start : phrase.stop],
            )
            durations = rhythm.durations(expected, transform, 0.0, calm)
            log_durations.append(expected.adapted(SOUND["duration"]))
            heights.append(Melody(expected, durations, boundaries, transform, 0.0, calm).likeliest[:, 0])
            lengths += [len(example.contexts)] * len(phrase)
    real = known(np.concatenate([example.targets[:, DURATION] for example in examples]))
    gain = (
        np.clip(real.std() / max(np.concatenate(log_durations).std(), 0.01), 1.0, 2.0) if len(real) else 1.0
    )
    every = np.concatenate(heights)
    # Written sentences are longer than spoken ones, so their final fall pulls the median down less.
    centre = np.median(every[lengths >= np.median(lengths)])
    return replace(
        transform,
        duration_gain=np.log(gain),
        bare_centre=centre,
        bare_spread=np.log(max(np.sqrt(np.mean((every - centre) ** 2)), 0.1)),
    )


def _with_habits(
    model: Model, examples: Sequence[Example], transform: Transform, real: SpeechFigures
) -> Transform:
    """Says the same sentences at the default controls, and corrects rate and spread by what comes out."""
    speaker, manner, syllables = StyledModel(model, transform, real.key, real.spread), Manner(), []
    for seed, example in enumerate(examples):
        chance = Chance(seed, 0)
        reading = example.decoder(transform).draw(manner.variation, chance)
        sentence = replace(example.utterance.sentence, opens_paragraph=False, closes_paragraph=False)
        maker = PhraseMaker(
            sentence, example.contexts, reading, [speaker] * len(sentence.words), manner, chance
        )
        for phrase in maker.phrases():
            syllables += [(syllable.duration, syllable.pitch) for syllable in phrase]
    made = habits([np.array(syllables)])
    return replace(
        transform,
        duration=transform.duration + np.log(made.rate / real.rate),
        spread_gain=transform.spread_gain + np.log(real.spread / made.spread),
    )
