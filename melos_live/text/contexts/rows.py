"""Each syllable's linguistic context as a row of small integers, for training and playing alike.

The families are those of Obin and Lanchantin (2015): M parts of speech and words, D dependencies, C chunks,
A adjuncts. Family "-" (punctuation, position, sounds) is in every model, and family "T" is for tunes alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from melos_live.text.contexts.lexicon import Lexicon, lexical_form
from melos_live.text.contexts.syntax import ADJUNCTS, Constituent, Syntax
from melos_live.text.phonetics import phones as sounds
from melos_live.text.sentence import Ending, Sentence

Contexts = NDArray[np.uint8]
LEVELS = 64
# In an open sentence, this many more syllables are expected before the phrase ends.
TO_COME = 7
# `ahead` counts the words known after this one in an open sentence, up to this, which a closed one has too.
SETTLED = 4


@dataclass(frozen=True, slots=True)
class Feature:
    """One column. A question asks whether a category is in a set, and whether any other value is small.

    A `shared` one means the same in every language.
    """

    name: str
    family: str
    categorical: bool
    shared: bool = True


def features(family: str, categories: str, amounts: str, *, shared: bool = True) -> tuple[Feature, ...]:
    return (
        *(Feature(name, family, True, shared) for name in categories.split()),
        *(Feature(name, family, False, shared) for name in amounts.split()),
    )


def _codes(names: str | Sequence[str]) -> dict[str, int]:
    return {name: code for code, name in enumerate(names.split() if isinstance(names, str) else names, 1)}


_WORD_FEATURES = (
    *features("T", "ending part", ""),
    *features("-", "mark mark_before next_mark", "ahead size next_size word_phones next_word_phones"),
    *features("-", "", "since_mark until_mark clause_before next_clause marks_done marks_left sentence_size"),
    *features("M", "tag tag_before next_tag later_tag", "content_done content_left"),
    *features("M", "word next_word", "rarity next_rarity rarity_before", shared=False),
    *features("M", "", "pause_after next_pause_before height next_height stretch", shared=False),
    *features("D", "relation next_relation closing opening", "", shared=False),
    *features("D", "", "closing_size opening_size head_side descent", shared=False),
    *features("C", "chunk_tag next_chunk_tag", "ends_chunk chunk_size next_chunk_size"),
    *features("A", "closing_adjunct opening_adjunct", "", shared=False),
    *features("A", "", "closing_adjunct_size opening_adjunct_size", shared=False),
)
_SYLLABLE_FEATURES = (
    *features("-", "vowel first_phone last_phone next_phone", "", shared=False),
    *features(
        "-", "vowel_kind first_kind last_kind next_kind", "stress onset coda length word_done word_left"
    ),
    *features("-", "", "stress_before next_stress next_length done left"),
)
FEATURES = _WORD_FEATURES + _SYLLABLE_FEATURES
COLUMN = {feature.name: column for column, feature in enumerate(FEATURES)}
ENDINGS = _codes(get_args(Ending))

_TAGS = _codes("ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN SCONJ VERB X")
CONTENT_TAGS = frozenset(("NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM", "INTJ"))
_RELATIONS = _codes(
    "root nsubj obj iobj obl ccomp xcomp advcl advmod acl amod nmod appos conj cc case mark det aux cop "
    "nummod compound flat fixed discourse parataxis dislocated reparandum vocative expl"
)
_ADJUNCTS = _codes(ADJUNCTS)
# Strongest first. A mark's code is what stands after the word: 0 nothing, then these.
_MARKS = ("?!.", "…", ";:", "—()", ",", '"')
_NOTHING = Constituent("", 0, 0, 0)
# Distances ahead are counted up to this many syllables.
_HORIZON = 24
# What an open sentence is expected to hold yet.
_SYLLABLES_LEFT, _CONTENT_WORDS_LEFT = 12, 3
_LENGTH_STEP = 0.008


def _kind(phone: str) -> int:
    """Consonants by manner and voice; vowels by length and height."""
    if not sounds.is_vowel(phone):
        return 8 + 2 * get_args(sounds.PhoneClass).index(sounds.CLASSES[phone]) + sounds.is_voiced(phone)
    if phone in sounds.REDUCED_VOWELS:
        return 1
    if phone in sounds.DIPHTHONGS:
        return 2
    long = phone in sounds.LONG_VOWELS or phone in sounds.NASAL_VOWELS
    return 3 + 3 * long + (0 if phone[0] in "iɪyʏuʊɨ" else 2 if phone[0] in "aɑæ" else 1)


_KINDS = {phone: _kind(phone) for phone in sounds.CLASSES}


def contexts(sentence: Sentence, lexicon: Lexicon) -> Contexts:
    """(syllables, FEATURES), each value below LEVELS."""
    words = np.array(list(_word_rows(sentence, lexicon)))
    sizes = [len(word.syllables) for word in sentence.words]
    rows = np.hstack([words.repeat(sizes, axis=0), np.array(_syllable_columns(sentence, lexicon)).T])
    return np.minimum(rows, LEVELS - 1).astype(np.uint8, order="C")


def _mark(punctuation: str) -> int:
    if not punctuation:
        return 0
    return next((code for code, kind in enumerate(_MARKS, 1) if any(m in punctuation for m in kind)), 0)


def _runs(ends: Sequence[object], count: int) -> list[range]:
    """For each word, the run of words that it is in. A run stops at each word where `ends` holds.

    An empty run follows, which is what is found after the last word and, at -1, before the first.
    """
    runs: list[range] = []
    for index in range(count):
        if ends[index] or index + 1 == count:
            runs += [range(len(runs), index + 1)] * (index + 1 - len(runs))
    return [*runs, range(count, count)]


def _turn(sentence: Sentence, tags: Sequence[str], marks: Sequence[int]) -> int:
    """The word that ends the first of two parts, before a choice's "or" or the last mark; or a far one."""
    inner = range(len(tags) - 1)
    if sentence.ending == "alternative question":
        return max((at for at in inner if tags[at + 1] == "CCONJ"), default=len(tags))
    return max((at for at in inner if marks[at]), default=len(tags))


def _word_rows(sentence: Sentence, lexicon: Lexicon) -> Iterator[tuple[int, ...]]:
    syntax, count, unfinished = Syntax(sentence), len(sentence.words), sentence.ending == "open"
    # Zeros pad each list: they are what is found after the last word and, at -1, before the first.
    sizes = [len(word.syllables) for word in sentence.words] + [0]
    phones = [sum(len(syllable.phones) for syllable in word.syllables) for word in sentence.words] + [0]
    marks = [_mark(word.punctuation) for word in sentence.words] + [0]
    if not unfinished:
        marks[count - 1] = 1
    tags = [_TAGS.get(tag, _TAGS["X"]) for tag in syntax.tags] + [0, 0]
    relations = [_RELATIONS.get(relation, 0) for relation in syntax.relations] + [0]
    forms = [lexical_form(word.text) for word in sentence.words]
    ranks = [lexicon.words.get(form, 1 << 13) for form in forms] + [0]
    common = [rank if rank < LEVELS else 0 for rank in ranks]
    traits = [lexicon.traits_of(form) for form in [*forms, ""]]
    depths = [*syntax.depths, 0]
    closing, opening = syntax.largest()
    closing_adjunct, opening_adjunct = syntax.largest(adjuncts=True)
    clauses, chunks = _runs(marks, count), _runs(syntax.ends_chunk, count)
    # How many syllables, marks and content words come before each word.
    passed, marked = [0, *accumulate(sizes)], [0, *accumulate(map(bool, marks))]
    content = [0, *accumulate(tag in CONTENT_TAGS for tag in syntax.tags)]
    ending, turn = (
        ENDINGS["statement" if unfinished else sentence.ending],
        _turn(sentence, syntax.tags, marks),
    )

    size = (passed[count] + unfinished * _SYLLABLES_LEFT) // 2

    def syllables(start: int, stop: int) -> int:
        """In these words, and those expected after them if they run into an open end."""
        goes_on = unfinished and stop == count and (start == stop or not marks[stop - 1])
        return min(passed[stop] - passed[start] + goes_on * TO_COME, _HORIZON)

    for at in range(count):
        clause, chunk = clauses[at], chunks[at]
        before, after, next_chunk = clauses[clause.start - 1], clauses[clause.stop], chunks[chunk.stop]
        closes, opens = closing.get(at, _NOTHING), opening.get(at + 1, _NOTHING)
        closes_adjunct = closing_adjunct.get(at, _NOTHING)
        opens_adjunct = opening_adjunct.get(at + 1, _NOTHING)
        yield (
            *(ending, (at >= turn) + (at > turn)),
            *(
                marks[at],
                marks[at - 1],
                marks[at + 1],
                min(count - at - 1, SETTLED) if unfinished else SETTLED,
            ),
            *(sizes[at], sizes[at + 1], phones[at], phones[at + 1]),
            *(passed[at + 1] - passed[clause.start], 0 if marks[at] else syllables(at + 1, clause.stop)),
            *(passed[before.stop] - passed[before.start], syllables(after.start, after.stop)),
            *(marked[at], min(marked[count] - marked[at + 1] + unfinished, 3), size),
            *(tags[at], tags[at - 1], tags[at + 1], tags[at + 2], content[at]),
            min(content[count] - content[at + 1] + unfinished * _CONTENT_WORDS_LEFT, _CONTENT_WORDS_LEFT),
            *(common[at], common[at + 1]),
            *(ranks[at].bit_length(), ranks[at + 1].bit_length(), ranks[at - 1].bit_length()),
            *(traits[at][1], traits[at + 1][0], traits[at][2], traits[at + 1][2], traits[at][3]),
            *(relations[at], relations[at + 1]),
            *(_RELATIONS.get(closes.relation, 0), _RELATIONS.get(opens.relation, 0)),
            *(closes.size, min(opens.size, _HORIZON)),
            4 + max(-4, min(syntax.heads[at] - at, 4)) if syntax.heads[at] >= 0 else 4,
            6 + max(-6, min(depths[at + 1] - depths[at], 6)),
            *(tags[chunk.stop - 1], tags[next_chunk.stop - 1] if next_chunk else 0, at + 1 == chunk.stop),
            *(passed[at + 1] - passed[chunk.start], passed[next_chunk.stop] - passed[next_chunk.start]),
            *(_ADJUNCTS.get(closes_adjunct.relation, 0), _ADJUNCTS.get(opens_adjunct.relation, 0)),
            *(closes_adjunct.size, min(opens_adjunct.size, _HORIZON)),
        )


def _syllable_columns(sentence: Sentence, lexicon: Lexicon) -> list[Sequence[int]]:
    syllables = [syllable for word in sentence.words for syllable in word.syllables]
    sizes, count = [len(word.syllables) for word in sentence.words], len(syllables)
    firsts = [s.phones[0] for s in syllables]
    heard = (
        [s.phones[s.nucleus] for s in syllables],
        firsts,
        [s.phones[-1] for s in syllables],
        [*firsts[1:], ""],
    )
    stresses = [s.stress + 1 for s in syllables]
    seconds = [sum([lexicon.lengths.get(phone, 0.07) for phone in s.phones]) for s in syllables]
    lengths = [max(round(each / _LENGTH_STEP), 0) for each in seconds]
    to_come = _SYLLABLES_LEFT if sentence.ending == "open" else 0
    return [
        *([codes.get(phone, 0) for phone in own] for codes in (lexicon.phones, _KINDS) for own in heard),
        [s.stress for s in syllables],
        [s.nucleus for s in syllables],
        [len(s.phones) - s.nucleus - 1 for s in syllables],
        lengths,
        [at for size in sizes for at in range(size)],
        [at for size in sizes for at in reversed(range(size))],
        *([0, *stresses[:-1]], [*stresses[1:], 0], [*lengths[1:], 0]),
        range(count),
        [min(left + to_come, _HORIZON) for left in reversed(range(count))],
    ]
