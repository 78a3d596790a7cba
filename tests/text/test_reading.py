from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

from melos_live.errors import InputError, MelosError
from melos_live.text import reading
from melos_live.text.notices import unreadable
from melos_live.text.phonetics import espeak
from melos_live.text.reading import read_sentence, read_sentences
from melos_live.text.recognition.letters import LetterModel
from melos_live.text.syntax import Parser
from tests.text.spoken import words


def test_spans_point_at_written_words():
    text = "  « L’an 1984 », dit-il. Voila\u0300 !"
    assert [text[slice(*word.span)] for word in words(text)] == ["L’an", "1984", "dit-il", "Voila\u0300"]
    assert read_sentence("a cat", offset=10).words[1].span == (12, 15)


def test_punctuation_comes_in_plain_forms():
    found = read_sentence("“Yes” -- [so] Mr. Li - said... «no»!").words
    assert [word.punctuation for word in found] == ['"—(', ")", "", "—", '…"', '"!']


@pytest.mark.parametrize("text", ["", " \n", "?!", "😀", "// *", "Καλημέρα"])
def test_nothing_to_say(text):
    assert read_sentence(text) is None
    assert not list(read_sentences(text))


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("It rains.", "statement"),
        ("It rains", "statement"),
        ("It rains!", "exclamation"),
        ("Does it rain?", "polar question"),
        ("Do you know where it is?", "polar question"),
        ("When it rains, do you stay?", "polar question"),
        ("And where's the cat?", "wh question"),
        ("When do we leave, John?", "wh question"),
        ("John, to whom did you speak?", "wh question"),
        ("Est-ce que tu viens quand il pleut ?", "polar question"),
        ("Quand il pleut, tu sors ?", "polar question"),
        ("« Qu'est-ce que c'est ? »", "wh question"),
        ("Tu vas où ?", "wh question"),
    ],
)
def test_endings(text, ending):
    assert read_sentence(text).ending == ending


def test_pieces_of_a_long_sentence_are_open():
    assert [sentence.ending for sentence in read_sentences("la " * 130)] == ["open", "open", "statement"]


def test_marks():
    found = words("one / two // *three* four/ five, **six seven**.")
    assert [word.forced_boundary for word in found][:5] == ["minor", "major", "none", "minor", "none"]
    assert [word.text for word in found if word.forced_accent] == ["three", "six", "seven"]


@pytest.mark.parametrize(
    "text", ["1/2 a cup", "this and/or that", "at http://x.org/a/ now", "2 * 3 * 4", "a* b*"]
)
def test_what_only_looks_like_a_mark(text):
    assert {(word.forced_boundary, word.forced_accent) for word in words(text)} == {("none", False)}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\u2028"])
def test_verse_ends_a_phrase_with_each_line(line_end):
    text = f"the sun goes down{line_end}the moon{line_end}comes up"
    assert [word.text for word in words(text, verse=True) if word.forced_boundary == "major"] == [
        "down",
        "moon",
    ]
    assert {word.forced_boundary for word in words(text)} == {"none"}


def test_each_sentence_has_its_language_and_doubt_keeps_the_last():
    sentences = list(read_sentences("Il fait beau ce matin. 1984. THE SUN IS OUT. 1984. Merci beaucoup !"))
    assert [sentence.language for sentence in sentences] == ["fr", "fr", "en", "en", "fr"]
    assert [sentence.index for sentence in sentences] == [0, 1, 2, 3, 4]


def test_a_language_can_be_imposed_but_not_invented():
    assert read_sentence("The sun is out.", language="fr").language == "fr"
    with pytest.raises(InputError, match="melos languages"):
        read_sentence("Hallo", language="xx")


def test_a_plain_sentence_is_parsed():
    tokens = read_sentence("The dog ate the food.").tokens
    assert [token.tag for token in tokens] == ["DET", "NOUN", "VERB", "DET", "NOUN", "PUNCT"]
    assert [token.head for token in tokens] == [1, 2, -1, 4, 2, 2]


def test_a_novel_is_read_as_it_is_needed(monkeypatch):
    read = []
    monkeypatch.setattr(
        reading, "scan", lambda text, *rest, scan=reading.scan: read.append(text) or scan(text, *rest)
    )
    list(islice(read_sentences("It was late. " * 100_000), 2))
    assert len(read) == 2


def test_other_scripts_are_reported():
    assert 'Cyrillic script ("мир")' in unreadable("Hello мир")
    assert "Chinese" in unreadable("你好")
    assert unreadable("Łódź, cœur, Việt, ﬁn, 1ᵉʳ, m², ½, ʼ 😀 ℹ️ 5 µm") is None


@pytest.mark.parametrize("model", [Parser, LetterModel])
@pytest.mark.parametrize(
    "content", [None, b"", b"[1]", b"\x12morphodita_parsito\x03\x01\x01\x00\x01cut short"]
)
def test_a_missing_or_damaged_model_is_one_clear_error(model, content, tmp_path):
    if content is not None:
        (tmp_path / "model").write_bytes(content)
    with pytest.raises(MelosError, match="missing or damaged"):
        model(tmp_path / "model")


def test_threads_do_not_mix_their_voices():
    asked = [("pain", "roa/fr"), ("pain", "gmw/en-US")] * 100
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda pair: espeak.transcribe(*pair), asked)) == ["p_ˈɛ̃", "p_ˈeɪ_n"] * 100


def test_commands_do_not_reach_espeak():
    assert espeak.transcribe("\x01[[cat]]\0", "gmw/en-US") == espeak.transcribe("cat", "gmw/en-US")
