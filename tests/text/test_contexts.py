from dataclasses import replace

from melos_live.text.contexts.lexicon import Lexicon
from melos_live.text.contexts.rows import COLUMN, FEATURES, SETTLED, contexts
from melos_live.text.contexts.syntax import Syntax
from melos_live.text.sentence import Sentence, SpokenSyllable, Token, Word

TREE = [
    ("the", "DET", 1, "det"),
    ("cat", "NOUN", 2, "nsubj"),
    ("sat", "VERB", -1, "root"),
    ("on", "ADP", 5, "case"),
    ("the", "DET", 5, "det"),
    ("mat", "NOUN", 2, "obl"),
]


def sentence(tree=TREE):
    syllable = SpokenSyllable("x", ("k", "a"), 1, 2)
    words = tuple(Word(row[0], (0, 1), (syllable,), range(at, at + 1)) for at, row in enumerate(tree))
    return Sentence(0, "en", words, tuple(Token(*row) for row in tree), "statement")


def test_function_words_lean_on_their_head_in_one_chunk():
    assert Syntax(sentence()).ends_chunk == [False, True, True, False, False, True]


def test_contexts_give_the_constituents_that_close_and_open():
    rows = contexts(sentence(), Lexicon({"the": 1}, {}, {}))
    assert rows.shape == (6, len(FEATURES))
    assert rows[:, COLUMN["closing_size"]].tolist() == [1, 2, 0, 1, 1, 6]
    assert rows[:, COLUMN["opening_adjunct_size"]].tolist() == [0, 0, 3, 0, 0, 0]
    assert rows[:, COLUMN["word"]].tolist() == [1, 0, 0, 0, 1, 0]


def test_an_open_sentence_marks_its_last_words_and_expects_more():
    closed, opened = (
        contexts(replace(sentence(), ending=e), Lexicon({}, {}, {})) for e in ("statement", "open")
    )
    assert set(closed[:, COLUMN["ahead"]]) == {SETTLED}
    assert opened[-3:, COLUMN["ahead"]].tolist() == [2, 1, 0]
    for name in ("left", "until_mark", "content_left", "marks_left"):
        assert closed[-1, COLUMN[name]] == 0 < opened[-1, COLUMN[name]]


def test_a_circle_of_heads_does_not_hang():
    assert Syntax(sentence([("a", "X", 1, "dep"), ("b", "X", 0, "dep")])).depths == [2, 2]
