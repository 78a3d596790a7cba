"""Counting the letter sequences by which `--lang auto` knows a language."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from melos_live.formats.atomic import replacing
from melos_live.text.recognition.letters import FORMAT, LETTERS, LONGEST_GRAM, NAT, gram_key, grams_of

_ALPHABET = 200
_DAMPING = 0.8  # A word's count is raised to this: what is common in one kind of text is less so in the next.
_NOVELTY = 2.0
_FEWEST = 1.5  # after damping: what was seen twice
_GENERAL_GRAM = 2
_RAREST_LETTER = 2e-4


def train_letters(words: Mapping[str, Iterable[str]], output_path: Path) -> None:
    """`words` gives running text for each language. It takes a few seconds."""
    counts = [_gram_counts(each) for each in words.values()]
    general: dict[str, float] = defaultdict(float)
    for each in counts:
        scale = 1000 / each[" "]
        for gram, count in each.items():
            if len(gram) <= _GENERAL_GRAM:
                general[gram] += scale * count
    models = [_weights(each) for each in (*counts, general)]
    grams = {gram_key(gram): gram for gram in sorted({gram for weights, _ in models for gram in weights})}
    keys = sorted(grams)
    table = np.array([[weights.get(grams[key], 0.0) for weights, _ in models] for key in keys])
    with replacing(output_path) as draft, draft.open("wb") as file:
        np.savez_compressed(
            file,
            format=FORMAT,
            languages=list(words),
            alphabets=[_alphabet(each) for each in counts],
            keys=np.array(keys, np.uint32),
            weights=(NAT * table).round().clip(-127, 127).astype(np.int8),
            floor=[floor for _, floor in models],
        )


def _gram_counts(words: Iterable[str]) -> dict[str, float]:
    runs = Counter(run for word in words for run in LETTERS.findall(word.lower().replace("’", "'")))
    counts: dict[str, float] = defaultdict(float)
    for run, times in runs.items():
        for gram in grams_of(run):
            counts[gram] += times**_DAMPING
    return counts


def _alphabet(counts: Mapping[str, float]) -> str:
    letters = {gram: count for gram, count in counts.items() if len(gram) == 1}
    least = _RAREST_LETTER * sum(letters.values())
    return "".join(sorted({*"abcdefghijklmnopqrstuvwxyz'", *(it for it in letters if letters[it] >= least)}))


def _weights(counts: Mapping[str, float]) -> tuple[dict[str, float], float]:
    """Witten-Bell smoothing, as a weight for each gram and a floor for each letter.

    A gram's weight is what it adds to its last letter's log-likelihood over the gram one shorter, plus the
    log of the share that it leaves, as the next letter's context, to shorter ones.
    """
    kept = {gram: count for gram, count in counts.items() if count >= _FEWEST or len(gram) < 3}
    totals: dict[str, float] = defaultdict(float)
    spare: dict[str, float] = defaultdict(float)
    for gram, count in counts.items():
        totals[gram[:-1]] += count + _NOVELTY
        spare[gram[:-1]] += _NOVELTY + count * (gram not in kept)
    left = {context: spare[context] / total for context, total in totals.items()}
    chances, weights = {"": 1 / _ALPHABET}, {}
    for gram in sorted(kept, key=len):
        context = gram[:-1]
        inherited = left[context] * chances[gram[1:]]
        chances[gram] = kept[gram] / totals[context] + inherited
        # The space that ends a word stands in for the one that starts it, which is no gram of its own.
        as_context = left.get(gram, 1.0) if len(gram) < LONGEST_GRAM else 1.0
        weights[gram] = math.log(chances[gram] / inherited * as_context)
    return weights, math.log(left[""] / _ALPHABET)
