"""Counting the letter sequences by which `--lang auto` knows a language."""

import json
from collections import Counter
from pathlib import Path

from melos_live.formats.atomic import replacing
from melos_live.text.detection import FORMAT, LONGEST_GRAM, letter_runs
from melos_live.training.text.treebank import training_trees

_FEWEST = 3


def train_letters(language: str, data_folder: Path, output_path: Path) -> None:
    """Takes a few seconds. Names are left out, since they belong to no language."""
    runs = Counter(
        run
        for tree in training_trees(language, data_folder)
        for token in tree
        if token.tag not in ("PROPN", "X")
        for run in letter_runs(token.form.replace("’", "'"))
    )
    counts: Counter[str] = Counter()
    for run, times in runs.items():
        counts[""] += times * (len(run) - 1)
        for end in range(2, len(run) + 1):
            for start in range(max(0, end - LONGEST_GRAM), end):
                counts[run[start:end]] += times
    kept = {gram: count for gram, count in sorted(counts.items()) if count >= _FEWEST}
    with replacing(output_path) as draft:
        stored = json.dumps({"format": FORMAT, "counts": kept}, ensure_ascii=False, separators=(",", ":"))
        draft.write_text(stored + "\n", encoding="utf-8")
