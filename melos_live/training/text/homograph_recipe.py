"""Trains the model that picks the reading of English homographs, on the Wikipedia Homograph Data."""

import csv
import json
import lzma
import re
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np
from scipy import optimize, sparse

from melos_live.contour.units import Floats
from melos_live.formats.atomic import replacing
from melos_live.text.english.homographs import FORMAT, Homographs, Sense, grammar_clues, topic_clues
from melos_live.text.language import Place
from melos_live.text.phonetics.phones import VOWELS
from melos_live.text.reading import tagged_words
from melos_live.text.tables import glossary

Split = Literal["training", "development", "test"]

# Penalties on the squares of the weights, and the size under which one is not stored.
# Chosen on the development split.
OWN_PENALTY, SHARED_PENALTY, SMALLEST_WEIGHT = 1.0, 0.3, 0.08

_SYMBOL = re.compile("['ˌ]|[eaɔ]ɪ|[ao]ʊ|[iuɑɔ]ː|[^\\d]")
_AFFRICATES = glossary("ʤ dʒ, ʧ tʃ")
# Slips in the data's transcriptions.
_CORRECTED = glossary(
    "abuses_vrb ə'bjuːzəz, approximate_vrb ə'pɹɑːksəˌmeɪt, ornament_vrb 'ɔːɹnəˌmɛnt, "
    "document_nou 'dɑːkjəmənt, moderate_vrb 'mɑːdɚˌeɪt, elaborate_vrb ə'læbɚˌeɪt, present_vrb pɹə'zɛnt, "
    "reading_en 'ɹiːdɪŋ, reading_geo 'ɹɛdɪŋ, conflict_nou 'kɑːnˌflɪkt, record_vrb ɹɪ'kɔːɹd, tear_nou 'tɪɹ, "
    "polish 'pɑːlɪʃ, polish_geo 'poʊlɪʃ, refund_vrb ɹɪ'fʌnd, insult_vrb ɪn'sʌlt, initiate_vrb ɪ'nɪˌʃiːˌeɪt"
)


@dataclass(frozen=True, slots=True)
class LabelledSentence:
    """`start` is the homograph's first character."""

    word: str
    sense: str
    text: str
    start: int

    @property
    def split(self) -> Split:
        tenth = zlib.crc32(self.text.encode()) % 10
        return "test" if tenth == 0 else "development" if tenth == 1 else "training"


@dataclass(frozen=True, slots=True)
class HomographCase:
    """A labelled sentence as the front end sees it: the homograph is in `places[index]`."""

    word: str
    sense: str
    places: Sequence[Place]
    index: int


def train_homographs(data_folder: Path, output_path: Path) -> str:
    """Learns from all but the test split, in about two minutes. Returns a line with its score."""
    sentences = labelled_sentences(data_folder)
    model = fit(known_senses(data_folder), list(cases([each for each in sentences if each.split != "test"])))
    write_homographs(model, output_path)
    right = accuracy(model, list(cases([each for each in sentences if each.split == "test"])))
    return f"en: {right:.1%} of homographs are right"


def labelled_sentences(data_folder: Path) -> list[LabelledSentence]:
    with lzma.open(data_folder / "homographs" / "train.tsv.xz", "rt", encoding="utf-8", newline="") as table:
        return [
            LabelledSentence(
                row["homograph"],
                row["wordid"],
                row["sentence"],
                len(row["sentence"].encode()[: int(row["start"])].decode(errors="ignore")),
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]


def known_senses(data_folder: Path) -> dict[str, list[Sense]]:
    """With no weights yet."""
    senses = defaultdict(list)
    with (data_folder / "homographs" / "wordids.tsv").open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            name = row["wordid"]
            is_verb = row["label"] == "verb" or name.endswith("_vrb")
            phones = transcribed(_CORRECTED.get(name, row["pronunciation"]))
            senses[row["homograph"]].append(Sense(name, phones, is_verb, {}))
    return dict(senses)


def transcribed(ipa: str) -> str:
    """The data's IPA in the phones that eSpeak's English is given in, with stress marked on the vowel.

    >>> transcribed("'pɚfəkt"), transcribed("ə'fɪˌliːət")
    ('p ˈɜː f ə k t', 'ə f ˈɪ l i ə t')
    """
    phones, stress = [], ""
    symbols = _SYMBOL.findall(ipa)
    for at, symbol in enumerate(symbols):
        if symbol in "'ˌ":
            stress = symbol.replace("'", "ˈ")
        elif symbol not in VOWELS:
            phones.append(_AFFRICATES.get(symbol, symbol))
        else:
            # The data gives every full vowel a stress, even the i of "happy".
            if (
                symbol == "iː"
                and stress == "ˌ"
                and (VOWELS | {"ˌ", ""}) & {"".join(symbols[at + 1 : at + 2])}
            ):
                symbol, stress = "i", ""
            phones.append(stress + ("ɜː" if symbol == "ɚ" and stress else symbol))
            stress = ""
    return " ".join(phones)


def cases(sentences: Sequence[LabelledSentence]) -> Iterator[HomographCase]:
    for sentence in sentences:
        for spans, places in tagged_words(sentence.text, "en"):
            for index, (start, end) in enumerate(spans):
                if start <= sentence.start < end and sentence.word in places[index].text.lower():
                    yield HomographCase(sentence.word, sentence.sense, places, index)


def fit(
    senses: dict[str, list[Sense]],
    examples: Sequence[HomographCase],
    own_penalty: float = OWN_PENALTY,
    shared_penalty: float = SHARED_PENALTY,
) -> Homographs:
    """Logistic regression over each word's readings, with one more set of weights that all verbs share."""
    columns: dict[tuple[str, str], int] = {}  # by the name of a reading, or "" if shared, and clue
    rows: list[list[int]] = []
    starts, right = [], []
    for case in examples:
        grammar = grammar_clues(case.word, case.places, case.index)
        clues = [*grammar, *topic_clues(case.places, case.index)]
        starts.append(len(rows))
        for sense in senses[case.word]:
            keys = [(sense.name, clue) for clue in clues] + [("", clue) for clue in grammar if sense.is_verb]
            rows.append([columns.setdefault(key, len(columns)) for key in keys])
            right.append(sense.name == case.sense)
    ends = np.cumsum([0, *map(len, rows)])
    design = sparse.csr_matrix((np.ones(ends[-1]), np.concatenate(rows), ends), (len(rows), len(columns)))
    penalties = np.array([own_penalty if name else shared_penalty for name, _ in columns])
    solved = _solve(design, np.array(starts), np.array(right, float), penalties)
    weights: dict[str, dict[str, float]] = defaultdict(dict)
    for (name, clue), weight in zip(columns, solved.tolist(), strict=True):
        weights[name][clue] = weight
    return Homographs(
        {word: _against_first(each, weights) for word, each in senses.items()}, _pruned(weights[""])
    )


def accuracy(model: Homographs, examples: Sequence[HomographCase]) -> float:
    chosen = (model.choose(case.word, case.places, case.index).name == case.sense for case in examples)
    return sum(chosen) / len(examples)


def write_homographs(model: Homographs, path: Path) -> None:
    senses = {word: [asdict(sense) for sense in each] for word, each in model.senses.items()}
    stored = {"format": FORMAT, "senses": senses, "verb_weights": model.verb_weights}
    with replacing(path) as draft:
        draft.write_text(
            json.dumps(stored, ensure_ascii=False, separators=(",", ":")) + "\n", encoding="utf-8"
        )


def _solve(design: sparse.csr_matrix, starts: Floats, right: Floats, penalties: Floats) -> Floats:
    """Each row of `design` is one reading of one example, and `starts` has the first row of each example."""
    firsts = starts.astype(int)
    sizes = np.diff([*firsts, len(right)])

    def loss(weights: Floats) -> tuple[float, Floats]:
        scores = design @ weights
        logs = scores - np.repeat(np.logaddexp.reduceat(scores, firsts), sizes)
        value = penalties @ weights**2 / 2 - logs @ right
        return value, design.T @ (np.exp(logs) - right) + penalties * weights

    return optimize.minimize(
        loss, np.zeros(len(penalties)), jac=True, method="L-BFGS-B", options={"maxiter": 100}
    ).x


def _against_first(senses: Sequence[Sense], weights: dict[str, dict[str, float]]) -> list[Sense]:
    """Only differences matter, so the first reading needs no weights."""
    first = weights[senses[0].name]
    return [
        replace(
            sense,
            weights=_pruned({clue: weight - first[clue] for clue, weight in weights[sense.name].items()}),
        )
        for sense in senses
    ]


def _pruned(weights: dict[str, float]) -> dict[str, float]:
    return {
        clue: round(weight, 2) for clue, weight in sorted(weights.items()) if abs(weight) >= SMALLEST_WEIGHT
    }
