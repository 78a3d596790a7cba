"""Everything that `melos evaluate` reports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

from melos_live.formats.models.shipped import average_model, shipped_model, shipped_styles
from melos_live.prosody.model import Model
from melos_live.prosody.planner import Planner
from melos_live.prosody.styles.style import Style
from melos_live.text.languages import LANGUAGES
from melos_live.training.corpora.catalogue import Catalogue
from melos_live.training.corpora.utterance import Corpus, Utterance
from melos_live.training.evaluation.experiments import Table, decoding_experiments, fitting_experiments
from melos_live.training.evaluation.scoring import attempt, baselines, score, sentence_baselines, shapes
from melos_live.training.evaluation.style_figures import likeness, variety
from melos_live.training.prosody.average import as_borrowed, fit_average
from melos_live.training.prosody.examples import grouped
from melos_live.training.prosody.recipe import ACTOR, DIALOGUE, NEUTRAL, fit_shipped
from melos_live.training.trees.method import Method


class Evaluation:
    """Scores the catalogue's held-out split.

    The shipped models have heard the development split, so for that one models are fitted without it.
    """

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._progress = catalogue, catalogue.progress
        self._whole = cache(catalogue.read)

    def tables(self, language: str, experiments: bool = False) -> dict[str, Table]:
        """By title. `experiments` adds those that need models to be fitted."""
        # The French styles are compared with their training speech, which is quick to read.
        if self._catalogue.split == "test" and language != "fr" and not experiments:
            corpus = self._catalogue.read(language, test_only=True)
        else:
            corpus = self._whole(language)
        model, styles = self._fitted(language)
        planner = Planner(lambda _: model, styles)
        tables: dict[str, Table] = {}
        timed, aligned = ([each for each in corpus.test if each.aligned == own] for own in (False, True))
        if timed:
            training = [each for each in corpus.training if not each.aligned]
            tables |= self._of_timed_speech(language, planner, model, Corpus(training, timed))
        if timed and experiments:
            shipped, both = tables["Predictions"]["Melos Live"], Corpus(corpus.training, timed)
            tables |= fitting_experiments(shipped, both, self._average, self._progress)
        if dialogue := [each for each in aligned if each.style == DIALOGUE]:
            tables["Dialogue"] = dialogue_table(planner, dialogue)
        elif aligned:
            tables["Sentences"] = {
                "Melos Live": shapes(attempt(planner, aligned)),
                **sentence_baselines(aligned),
            }
            if experiments:
                tables["Sentences"]["with no tagger"] = self._untagged(corpus.training, aligned)
                tables["Sentences"]["the average, without this language"] = self._borrowed(language, aligned)
        return tables

    def _of_timed_speech(
        self, language: str, planner: Planner, model: Model, corpus: Corpus
    ) -> dict[str, Table]:
        task = f"Scoring {language}"
        self._progress(task, 0, 2)
        tables = {
            "Predictions": {"Melos Live": score(attempt(planner, corpus.test)), **baselines(corpus.test)}
        }
        self._progress(task, 1, 2)
        tables["Variation"] = {"variation 0.6": variety(planner, corpus)}
        if language == "fr":
            tables["Likeness"] = likeness(planner, corpus)
        tables |= decoding_experiments(planner, model, corpus.test)
        self._progress(task, 2, 2)
        return tables

    def _fitted(self, language: str) -> tuple[Model, Mapping[str, Style]]:
        if self._catalogue.split == "test":
            return shipped_model(language), shipped_styles()
        return fit_shipped(self._whole(language).training, self._average, Method(), self._progress)

    @cached_property
    def _average(self) -> Model:
        return average_model() if self._catalogue.split == "test" else self._average_without("")

    def _average_without(self, language: str) -> Model:
        others = [each for each in LANGUAGES if each != language and self._catalogue.has(each)]
        return fit_average({each: self._whole(each).training for each in others}, self._progress)

    def _untagged(self, training: Sequence[Utterance], test: Sequence[Utterance]) -> dict[str, float]:
        """The language's own speech, but no treebank."""
        model, styles = fit_shipped(list(map(as_borrowed, training)), self._average, Method(), self._progress)
        return shapes(attempt(Planner(lambda _: model, styles), list(map(as_borrowed, test))))

    def _borrowed(self, language: str, test: Sequence[Utterance]) -> dict[str, float]:
        """What a borrowed language gets: no speech of its own, and no treebank."""
        model = self._average_without(language)
        return shapes(attempt(Planner(lambda _: model, {"neutral": NEUTRAL}), list(map(as_borrowed, test))))


def dialogue_table(planner: Planner, lines: Sequence[Utterance]) -> Table:
    """Pitch r with each sentence's mean taken out, by its closing mark."""

    def kind(line: Utterance) -> str:
        ending = line.sentence.ending
        return (
            "questions"
            if "question" in ending
            else "exclamations"
            if ending == "exclamation"
            else "statements"
        )

    return {
        name: {
            style: shapes(attempt(planner, [replace(line, style=style) for line in own]))["pitch r"]
            for style in (ACTOR, "neutral")
        }
        | {"falling line": sentence_baselines(own)["falling line"]["pitch r"]}
        for name, own in sorted(grouped(lines, kind).items(), reverse=True)
    }
