"""Adapting the average over all languages to one that the user has recordings of."""

from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from melos_live.errors import InputError
from melos_live.formats.models.model_file import write_model
from melos_live.formats.models.shipped import average_model
from melos_live.training.corpora.cache import Cache
from melos_live.training.corpora.indexed import index_lines, read_lines
from melos_live.training.corpora.openings import with_opening
from melos_live.training.corpora.utterance import PITCH
from melos_live.training.prosody.fitting import fit_language
from melos_live.training.trees.boosting import boost
from melos_live.training.trees.mdl_tree import grow_tree
from melos_live.training.trees.method import Method
from melos_live.training.workers import Progress

_FEWEST_SYLLABLES = 20


def train_language(code: str, folders: Sequence[Path], output: Path, progress: Progress) -> None:
    """Writes a model from all the lines of each folder's `index.tsv`.

    Without LightGBM, one tree for each quantity corrects the average.
    """
    lines = [line for folder in folders for line in index_lines(folder, Cache())]
    utterances = [
        with_opening(replace(each, style=code))
        for said in read_lines(lines, code, Cache(), progress)
        for each in said
    ]
    if sum(np.isfinite(each.observed[:, PITCH]).sum() for each in utterances) < _FEWEST_SYLLABLES:
        raise InputError(
            "Too little of the speech could be fitted to its text. Check index.tsv and the language, "
            "and give at least a few minutes of recordings."
        )
    method = Method(learner=boost if find_spec("lightgbm") else grow_tree)
    write_model(fit_language(utterances, method, progress, average_model())[0], output)
