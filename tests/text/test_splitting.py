import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.text.written.splitting import LONGEST_PIECE, is_cut, sentence_end

SENTENCES = [
    ["It rains.", "We stay!", "Do you?"],
    ["il pleut.", "on reste."],
    ["Dr. Smith met J. K. Rowling and John F. Kennedy.", "M. Dupont too."],
    ["It costs 3.50 at www.example.com, e.g. today.", "See No. 5 in notes.txt.", "I said no.", "Go."],
    ["They left the U.S.", "The U.S. Navy stayed."],
    ["Des pommes, etc. et du pain, etc.", "Marie arrive."],
    ["« Tu viens ? »", "Il y en a.", "Il mesure 2 m.", "Bravo !!"],
    ['He said "stop."', "(She did.)", "*Good.*", "Then what?!"],
    ["Well... maybe so…", "Or not."],
    ["A title\r\n\r\n", "A line that is\r\nwrapped."],
    ["On passe le col.", "Puis Col. Grant parle."],
    ["The end.", "\u200b Again."],
]


def pieces(text, verse=False):
    start = 0
    while start < len(text):
        end = sentence_end(text, start, verse=verse)
        assert start < end <= len(text)
        yield text[start:end]
        start = end


@pytest.mark.parametrize("sentences", SENTENCES)
def test_sentences_end_where_a_reader_stops(sentences):
    assert [piece.strip() for piece in pieces(" ".join(sentences))] == [one.strip() for one in sentences]


@pytest.mark.parametrize("sentences", SENTENCES)
def test_text_that_arrives_letter_by_letter_ends_at_the_same_places(sentences):
    text, start, found = " ".join(sentences), 0, []
    for length in range(1, len(text) + 1):
        if (end := sentence_end(text[:length], start, complete=False)) is not None:
            found.append(text[start:end].strip())
            start = end
    assert [*found, text[start:].strip()] == [one.strip() for one in sentences]


@pytest.mark.parametrize("text", ["It is", "It is 3.", "Ask Dr. ", "« Viens ! ", "Wait... "])
def test_more_text_is_awaited(text):
    assert sentence_end(text, 0, complete=False) is None


@pytest.mark.parametrize("text", ["It is late. ", "Et puis…\n"])
def test_a_finished_sentence_is_not_held_back(text):
    assert sentence_end(text, 0, complete=False) == len(text) - 1


def test_a_sentence_with_no_end_comes_in_pieces():
    text = "word " * 200
    assert [len(piece.split()) for piece in pieces(text)] == [LONGEST_PIECE] * 3 + [20]
    assert is_cut(text, 0, sentence_end(text, 0))
    assert not is_cut(text, 900, len(text))


def test_a_long_sentence_is_cut_at_its_strongest_punctuation():
    assert next(pieces("word " * 30 + "here; " + "word, " * 50)).endswith("here;")


def test_long_verse_is_cut_at_the_end_of_a_line():
    assert next(pieces("one, two three four five six seven\n" * 20, verse=True)).endswith("seven\n")


@given(st.text("ab1 .!?…\n\r«»\"'*/-\u0301\xad😀", max_size=80), st.booleans())
def test_pieces_add_up_to_the_text(text, verse):
    assert "".join(pieces(text, verse)) == text


@pytest.mark.parametrize("unit", ["a", " ", ".", "😀", "\u200b", "a,"])
def test_no_piece_is_unbounded(unit):
    assert max(map(len, pieces(unit * 10_000))) <= 2000
