"""How many syllables the ear counts, for speakers and a language that it was not trained on.

    python benchmarks/hearing/listening_counts.py DATA [--clips 240] [--development]

EmoDB's syllables were marked by its authors. For the other voices, the true count is that of the text.
The thresholds were chosen on three of EmoDB's actors, who are scored only with --development.
"""

import argparse
import csv
from pathlib import Path

import numpy as np
from listening import hits, listen

from melos_live.formats.audio import read_audio
from melos_live.hearing.spectra import RATE
from melos_live.hearing.syllable_times import syllable_times
from melos_live.text.reading import read_sentences
from melos_live.training.hearing.clips import read_clip
from melos_live.training.hearing.speakers import is_stranger

DEVELOPMENT_ACTORS = ("03", "08", "10")


def lines(folder, wanted, most):
    with (folder / "index.tsv").open(encoding="utf-8", newline="") as file:
        table = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        rows = [row for row in table if wanted(row["speaker"])]
    return [(folder / row["file"], row["text"]) for row in rows[:: 1 + (len(rows) - 1) // most]]


def score(path, text, language):
    """For `listen`, then `analyze`: onsets within the tolerance, onsets found, and true syllables."""
    frames, live = listen(read_audio(path, RATE)[0])
    found = (live, [start for start, _ in syllable_times(frames)])
    if path.with_suffix(".TextGrid").exists():
        return [hits(each, read_clip(path).onsets) for each in found]
    words = [word for sentence in read_sentences(text, language=language) for word in sentence.words]
    return [(0, len(each), sum(len(word.syllables) for word in words)) for each in found]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--clips", type=int, default=240, help="of EmoDB; a sixth as many of the others")
    parser.add_argument("--development", action="store_true")
    options = parser.parse_args()
    voices = {"de/emodb": (lambda actor: (actor in DEVELOPMENT_ACTORS) == options.development, options.clips)}
    if not options.development:
        few = max(options.clips // 6, 1)
        voices["de/kerstin"] = voices["it/prompts"] = (lambda _: True, few)
        voices["it/commonvoice"] = (lambda speaker: is_stranger("commonvoice", speaker), few)

    print("| Corpus | Clips | Syllables | Method | Mean error of a clip | Error of the total | Onset F1 |")
    print("|---|---|---|---|---|---|---|")
    for name, choice in voices.items():
        chosen = lines(options.corpora / "speech" / name, *choice)
        scores = np.array([score(path, text, name[:2]) for path, text in chosen])
        for method, (paired, found, true) in zip(
            ("listen", "analyze"), scores.transpose(1, 2, 0), strict=True
        ):
            f1 = f"{2 * paired.sum() / (found + true).sum():.2f}" if paired.any() else ""
            errors = f"{np.abs(found / true - 1).mean():.1%} | {found.sum() / true.sum() - 1:+.1%}"
            print(f"| {name} | {len(chosen)} | {true.sum()} | {method} | {errors} | {f1} |", flush=True)


if __name__ == "__main__":
    main()
