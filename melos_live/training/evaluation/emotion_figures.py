"""How well the emotions predict actors and sentences that they were not learned from."""

from collections.abc import Mapping, Sequence

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.manner import Manner
from melos_live.prosody.model import Model
from melos_live.prosody.planner import Planner
from melos_live.prosody.styles.style import Style
from melos_live.text.sentence import Sentence
from melos_live.training.corpora.utterance import PITCH, Utterance
from melos_live.training.prosody.emotions import PRIOR, EmotionLearner


def played_pitches(planner: Planner, sentence: Sentence, style: str) -> Floats:
    phrases = planner.phrases(sentence, Manner(((style, 1.0),), variation=0.0), 0)
    return np.array([syllable.pitch for phrase in phrases for syllable in phrase])


def shape_correlation(pairs: Sequence[tuple[Floats, Floats]]) -> float:
    """r over all the syllables that both sides have, with each sentence's mean taken out."""
    both = [own[np.isfinite(own).all(axis=1)] for own in map(np.column_stack, pairs)]
    return float(np.corrcoef(np.vstack([own - own.mean(axis=0) for own in both if len(own)]).T)[0, 1])


def cross_validated(
    model: Model,
    styles: Mapping[str, Style],
    takes: Sequence[Utterance],
    sentence_folds: int,
    prior: float = PRIOR,
) -> dict[str, tuple[float, float]]:
    """Each emotion's r with the real takes, and `neutral`'s.

    A take is predicted by a style learned without its actor and, unless `sentence_folds` is 1, its sentence.
    """
    learner, sentences = EmotionLearner(model, styles, prior), list(dict.fromkeys(t.sentence for t in takes))
    folds = [sentences.index(take.sentence) % sentence_folds for take in takes]
    figures = {}
    for emotion in sorted({take.style for take in takes} - {"neutral"}):
        pairs: dict[str, list[tuple[Floats, Floats]]] = {emotion: [], "neutral": []}
        placed = list(zip(takes, folds, strict=True))
        for actor, fold in sorted({(take.speaker, own) for take, own in placed if take.style == emotion}):
            seen = [t for t, own in placed if t.speaker != actor and (own != fold or sentence_folds == 1)]
            planner = Planner(lambda _: model, {**styles, emotion: learner.learn(emotion, seen)})
            for take in (t for t, own in placed if (t.style, t.speaker, own) == (emotion, actor, fold)):
                for style, scored in pairs.items():
                    scored.append((played_pitches(planner, take.sentence, style), take.observed[:, PITCH]))
        figures[emotion] = shape_correlation(pairs[emotion]), shape_correlation(pairs["neutral"])
    return figures
