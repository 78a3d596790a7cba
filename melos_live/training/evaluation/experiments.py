"""The experiments of the MeLos papers, on our corpora."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from melos_live.prosody.forest import Forest
from melos_live.prosody.model import DOMAINS, SOUNDS, Model
from melos_live.prosody.phrasing.segments import best_paths
from melos_live.prosody.planner import Planner
from melos_live.training.corpora.utterance import PAUSE, PITCH, Corpus, Utterance
from melos_live.training.evaluation.metrics import f1
from melos_live.training.evaluation.scoring import Figures, attempt, boundary_speech, own_manner, score
from melos_live.training.prosody.recipe import NEUTRAL, fit_shipped
from melos_live.training.trees.mdl_tree import grow_tree
from melos_live.training.trees.method import ALL_FAMILIES, Method
from melos_live.training.workers import Progress, in_parallel, quietly

Table = dict[str, Figures]
_PATHS = 15
_BOUNDLESS = 1e6


def decoding_experiments(planner: Planner, model: Model, test: Sequence[Utterance]) -> dict[str, Table]:
    """Those that need no fitting."""
    paused = boundary_speech(test)
    fusions = {"metre only": -1.0, "product": 0.0, "syntax only": 1.0, "fusion, each style's own": None}
    voiced = [each for each in test if np.isfinite(each.observed[:, PITCH]).any()]
    choices = {
        "syllable only": (),
        **{f"with {name}": (name,) for name in DOMAINS},
        "all domains": (*DOMAINS,),
    }
    return {
        "Fusion": {name: _fusion(planner, paused, phrasing) for name, phrasing in fusions.items()},
        "Alternatives": {f"best of {count}": _best_of(planner, paused, count) for count in (1, _PATHS)},
        "Trajectory domains": {
            name: _only(score(attempt(_with_domains(planner, model, kept), voiced)), "pitch r")
            for name, kept in choices.items()
        },
    }


def fitting_experiments(
    shipped: Figures, corpus: Corpus, average: Model, progress: Progress
) -> dict[str, Table]:
    """Each row but the shipped one fits a whole model again, with one thing changed."""
    methods = {families: Method(families=families) for families in ("M", "MD", "MC", "MA")}
    methods |= {"one MDL tree": Method(learner=grow_tree), "pooled trees, adapted": Method(adaptive=False)}
    scored = in_parallel(
        partial(_fit_and_score, corpus, average), list(methods.values()), "Fitting variants", progress
    )
    rows = dict(zip(methods, scored, strict=True))
    return {
        "Contexts": {name: rows[name][0] for name in ("M", "MD", "MC", "MA")} | {ALL_FAMILIES: shipped},
        "Learner": {"one MDL tree": rows["one MDL tree"][0], "boosted trees": shipped},
        "Styles": {
            "pooled trees, one average style": rows["pooled trees, adapted"][1],
            "pooled trees, adapted": rows["pooled trees, adapted"][0],
            "speaker-adaptive training": shipped,
        },
    }


def _fit_and_score(corpus: Corpus, average: Model, method: Method) -> list[Figures]:
    """In each utterance's own style, then in the average one."""
    model, styles = fit_shipped(corpus.training, average, method, quietly)
    planners = (Planner(lambda _: model, own) for own in (styles, {"neutral": NEUTRAL}))
    return [score(attempt(planner, corpus.test)) for planner in planners]


def _only(figures: Figures, *names: str) -> Figures:
    return {name: figures[name] for name in names}


def _fusion(planner: Planner, utterances: Sequence[Utterance], phrasing: float | None) -> Figures:
    attempts = attempt(planner, utterances, phrasing)
    length = 1 / float(np.mean(np.concatenate([each.made[:, PAUSE] for each in attempts]) > 0))
    return _only(score(attempts), "major F1") | {"syllables a phrase": length}


def _best_of(planner: Planner, utterances: Sequence[Utterance], count: int) -> Figures:
    """An oracle picks, from each sentence's best phrasings, the one nearest to what was said."""
    picked = []
    for utterance in utterances:
        decoder = planner.decoder(utterance.sentence, own_manner(planner, utterance))
        phrasings = [ends for _, ends in best_paths(decoder.phrase_scores(), count)]
        breaks = np.zeros((len(phrasings), len(utterance.observed)))
        for row, ends in zip(breaks, phrasings, strict=True):
            row[utterance.word_ends[np.array(ends) - 1]] = 1
        picked.append(breaks[np.nansum(np.abs(breaks - utterance.major), axis=1).argmin()])
    return {"major F1": f1(np.concatenate([each.major for each in utterances]), np.concatenate(picked))}


def _with_domains(planner: Planner, model: Model, kept: Sequence[str]) -> Planner:
    """A domain is switched off by giving it a variance without bound."""
    forest, values = model.sounds.forest, model.sounds.forest.values.copy()
    for domain in set(DOMAINS) - set(kept):
        for order in DOMAINS[domain]:
            values[forest.starts[len(SOUNDS) + SOUNDS.index(f"{domain}{order}")]] = _BOUNDLESS
    changed = replace(
        model, sounds=replace(model.sounds, forest=Forest(forest.masks, forest.index, values, forest.starts))
    )
    return Planner(lambda _: changed, planner.styles)
