"""Learning each emotion as its difference from the same actors' neutral speech.

The difference is what carries to other voices and languages: an actor's own key, pace and habits cancel.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from melos_live.contour.units import Floats
from melos_live.formats.models.model_file import read_model
from melos_live.formats.models.style_file import STYLE_SUFFIX, load_style, write_style
from melos_live.prosody.chance import Chance
from melos_live.prosody.event_contexts import sound_contexts, spans
from melos_live.prosody.model import Model
from melos_live.prosody.phrasing.decoder import Decoder
from melos_live.prosody.planner import Planner
from melos_live.prosody.styles.regression import regressors
from melos_live.prosody.styles.style import Style, transform_of
from melos_live.prosody.styles.transform import ADAPTED, ENDING_CLASSES, REGRESSORS, Transform
from melos_live.text.contexts.rows import Contexts, contexts
from melos_live.text.reading import read_sentences
from melos_live.text.sentence import Sentence
from melos_live.training.corpora import emodb
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.utterance import (
    DIP,
    DURATION,
    LOUDNESS,
    PITCH,
    Utterance,
)
from melos_live.training.prosody.event_adaptation import longer_phrases
from melos_live.training.prosody.examples import Example, grouped, known
from melos_live.training.prosody.shifts import Shift, measured_shift, played_shift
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
# "The same level at any length" counts for this many syllables.
_STEADY = 1500.0
# An actor's own neutral take counts as much as this many of the others'.
_OWN_TAKE = 2.0
# Decibels of vocal effort that count as one deviation of loudness.
_DECIBELS = 6.0
# Ten statements say nothing of how questions and exclamations end.
_LEARNED = REGRESSORS - len(ENDING_CLASSES)


def rebuild_emotions(data: Path, models: Path, tracks: Cache, progress: Progress) -> None:
    """Writes the six styles, for the German model and the other styles that are in `models`."""
    takes, folder = emodb.read_emodb(data / emodb.FOLDER, tracks, progress), models / "styles"
    styles = {style.name: style for style in map(load_style, sorted(folder.glob(f"*{STYLE_SUFFIX}")))}
    learner = EmotionLearner(read_model(models / "de.npz"), styles)
    for done, emotion in enumerate(DESCRIPTIONS, 1):
        write_style(learner.learn(emotion, takes), folder / f"{emotion}{STYLE_SUFFIX}")
        progress("Learning emotions", done, len(DESCRIPTIONS))


class EmotionLearner:
    """`model` is the German one. `styles` holds `neutral` and the French styles."""

    def __init__(self, model: Model, styles: Mapping[str, Style], prior: float = PRIOR) -> None:
        self._model, self._neutral, self._prior = model, styles["neutral"], prior
        self._longer_phrases = longer_phrases(styles.values())
        self._described = cache(self._describe)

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

    def _describe(self, sentence: Sentence) -> tuple[Contexts, Floats]:
        described = contexts(sentence, self._model.lexicon)
        return described, self._model.events.predict(described)

    def _variances(self, emotion: str, takes: Sequence[Utterance], transform: Transform) -> Transform:
        """The global variances on every sentence, with the durations' taken from this emotion's takes."""
        said = {take.sentence: take for take in takes if take.style == "neutral"}
        said |= {take.sentence: take for take in takes if take.style == emotion}
        examples = [
            Example(take, *self._described(own), _targets(take, 1.0, 1.0)) for own, take in said.items()
        ]
        measured = with_variances(self._model, examples, transform)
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
        rows = {own: self._contexts(own, transform) for own in dict.fromkeys(take.sentence for take in takes)}
        inputs, differences = [], []
        for actor, own in grouped(acted, lambda take: take.speaker).items():
            for take in own:
                usual = _neutral_saying(take, calm)
                inputs.append(regressors(rows[take.sentence], np.nan_to_num(usual)))
                differences.append(_targets(take, _deviation(own, PITCH), units[actor][1]) - usual)
        steady = self._steady_level(list(rows), transform)
        return _ridge(np.vstack(inputs), np.vstack(differences), self._prior * np.eye(REGRESSORS) + steady)

    def _steady_level(self, sentences: Sequence[Sentence], transform: Transform) -> Floats:
        """A penalty on any change of key, rate or loudness with a sentence's length.

        The takes have 8 to 24 syllables. Left free, anger's low start would be all that there is of "No!"
        """

        def level(sentence: Sentence) -> Floats:
            own = self._contexts(sentence, transform)
            mean: Floats = regressors(own, self._model.sounds.predict(own)).mean(axis=0)
            return mean

        usual = np.mean([level(sentence) for sentence in sentences], axis=0)
        changes = np.array([level(other) for own in sentences for other in _other_lengths(own)]) - usual
        return _STEADY * changes.T @ changes / len(changes)

    def _contexts(self, sentence: Sentence, transform: Transform) -> Contexts:
        """Under the reading that will be played."""
        described, log_odds = self._described(sentence)
        reading = Decoder(sentence, log_odds, transform).draw(0.0, Chance(0, 0))
        phrases = spans(reading.boundaries, "major")
        return np.vstack([sound_contexts(described, reading, phrase, True) for phrase in phrases])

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


@cache
def _other_lengths(sentence: Sentence) -> list[Sentence]:
    """Its first word, its last few, and all of it twice, each as a sentence."""
    words = [word.text for word in sentence.words]
    parts = words[:1], words[-1:], words[-2:], words[-3:], [*words[:-1], f"{words[-1]},", "und", *words]
    return [next(read_sentences(" ".join(part) + ".", language=sentence.language)) for part in parts]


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


def _ridge(inputs: Floats, differences: Floats, penalty: Floats) -> Floats:
    """(REGRESSORS, ADAPTED). Each sound leans on its own neutral value and on the classes."""
    regression = np.zeros((REGRESSORS, len(ADAPTED)))
    for sound, own in enumerate(differences.T):
        used, kept = [sound, *range(len(ADAPTED), _LEARNED)], np.isfinite(own)
        seen = inputs[kept][:, used]
        regression[used, sound] = np.linalg.solve(
            seen.T @ seen + penalty[np.ix_(used, used)], seen.T @ own[kept]
        )
    return regression
