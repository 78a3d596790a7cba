"""Measures the tunes of `song 1` on the words of hymns that the model has not seen, beside the hymns' own.

python benchmarks/songs.py DATA [--split dev] [--seeds 3] [--case NAME]
"""

import argparse
from collections import Counter
from itertools import pairwise
from pathlib import Path
from statistics import median

import numpy as np

import melos_live
from melos_live.training.songs.corpus import read_songs

# Each case has its tonic's pitch class, and its controls.
CASES = {
    "nothing given": (0, {}),
    "verse": (0, {"verse": 1}),
    "C major, key G4": (0, {"scale": "C major", "key": "G4"}),
    "C major, key G4, verse, grid 2": (0, {"scale": "C major", "key": "G4", "verse": 1, "grid": 2}),
    "A minor, key A4, grid 4": (9, {"scale": "A minor", "key": "A4", "grid": 4}),
    "D minor, verse": (2, {"scale": "D minor", "verse": 1}),
    "G major, key C4, grid 1": (7, {"scale": "G major", "key": "C4", "grid": 1}),
    "G major, soprano": (7, {"scale": "G major", "compass": "soprano"}),
    "E dorian, alto, sermon": (4, {"scale": "E dorian", "compass": "alto", "style": "sermon"}),
}
COLUMNS = (
    "On the tonic, held",
    "Repeats",
    "Steps",
    "Awkward",
    "Figures recur",
    "Heard before",
    "Span",
    "Under a sixth",
    "Accents on 1, 3",
    "Pickup",
    "Weak over strong",
    "Breaths",
    "r",
)


def words_of(hymn):
    """A line starts with a capital after punctuation, or after a long note."""
    notes, text, count = hymn.sung, "", 0
    usual = median(note.length for note in notes)
    for before, note in pairwise([None, *notes]):
        if before and not before.syllable.endswith("-"):
            is_break = (
                not before.syllable[-1].isalpha() or note.start - before.start > 1.9 * usual or count >= 8
            )
            starts_line = count >= 5 and is_break and note.syllable.lstrip("\"'")[:1].isupper()
            text, count = (text + "\n", 0) if starts_line else (text + " ", count)
        text, count = text + note.syllable.removesuffix("-"), count + 1
    return text


def tune_figures(pitches, lengths, tonic):
    """Figures are five notes, by their intervals, among the first 50."""
    moves = np.diff(pitches).round()
    sizes = np.abs(moves)
    figures = Counter(tuple(moves[at : at + 4]) for at in range(min(len(moves), 49) - 3))
    return [
        round(pitches[-1]) % 12 == tonic and lengths[-1] >= 2.5 * median(lengths),
        np.mean(sizes == 0),
        np.mean((sizes >= 1) & (sizes <= 2)),
        np.mean(np.isin(sizes, (6, 10, 11)) | (sizes > 12)),
        sum(count for count in figures.values() if count > 1) / figures.total(),
        1 - len(figures) / figures.total(),
        np.ptp(pitches),
        np.ptp(pitches) < 8,
    ]


def is_weak_after(before, syllable):
    """Tells whether a syllable follows its word's accent, and that is not on a bar line."""
    return before.accent and before.span == syllable.span and before.start % 2 > 0.01


def setting_figures(text, seed, tonic, controls):
    sung = melos_live.plan(text, lang="en", seed=seed, song=1, **controls).syllables
    free = {name: value for name, value in controls.items() if name not in ("scale", "grid")}
    spoken = melos_live.plan(text, lang="en", seed=seed, **free).syllables
    pitches = [it.pitch for it in sung]
    return [
        *tune_figures(pitches, [it.duration for it in sung], tonic),
        np.mean([abs((it.start + 0.5) % 1 - 0.5) < 0.01 for it in sung if it.accent]),  # At 120 bpm.
        sung[0].start > 0,
        np.mean([it.start % 2 < 0.01 for was, it in pairwise(sung) if is_weak_after(was, it)] or [0]),
        np.mean([it.start - was.end > 0.01 for was, it in pairwise(sung) if was.boundary == "major"] or [1]),
        np.corrcoef(pitches, [it.pitch for it in spoken])[0, 1],
    ]


def row(name, figures):
    means = np.mean(figures, axis=0)
    forms = {"Awkward": ".1%", "Span": ".1f", "r": ".2f"}
    cells = [format(it, forms.get(column, ".0%")) for column, it in zip(COLUMNS, means, strict=False)]
    print("|", " | ".join([name, *cells, *[""] * (len(COLUMNS) - len(cells))]), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", default="test", choices=("dev", "test"))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--case", action="append", choices=CASES)
    given = parser.parse_args()
    everything = read_songs(given.data, "hymns")
    hymns = [it for it in everything if it.split == given.split and it.sung[0].syllable]
    # A text that also stands under a tune of the development split is no test.
    seen = {words_of(it)[:30] for it in everything if it.split == "dev" != given.split}
    texts = [text for text in dict.fromkeys(map(words_of, hymns)) if text[:30] not in seen]
    print(f"{len(texts)} texts\n\n| |", " | ".join(COLUMNS), "|\n" + "|---" * (len(COLUMNS) + 1) + "|")
    row(
        "The hymns",
        [tune_figures([n.pitch for n in it.sung], [n.length for n in it.sung], it.tonic) for it in hymns],
    )
    for name in given.case or CASES:
        row(
            name,
            [
                setting_figures(text, seed, *CASES[name])
                for at, text in enumerate(texts)
                for seed in range(at, at + given.seeds)
            ],
        )


if __name__ == "__main__":
    main()
