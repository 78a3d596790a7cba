"""`--lang auto`, and what the user is told."""

import math

import pytest

from melos_live.text.detection import detect_language
from melos_live.text.languages import LANGUAGES
from melos_live.text.notices import notices
from melos_live.text.reading import read_sentence, read_sentences
from melos_live.text.recognition.letters import LetterModel
from melos_live.training.text.letters_recipe import train_letters

SENTENCES = {
    "fr": "La nuit tombe sur le port.",
    "en": "Nobody knows where the river ends.",
    "de": "Der Mond ist heute früh aufgegangen.",
    "es": "Mi abuela canta mientras cocina.",
    "it": "Mia nonna canta mentre cucina.",
    "nl": "Mijn oma zingt terwijl ze kookt.",
    "ru": "Бабушка поёт, когда готовит ужин.",
}


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_sentence_is_recognised_after_any_other(code):
    for previous in (None, *LANGUAGES):
        assert read_sentence(SENTENCES[code], previous_language=previous).language == code
    assert notices(SENTENCES[code]) == []


def test_a_text_in_all_seven_needs_no_remark():
    text = " ".join(SENTENCES.values())
    assert [sentence.language for sentence in read_sentences(text)] == list(SENTENCES)
    assert notices(text) == []


@pytest.mark.parametrize("word", ["On", "Silence", "Piano", "Anna", "Taxi", "1984"])
@pytest.mark.parametrize("previous", LANGUAGES)
def test_one_doubtful_word_stays_in_the_language_before(word, previous):
    assert detect_language([word], previous) == previous


def test_a_first_word_may_tell():
    assert detect_language(["Mr"], None) == "en" and detect_language(["Да"], "en") == "ru"


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("pt", "A minha avó não canta quando está na cozinha."),
        ("pl", "Moja babcia śpiewa, kiedy gotuje się zupa."),
        ("sv", "Min mormor sjunger när hon lagar mat och bakar."),
        ("tr", "Büyükannem yemek yaparken çok güzel şarkı söyler."),
        ("el", "Η γιαγιά μου τραγουδάει όταν μαγειρεύει."),
        ("uk", "Моя бабуся співає, коли готує вечерю."),
    ],
)
def test_text_in_none_of_them_says_so_and_names_the_option(code, text):
    (line,) = notices(text)
    assert f"--lang {code}" in line
    (line,) = notices(text, code)
    assert "borrows" in line


def test_names_and_a_borrowed_word_are_no_other_language():
    assert notices("We met Wisława Szymborska and João in Łódź for a smörgåsbord.") == []


def test_a_script_is_read_only_in_its_languages():
    assert [word.text for word in read_sentence("The word мир means peace").words][1:3] == ["word", "means"]
    assert "--lang ru" in notices("The word мир means peace")[0]
    assert "--lang ru" in notices("Привет", "de")[0]


def test_the_folded_table_is_a_distribution_over_words(tmp_path):
    train_letters({"xx": ["ab", "aab", "b", "abb", "ab"] * 30, "yy": ["ba"] * 30}, tmp_path / "letters.npz")
    model = LetterModel(tmp_path / "letters.npz")
    runs = [f"{number:b}"[1:].translate(str.maketrans("01", "ab")) for number in range(2, 1024)]
    likelihoods = model.log_likelihoods(runs)
    assert [runs[best] for best in likelihoods.argmax(axis=0)[:2]] == ["ab", "ba"]
    for column in (0, 1):  # within the rounding of the weights, and less the share of unseen letters
        assert sum(map(math.exp, likelihoods[:, column])) == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("en", "Oh!"),
        ("en", "October."),
        ("fr", "Debout."),
        ("fr", "Il a crié I love you so much avant de partir."),
        ("en", "She whispered je ne regrette rien du tout and left."),
    ],
)
def test_a_lone_word_and_a_sentence_that_quotes_another_language(code, text):
    assert read_sentence(text).language == code


def test_japanese_is_not_called_chinese():
    (line,) = notices("古池や蛙飛び込む水の音。")
    assert "Japanese" in line and "Chinese" not in line
