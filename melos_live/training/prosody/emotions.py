"""Learning each emotion as its difference from the same actors' neutral speech.

The difference is what carries to other voices and languages: an actor's own key, pace and habits cancel.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.formats.models.model_file import read_model
from melos_live.formats.models.style_file import STYLE_SUFFIX, load_style, write_style
from melos_live.prosody.event_contexts import sound_contexts, spans
from melos_live.prosody.manner import Manner
from melos_live.prosody.model import Model
from melos_live.prosody.planner import Planner
from melos_live.prosody.styles.regression import regressors
from melos_live.prosody.styles.style import Style, transform_of
from melos_live.prosody.styles.transform import ADAPTED, ENDING_CLASSES, REGRESSORS, Transform
from melos_live.text.contexts.rows import Contexts, contexts
from melos_live.text.sentence import Sentence
from melos_live.training.corpora import emodb
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.utterance import (
    DIP,
    DURATION,
    LOUDNESS,
    PAUSE,
    PAUSE_THRESHOLD,
    PITCH,
    Utterance,
    unobserved,
)
from melos_live.training.prosody.event_adaptation import best_reading, longer_phrases
from melos_live.training.prosody.examples import Example, grouped, known
from melos_live.training.prosody.sound_adaptation import with_variances
from melos_live.training.workers import Progress

DESCRIPTIONS = {
    "anger": "High and loud, climbing to the last accent and then plunging",
    "joy": "High and wide, in arches",
    "fear": "High, quick and level",
    "sadness": "Low, slow and flat, with many pauses",
    "boredom": "Starts high and slides all the way down",
    "disgust": "Slow and drawn out",
}
# Shrinkage: "no difference" counts for this many syllables. Chosen by cross-validation over actors and
# sentences at once.
PRIOR = 50.0
# An actor's own neutral take counts as much as this many of the others'.
_OWN_TAKE = 2.0
# Decibels of vocal effort that count as one deviation of loudness.
_DECIBELS = 6.0
# Ten statements say nothing of how questions and exclamations end.
_LEARNED = REGRESSORS - len(ENDING_CLASSES)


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


def rebuild_emotions(data: Path, models: Path, cache: Cache, progress: Progress) -> None:
    """Writes the six styles, for the German model and the other styles that are in `models`."""
    takes, folder = emodb.read_emodb(data / emodb.FOLDER, cache, progress), models / "styles"
    styles = {style.name: style for style in map(load_style, sorted(folder.glob(f"*{STYLE_SUFFIX}")))}
    learner = EmotionLearner(read_model(models / "de.npz"), styles)
    for done, emotion in enumerate(DESCRIPTIONS, 1):
        write_style(learner.learn(emotion, takes), folder / f"{emotion}{STYLE_SUFFIX}")
        progress("Learning emotions", done, len(DESCRIPTIONS))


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


class EmotionLearner:
    """`model` is the German one. `styles` holds `neutral` and the French styles."""

    def __init__(self, model: Model, styles: Mapping[str, Style], prior: float = PRIOR) -> None:
        self._model, self._neutral, self._prior = model, styles["neutral"], prior
        self._longer_phrases = longer_phrases(styles.values())
        self._examples: dict[Sentence, Example] = {}

    def learn(self, emotion: str, takes: Sequence[Utterance]) -> Style:
        shift, neutral, average = measured_shift(emotion, takes), self._neutral, self._model.average
        events = self._longer_phrases * shift.phrase_length
        # A rule, since the neutral takes have no pause to compare with: pauses stretch as the speech does.
        change = replace(
            events,
            regression=self._regression(emotion, takes, average + events),
            loudness=shift.loudness / _DECIBELS,
            inner_pause=-shift.rate,
            final_pause=-shift.rate,
        )
        change += self._variances(emotion, takes, average + change) - self._variances(
            "neutral", takes, average
        )
        style = Style(
            emotion,
            DESCRIPTIONS[emotion],
            "de",
            neutral.key + shift.key,
            neutral.rate * math.exp(shift.rate),
            neutral.spread * math.exp(shift.spread),
            neutral.phrase_length * math.exp(shift.phrase_length),
            change,
        )
        sentences = list(dict.fromkeys(take.sentence for take in takes))
        return self._calibrated(self._calibrated(style, shift, sentences), shift, sentences)

    def _example(self, take: Utterance) -> Example:
        if take.sentence not in self._examples:
            described = contexts(take.sentence, self._model.lexicon)
            self._examples[take.sentence] = Example(
                take, described, self._model.events.predict(described), _targets(take, 1.0, 1.0)
            )
        return replace(self._examples[take.sentence], utterance=take, targets=_targets(take, 1.0, 1.0))

    def _variances(self, emotion: str, takes: Sequence[Utterance], transform: Transform) -> Transform:
        """The global variances on every sentence, with the durations' taken from this emotion's takes."""
        said = {take.sentence: take for take in takes if take.style == "neutral"}
        said |= {take.sentence: take for take in takes if take.style == emotion}
        measured = with_variances(self._model, [self._example(take) for take in said.values()], transform)
        return measured.only(("bare_centre", "bare_spread"))

    def _regression(self, emotion: str, takes: Sequence[Utterance], transform: Transform) -> Floats:
        """Regresses each take's difference from the neutral saying of its sentence.

        That saying stands where the average model's means will stand when the style is played. So the fit
        says how much of any voice's own melody the emotion keeps, and what it puts in place of the rest.
        """
        neutral = [take for take in takes if take.style == "neutral"]
        voices = grouped(neutral, lambda take: take.speaker)
        # Loudness is against the neutral voice, so that an emotion's stronger accents stay stronger.
        units = {actor: (_deviation(own, PITCH), _deviation(own, LOUDNESS)) for actor, own in voices.items()}
        calm = [(take, _targets(take, *units[take.speaker])) for take in neutral]
        acted = [take for take in takes if take.style == emotion and take.speaker in voices]
        inputs, differences = [], []
        for actor, own in grouped(acted, lambda take: take.speaker).items():
            for take in own:
                usual = _neutral_saying(take, calm)
                inputs.append(regressors(self._contexts(take, transform), np.nan_to_num(usual)))
                differences.append(_targets(take, _deviation(own, PITCH), units[actor][1]) - usual)
        return _ridge(np.vstack(inputs), np.vstack(differences), self._prior)

    def _contexts(self, take: Utterance, transform: Transform) -> Contexts:
        """Under the reading that will be played."""
        example = self._example(take)
        reading = best_reading(example, transform)
        phrases = spans(reading.boundaries, "major")
        return np.vstack([sound_contexts(example.contexts, reading, phrase, True) for phrase in phrases])

    def _calibrated(self, style: Style, real: Shift, sentences: Sequence[Sentence]) -> Style:
        """Plays the sentences, and corrects key, spread and rate by what comes out."""
        planner = Planner(lambda _: self._model, {"neutral": self._neutral, style.name: style})
        made, change = played_shift(planner, style.name, sentences), transform_of(style)
        whole = self._model.average + change
        semitones = style.spread * math.exp(whole.spread_gain - whole.bare_spread)
        correction = Transform(
            bare_centre=(made.key - real.key) / semitones,
            spread_gain=real.spread - made.spread,
            duration=(made.rate - real.rate + made.pace - real.pace) / 2,
        )
        return replace(style, _transform=change + correction)


def _deviation(takes: Sequence[Utterance], column: int) -> float:
    own = [take.observed[:, column] - np.nanmean(take.observed[:, column]) for take in takes]
    return max(float(known(np.concatenate(own)).std()), 1.0)


def _targets(take: Utterance, spread: float, decibels: float) -> Floats:
    """(syllables, ADAPTED), without the take's own level, which the Shift accounts for."""
    rows = np.column_stack([np.log(take.observed[:, DURATION]), take.observed[:, PITCH : LOUDNESS + 1]])
    levels = [DURATION, PITCH, LOUDNESS]
    rows[:, levels] -= np.nanmean(rows[:, levels], axis=0)
    rows[:, PITCH : DIP + 1] /= spread
    rows[:, LOUDNESS] /= decibels
    return rows.clip(-3.5, 3.5)


def _neutral_saying(take: Utterance, calm: Sequence[tuple[Utterance, Floats]]) -> Floats:
    """The actor's own neutral take of the sentence, steadied by the other actors'. NaN where none has it."""
    sums, weights = np.zeros((2, len(take.observed), len(ADAPTED)))
    for other, targets in calm:
        if other.sentence is take.sentence:
            weight = _OWN_TAKE if other.speaker == take.speaker else 1.0
            sums += weight * np.nan_to_num(targets)
            weights += weight * np.isfinite(targets)
    return sums / np.where(weights > 0, weights, np.nan)


def _ridge(inputs: Floats, differences: Floats, prior: float) -> Floats:
    """(REGRESSORS, ADAPTED). Each sound leans on its own neutral value and on the classes."""
    regression = np.zeros((REGRESSORS, len(ADAPTED)))
    for sound, own in enumerate(differences.T):
        used, kept = [sound, *range(len(ADAPTED), _LEARNED)], np.isfinite(own)
        seen = inputs[kept][:, used]
        regression[used, sound] = np.linalg.solve(
            seen.T @ seen + prior * np.eye(len(used)), seen.T @ own[kept]
        )
    return regression
