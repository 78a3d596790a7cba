"""Each syllable's linguistic context as a row of small integers, for training and playing alike.

The families are those of Obin and Lanchantin (2015): M parts of speech and words, D dependencies, C chunks,
A adjuncts. Family "-" (punctuation, position, sounds) is in every model.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from melos_live.text.contexts.lexicon import Lexicon, lexical_form
from melos_live.text.contexts.syntax import ADJUNCTS, Constituent, Syntax
from melos_live.text.sentence import Ending, Sentence

Contexts = NDArray[np.uint8]
LEVELS = 64
# In an open sentence, this many more syllables are expected before the phrase ends.
TO_COME = 7


@dataclass(frozen=True, slots=True)
class Feature:
    """One column. A question asks whether a category is in a set, and whether any other value is small."""

    name: str
    family: str
    categorical: bool


def features(family: str, categories: str, amounts: str) -> tuple[Feature, ...]:
    return (
        *(Feature(name, family, True) for name in categories.split()),
        *(Feature(name, family, False) for name in amounts.split()),
    )


def _codes(names: str | Sequence[str]) -> dict[str, int]:
    return {name: code for code, name in enumerate(names.split() if isinstance(names, str) else names, 1)}


_WORD_FEATURES = (
    *features("-", "mark mark_before next_mark ending", "size next_size since_mark until_mark"),
    *features("M", "tag tag_before next_tag later_tag word next_word", "rarity next_rarity rarity_before"),
    *features("D", "relation next_relation closing opening", "closing_size opening_size head_side descent"),
    *features("C", "chunk_tag next_chunk_tag", "ends_chunk chunk_size next_chunk_size"),
    *features("A", "closing_adjunct opening_adjunct", "closing_adjunct_size opening_adjunct_size"),
)
_SYLLABLE_FEATURES = features(
    "-",
    "vowel first_phone last_phone next_phone",
    "stress onset coda length word_done word_left stress_before next_stress next_length done left",
)
FEATURES = _WORD_FEATURES + _SYLLABLE_FEATURES
COLUMN = {feature.name: column for column, feature in enumerate(FEATURES)}

_TAGS = _codes("ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN SCONJ VERB X")
_RELATIONS = _codes(
    "root nsubj obj iobj obl ccomp xcomp advcl advmod acl amod nmod appos conj cc case mark det aux cop "
    "nummod compound flat fixed discourse parataxis dislocated reparandum vocative expl"
)
_ADJUNCTS = _codes(ADJUNCTS)
_ENDINGS = _codes(get_args(Ending))
# Strongest first. A mark's code is what stands after the word: 0 nothing, then these.
_MARKS = ("?!.", "…", ";:", "—()", ",", '"')
_NOTHING = Constituent("", 0, 0, 0)
# Nothing further off than this is looked at, so that a sentence still being written can be settled early.
_HORIZON = 16
_LENGTH_STEP = 0.008


def contexts(sentence: Sentence, lexicon: Lexicon) -> Contexts:
    """(syllables, FEATURES), each value below LEVELS."""
    words = np.array(list(_word_rows(sentence, lexicon)))
    sizes = [len(word.syllables) for word in sentence.words]
    rows = np.hstack([words.repeat(sizes, axis=0), np.array(list(_syllable_rows(sentence, lexicon)))])
    return np.clip(rows, 0, LEVELS - 1).astype(np.uint8)


def _mark(punctuation: str) -> int:
    if not punctuation:
        return 0
    return next((code for code, kind in enumerate(_MARKS, 1) if any(m in punctuation for m in kind)), 0)


def _runs(sizes: list[int], ends: list[bool]) -> list[range]:
    """For each word, the run of words that it is in. A run stops at each word where `ends` holds."""
    runs: list[range] = []
    for index in range(len(sizes)):
        if ends[index] or index + 1 == len(sizes):
            runs += [range(len(runs), index + 1)] * (index + 1 - len(runs))
    return runs


def _word_rows(sentence: Sentence, lexicon: Lexicon) -> Iterator[tuple[int, ...]]:
    syntax, count, unfinished = Syntax(sentence), len(sentence.words), sentence.ending == "open"
    # Two zeros pad each list: they are what is found after the last word and, at -1, before the first.
    sizes = [len(word.syllables) for word in sentence.words] + [0, 0]
    marks = [_mark(word.punctuation) for word in sentence.words] + [0, 0]
    if not unfinished:
        marks[count - 1] = 1
    tags = [_TAGS.get(tag, _TAGS["X"]) for tag in syntax.tags] + [0, 0]
    relations = [_RELATIONS.get(relation, 0) for relation in syntax.relations] + [0, 0]
    ranks = [lexicon.words.get(lexical_form(word.text), 1 << 13) for word in sentence.words] + [0, 0]
    common = [rank if rank < LEVELS else 0 for rank in ranks]
    depths = [*syntax.depths, 0]
    closing, opening = syntax.largest()
    closing_adjunct, opening_adjunct = syntax.largest(adjuncts=True)
    clauses = _runs(sizes[:count], [mark > 0 for mark in marks])
    chunks = [*_runs(sizes[:count], syntax.ends_chunk), range(count, count + 1)]
    for at in range(count):
        clause, chunk, next_chunk = clauses[at], chunks[at], chunks[chunks[at].stop]
        until_mark = sum(sizes[at + 1 : clause.stop]) + (0 if marks[clause.stop - 1] else _HORIZON)
        closes, opens = closing.get(at, _NOTHING), opening.get(at + 1, _NOTHING)
        closes_adjunct = closing_adjunct.get(at, _NOTHING)
        opens_adjunct = opening_adjunct.get(at + 1, _NOTHING)
        yield (
            *(marks[at], marks[at - 1], marks[at + 1]),
            _ENDINGS[sentence.ending] if clause.stop == count and until_mark < _HORIZON else 0,
            *(sizes[at], sizes[at + 1], sum(sizes[clause.start : at + 1]), min(until_mark, _HORIZON)),
            *(tags[at], tags[at - 1], tags[at + 1], tags[at + 2], common[at], common[at + 1]),
            *(ranks[at].bit_length(), ranks[at + 1].bit_length(), ranks[at - 1].bit_length()),
            *(relations[at], relations[at + 1]),
            *(_RELATIONS.get(closes.relation, 0), _RELATIONS.get(opens.relation, 0)),
            *(closes.size, min(opens.size, _HORIZON)),
            4 + max(-4, min(syntax.heads[at] - at, 4)) if syntax.heads[at] >= 0 else 4,
            6 + max(-6, min(depths[at + 1] - depths[at], 6)),
            *(tags[chunk.stop - 1], tags[next_chunk.stop - 1], at + 1 == chunk.stop),
            *(sum(sizes[chunk.start : at + 1]), sum(sizes[next_chunk.start : next_chunk.stop])),
            *(_ADJUNCTS.get(closes_adjunct.relation, 0), _ADJUNCTS.get(opens_adjunct.relation, 0)),
            *(closes_adjunct.size, min(opens_adjunct.size, _HORIZON)),
        )


def _syllable_rows(sentence: Sentence, lexicon: Lexicon) -> Iterator[tuple[int, ...]]:
    placed = [(s, at, len(word.syllables)) for word in sentence.words for at, s in enumerate(word.syllables)]
    phones = [[lexicon.phones.get(phone, 0) for phone in s.phones] for s, _, _ in placed] + [[0]]
    stresses = [s.stress + 1 for s, _, _ in placed] + [0]
    lengths = [
        round(sum(lexicon.lengths.get(phone, 0.06) for phone in s.phones) / _LENGTH_STEP)
        for s, _, _ in placed
    ] + [0]
    to_come = _HORIZON if sentence.ending == "open" else 0
    for index, (syllable, at, size) in enumerate(placed):
        own, nucleus = phones[index], syllable.nucleus
        yield (
            *(own[nucleus], own[0], own[-1], phones[index + 1][0]),
            *(syllable.stress, nucleus, len(own) - nucleus - 1, lengths[index], at, size - at - 1),
            *(stresses[index - 1], stresses[index + 1], lengths[index + 1]),
            *(index, min(len(placed) - index - 1 + to_come, _HORIZON)),
        )
