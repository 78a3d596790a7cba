"""Everything that `melos evaluate` reports for one language."""

from pathlib import Path

from melos_live.formats.models.shipped import load_planner, shipped_model
from melos_live.prosody.planner import Planner
from melos_live.training.corpora.catalogue import read_corpus
from melos_live.training.corpora.utterance import Split
from melos_live.training.evaluation.experiments import Table, decoding_experiments, fitting_experiments
from melos_live.training.evaluation.scoring import attempt, baselines, score
from melos_live.training.evaluation.style_figures import likeness, variety
from melos_live.training.prosody.fitting import Method, fit_language
from melos_live.training.workers import Progress


def evaluate(
    data: Path, language: str, split: Split, experiments: bool, progress: Progress
) -> dict[str, Table]:
    """Tables by title. The shipped models have heard the development split, so for it a model is fitted."""
    # The French styles are compared with their training speech, which is quick to read.
    test_only = split == "test" and language != "fr" and not experiments
    corpus = read_corpus(data, language, progress, split=split, test_only=test_only)
    planner, model, task = load_planner(), shipped_model(language), f"Scoring {language}"
    if split == "development":
        model, styles = fit_language(corpus.training, Method(), progress)
        planner = Planner(lambda _: model, {**planner.styles, **styles})
    progress(task, 0, 3)
    shipped = score(attempt(planner, corpus.test))
    tables = {"Predictions": {"Melos Live": shipped, **baselines(corpus.test)}}
    progress(task, 1, 3)
    tables["Variation"] = {"variation 0.6": variety(planner, corpus)}
    if language == "fr":
        tables["Likeness"] = likeness(planner, corpus)
    progress(task, 2, 3)
    tables |= decoding_experiments(planner, model, corpus.test)
    progress(task, 3, 3)
    return tables | (fitting_experiments(shipped, corpus, progress) if experiments else {})
