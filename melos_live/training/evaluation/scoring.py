"""Scoring a planner's most likely readings, and simple rules, against real speech."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from melos_live.contour.units import Floats
from melos_live.prosody.manner import Manner
from melos_live.prosody.planner import Planner
from melos_live.text.contexts.rows import CONTENT_TAGS
from melos_live.training.corpora.utterance import ACCENT, DURATION, MINOR, PAUSE, PITCH, Utterance, unobserved
from melos_live.training.evaluation.metrics import accuracy, correlation, f1
from melos_live.training.prosody.examples import grouped

Figures = dict[str, float]


@dataclass(frozen=True, slots=True)
class Attempt:
    """`made` has the same rows and columns as the utterance's observations."""

    utterance: Utterance
    made: Floats


def own_manner(planner: Planner, utterance: Utterance, phrasing: float | None = None) -> Manner:
    style = utterance.style if utterance.style in planner.styles else "neutral"
    return Manner(style=((style, 1.0),), variation=0.0, phrasing=phrasing)


def attempt(
    planner: Planner, utterances: Sequence[Utterance], phrasing: float | None = None
) -> list[Attempt]:
    """Each utterance is planned from its text alone, in its own style."""
    attempts = []
    for utterance in utterances:
        phrases = planner.phrases(utterance.sentence, own_manner(planner, utterance, phrasing), 0)
        made = unobserved(len(utterance.observed))
        made[:, [DURATION, PITCH, PAUSE, MINOR, ACCENT]] = [
            (s.duration, s.pitch, s.pause, s.boundary == "minor", s.accent) for own in phrases for s in own
        ]
        attempts.append(Attempt(utterance, made))
    return attempts


def baselines(utterances: Sequence[Utterance]) -> dict[str, Figures]:
    figures = score([Attempt(utterance, _by_rule(utterance)) for utterance in utterances])
    rules = {
        "punctuation rule": "major F1",
        "content words accented": "words right for accent",
        "counting phones": "log duration r",
        "falling line": "pitch r",
    }
    return {rule: {figure: figures[figure]} for rule, figure in rules.items()}


def shapes(attempts: Sequence[Attempt]) -> Figures:
    """The correlations, with each sentence's mean taken out."""
    return _sound_figures(attempts, by_sentence=True)


def sentence_baselines(utterances: Sequence[Utterance]) -> dict[str, Figures]:
    figures = shapes([Attempt(utterance, _by_rule(utterance)) for utterance in utterances])
    rules = {"counting phones": "log duration r", "falling line": "pitch r"}
    return {rule: {figure: figures[figure]} for rule, figure in rules.items()}


def _by_rule(utterance: Utterance) -> Floats:
    sentence, ends = utterance.sentence, utterance.word_ends
    made = np.zeros_like(utterance.observed)
    made[:, DURATION] = [len(syllable.phones) for word in sentence.words for syllable in word.syllables]
    made[:, PITCH] = -(np.arange(len(made)) + 0.5) / len(made)
    made[ends, PAUSE] = [bool(word.punctuation.strip('"')) for word in sentence.words]
    made[ends, ACCENT] = [
        any(sentence.tokens[at].tag in CONTENT_TAGS for at in word.tokens) for word in sentence.words
    ]
    return made


def boundary_speech(utterances: Sequence[Utterance]) -> list[Utterance]:
    """The ARCTIC prompts are short and have next to no pauses, so boundaries are scored on the rest."""
    return [u for u in utterances if not u.prompt and np.isfinite(u.major).any()]


def score(attempts: Sequence[Attempt]) -> Figures:
    """Whichever figures the speech has observations for. In English, sounds are the ARCTIC voices' mean."""
    prompts = grouped((each for each in attempts if each.utterance.prompt), lambda each: each.utterance.style)
    voices = [_sound_figures(own) for own in prompts.values()] or [_sound_figures(attempts)]
    figures = {}
    if paused := [each for each in attempts if boundary_speech([each.utterance])]:
        made = np.concatenate([each.made[:, PAUSE] for each in paused])
        figures["major F1"] = f1(np.concatenate([each.utterance.major for each in paused]), made)
    if labelled := [each for each in attempts if each.utterance.labelled]:
        figures |= _label_figures(labelled)
    return figures | {name: float(np.mean([own[name] for own in voices])) for name in voices[0]}


def _stacked(attempts: Sequence[Attempt]) -> tuple[Floats, Floats]:
    return np.vstack([each.utterance.observed for each in attempts]), np.vstack(
        [each.made for each in attempts]
    )


def _label_figures(attempts: Sequence[Attempt]) -> Figures:
    observed, made = _stacked(attempts)
    major = np.concatenate([each.utterance.major for each in attempts])
    minor = np.where(major == 1, 0.0, observed[:, MINOR])
    minor[np.cumsum([len(each.made) for each in attempts]) - 1] = np.nan
    sizes = [len(word.syllables) for each in attempts for word in each.utterance.sentence.words]
    starts = np.cumsum(sizes) - sizes
    return {
        # Where pauses are not known, a boundary of either kind is right.
        "minor F1": f1(minor, made[:, MINOR] + np.isnan(major) * made[:, PAUSE]),
        "accent F1": f1(observed[:, ACCENT], made[:, ACCENT]),
        "words right for accent": accuracy(
            np.fmax.reduceat(observed[:, ACCENT], starts), np.maximum.reduceat(made[:, ACCENT], starts)
        ),
    }


def _sound_figures(attempts: Sequence[Attempt], *, by_sentence: bool = False) -> Figures:
    observed, made = _stacked(attempts)
    names = [str(at) if by_sentence else each.utterance.speaker for at, each in enumerate(attempts)]
    groups = np.repeat(names, [len(each.made) for each in attempts])
    pairs = {
        "log duration r": (np.log(observed[:, DURATION]), np.log(made[:, DURATION])),
        "pitch r": (observed[:, PITCH], made[:, PITCH]),
    }
    return {name: correlation(*pair, groups) for name, pair in pairs.items() if np.isfinite(pair[0]).any()}
