"""Metre, repeated lines, stretched words, and what is carried from sentence to sentence."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from melos_live.text.language import Place
from melos_live.text.poetry.metre import Licence, fit
from melos_live.text.reading import carried_past, read_sentence, read_sentences
from melos_live.text.sentence import Carried, Metre
from melos_live.text.written.splitting import sentence_end, text_ahead
from tests.text.spoken import syllables, words

SEVERAL_SENTENCES = """Tu le veux ? lève-toi. Parlez : je vous écoute.
J’aime… À ce nom fatal, je tremble, je frissonne.
Hippolyte ? Grands dieux ! C’est toi qui l’as nommé !
Et les fientes d’oiseaux clabaudeurs aux yeux blonds
Des noyés descendaient dormir, à reculons !"""


def lengths(text, language="fr"):
    counts = [0] * (text.count("\n") + 1)
    for word in words(text, language, verse=True):
        counts[text.count("\n", 0, word.span[0])] += len(word.syllables)
    return counts


def said(text, language="fr"):
    return " ".join("".join(each.phones) for word in words(text, language, True) for each in word.syllables)


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("une femme aime", "y nə fa mɛm"),
        ("les femmes aiment", "le fa mə zɛm"),
        ("ils chantent encore", "il ʃɑ̃ tə tɑ̃ kɔʁ"),
        ("lentement, dites-moi", "lɑ̃ tə mɑ̃ di tə mwa"),
        ("une haine", "y nə ɛn"),
        ("des rois amis", "de ʁwa za mi"),
        ("lorsque enfin", "lɔʁs kɑ̃ fɛ̃"),
        ("tempête\net", "tɑ̃ pɛt e"),
    ],
)
def test_mute_e_and_liaison(text, phones):
    assert said(text) == phones


def test_a_line_may_hold_several_sentences_and_a_sentence_several_lines():
    assert lengths(SEVERAL_SENTENCES) == [12] * 5


def test_diaeresis_is_made_where_the_line_needs_it():
    assert "pa si ɔ̃" in said("Ma passion pour vous, généreuse et solide")
    assert "pa sjɔ̃" in said("Ma passion pour vous, si généreuse et solide")


def test_a_line_follows_its_neighbours():
    line = "La passion des lions dort"
    assert lengths(f"Le vent du soir est doux\nLa mer est loin de nous\n{line}") == [6, 6, 6]
    assert lengths(f"{line}\nLe vent du soir est doux et lent\nLa mer est loin de nos maisons") == [8, 8, 8]


def test_verse_that_arrives_line_by_line_keeps_its_metre():
    text, start, carried, count = "", 0, Carried(), 0
    for line in SEVERAL_SENTENCES.splitlines():
        text += f"{line}\n"
        while (end := sentence_end(text, start, verse=True, complete=False)) is not None:
            ahead = text_ahead(text, end, verse=True, complete=False)
            sentence = read_sentence(text[start:end], language="fr", verse=True, carried=carried, ahead=ahead)
            start, carried = end, sentence.carried
            count += sum(len(word.syllables) for word in sentence.words)
    assert count == 60


@given(st.lists(st.tuples(st.sampled_from([-1, 1]), st.floats(0.01, 0.4)), max_size=5), st.integers(8, 12))
def test_the_cheapest_licences_are_taken(offers, length):
    licences = [Licence(0, change, cost, (number, 0)) for number, (change, cost) in enumerate(offers)]
    line = [Place("la", "", "", "", "", False, False, ends_line=True)]
    taken, _ = fit(line, 1, [length], licences, Metre(), {10: 0.0})
    ways = [way for size in range(6) for way in combinations(licences, size)]
    costs = [
        sum(each.cost for each in way) for way in ways if length + sum(each.change for each in way) == 10
    ]
    assert sum(each.cost for each in taken) == pytest.approx(min(costs, default=0))


@pytest.mark.parametrize(
    ("line", "length"),
    [
        ("Of Man's first disobedience, and the fruit", 10),
        ("Sometime too hot the eye of heaven shines,", 10),
        ("Nor lose possession of that fair thou ow'st;", 10),
        ("To be, or not to be, that is the question:", 11),
        ("I wandered lonely as a cloud", 8),
        ("We walked along the river at night", 9),
    ],
)
def test_english_lines(line, length):
    assert lengths(line, "en") == [length]


@pytest.mark.parametrize(
    ("language", "text", "plain", "long"),
    [
        ("en", "Nooooo", "No", "Nooooo"),
        ("en", "goooood", "good", "goooood"),
        ("en", "amaaazing", "amazing", "maaa"),
        ("en", "helloooo", "hello", "loooo"),
        ("fr", "l'amooour", "l'amour", "mooour"),
        ("de", "Neiiiin", "Nein", "Neiiiin"),
        ("ru", "Неееет", "Нет", "Неееет"),
    ],
)
def test_a_stretched_word_is_its_word_with_one_longer_syllable(language, text, plain, long):
    found = syllables(text, language)
    assert [each.phones for each in found] == [each.phones for each in syllables(plain, language)]
    assert [each.text for each in found if each.length > 1] == [long]
    assert "".join(each.text for each in found) == text


@pytest.mark.parametrize(
    ("language", "text"), [("en", "Henry VIII www"), ("fr", "XVIIIe"), ("de", "Schifffahrt")]
)
def test_three_letters_in_a_row_may_be_plain_spelling(language, text):
    assert {each.length for each in syllables(text, language)} == {1}


@pytest.mark.parametrize("language", ["en", "fr", "de", "es", "it", "nl"])
def test_consonants_alone_are_sounds(language):
    text = "brrr sssss tk tk psst hmm"
    assert [each.text for each in syllables(text, language)] == text.split()
    assert len(syllables("BBC", language)) == 3


def test_moods_and_paragraphs_are_carried():
    found = list(read_sentences("{anger} Go. Now {} please.\n\n{joy=0.5}\n\nCome. Stay.", language="en"))
    joy = (("joy", 0.5),)
    assert [word.mood for each in found for word in each.words] == [(("anger", 1),)] * 2 + [None, joy, joy]
    assert [each.opens_paragraph for each in found] == [True, False, True, False]
    assert [each.closes_paragraph for each in found] == [False, True, False, True]
    assert carried_past(" {joy=0.5}\n\n", found[0].carried) == Carried(
        "en", joy, True, Metre(), found[0].carried.recent
    )


def test_capitals_are_a_focus_unless_they_are_an_acronym():
    found = words("I said NEVER to the FBI, OSHA or JOHN. Please HELP US now.", "en")
    assert [word.text for word in found if word.focus] == ["NEVER", "JOHN", "HELP", "US"]


def test_repeated_lines_are_counted():
    found = words("Go on. Stop\ngo on. Go on.", "en")
    assert [word.repeats for word in found] == [0, 0, 0, 1, 1, 2, 2]


@pytest.mark.parametrize("text", ["7" * 1000, "123456789012 " * 80])
def test_digits_come_in_sentences_no_longer_than_prose(text):
    counts = [sum(len(word.syllables) for word in each.words) for each in read_sentences(text, language="en")]
    assert max(counts) < 300
    assert text[0] != "7" or sum(counts) == 2000
