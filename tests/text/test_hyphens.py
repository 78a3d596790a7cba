"""Words that hyphens split are read whole, and compounds stay as they are."""

import pytest

from tests.text.spoken import sounds, words


def read(text, language, verse=False):
    return " ".join(word.text for word in words(text, language, verse))


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("de", "Die Kin-der schla-fen"),
        ("en", "Lit-tle ba-by sleep"),
        ("en", "A-ma-zing sun-shine o-ver the wa-ter"),
        ("en", "Sleep my dar-ling"),
        ("en", "Ev-'ry val-ley is sha-ken"),
        ("nl", "Slaap kind-je slaap"),
        ("en", "TWIN-KLE TWIN-KLE"),
        ("en", "Glo - ry hal - le - lu - jah"),
        ("en", "Si- lent night ho- ly night"),
        ("en", "Twin -- kle lit -- tle star"),
        ("fr", "Au clair de la lu-ne mon a-mi Pier-rot"),
        ("es", "Duér-me-te mi ni-ño"),
        ("it", "Dor-mi bam-bi-no"),
        ("nl", "De kin-de-ren sla-pen"),
        ("ru", "Во по-ле бе-рё-за сто-я-ла"),
    ],
)
def test_syllables_make_their_word(language, text):
    whole = text.replace(" -- ", "").replace(" - ", "").replace("- ", "").replace("-", "")
    assert read(text, language) == whole
    assert sounds(text, language) == sounds(whole, language)
    assert sounds(text) == sounds(whole)


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", "A well-known long-term e-mail from my mother-in-law"),
        ("en", "So-so la-la-la with a T-shirt and an x-ray pop-up"),
        ("en", "Re-enter the twenty-one-year-old co-op"),
        ("fr", "Peut-être dit-il est-ce là-bas chez Jean-Luc"),
        ("de", "Das Nord-Süd-Gefälle ist schwarz-weiß"),
        ("nl", "De zee-egel uit Noord-Holland"),
        ("ru", "Кто-то из-за угла говорит по-русски"),
    ],
)
def test_compounds_stay(language, text):
    assert read(text, language) == text


def test_a_compound_stays_among_split_words():
    assert read("Don-nez-moi la lu-miè-re", "fr") == "Donnez-moi la lumière"
    assert read("My lit-tle well-known ba-by", "en") == "My little well-known baby"


def test_a_dash_joins_nothing():
    assert read("We went in - to see him - and left", "en") == "We went in to see him and left"


@pytest.mark.parametrize("newline", ["\n", " \r\n  "])
@pytest.mark.parametrize("verse", [False, True])
@pytest.mark.parametrize(
    ("language", "text", "whole"),
    [
        ("en", "The won-|derful win-|dows", "The wonderful windows"),
        ("de", "Die Abend-|sonne und die Wol-|ken", "Die Abendsonne und die Wolken"),
        ("fr", "La lu-|mière tombe", "La lumière tombe"),
        ("ru", "Тихая доро-|га", "Тихая дорога"),
    ],
)
def test_a_word_is_whole_across_a_lines_end(language, text, whole, verse, newline):
    assert read(text.replace("|", newline), language, verse) == whole


def test_a_compound_keeps_its_hyphen_at_a_lines_end():
    assert read("A well-\nknown Anglo-\nSaxon", "en") == "A well-known Anglo-Saxon"
    assert read("Peut-\nêtre, dit-\nil", "fr") == "Peut-être dit-il"


def test_the_span_covers_every_part():
    assert [word.span for word in words("Lit-tle ba-\nby", "en")] == [(0, 7), (8, 14)]
