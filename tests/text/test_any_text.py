"""Text as people bring it."""

import html
import re
import textwrap
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from melos_live.text.phonetics.phones import CLASSES, VOWELS, split_phones
from melos_live.text.reading import LANGUAGES, read_sentences
from melos_live.text.tables import word_list
from tests.text.spoken import sounds, syllables, words

CLEAN = [
    "L'été dernier, M. Noël a dépensé 1 200 € au XIXe festival. \"C'est peut-être trop\", dit sa sœur... "
    "Où est-ce qu'il a trouvé ça ? À côté de la SNCF, le 1er août à 14h30.",
    "Dr. Smith didn't find the well-known café on May 5th. \"It's fine\", she told us... "
    "Why would the FBI pay $1,200 in the US? I don't know.",
]
FORMS = {
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
    "capitals": str.upper,
    "curly": lambda text: re.sub('"(.*?)"', r"“\1”", text).replace("'", "’").replace("...", "…"),
    "guillemets": lambda text: re.sub('"(.*?)"', "«\u202f\\1\u202f»", text),
    "non-breaking": lambda text: text.replace(" ", "\xa0").replace("-", "\u2011"),
    "spaced": lambda text: text.replace(" ", " \t"),
    "soft hyphens": lambda text: re.sub(r"(\w\w)(?=\w)", "\\1\xad", text),
    "zero width": lambda text: "\ufeff" + "\u200b".join(text),
    "ligatures": lambda text: text.replace("fi", "ﬁ"),
    "coloured": lambda text: f"\x1b[1;31m{text}\x1b[0m\x07",
    "emoji": lambda text: text.replace(", ", " 👩\u200d🎤, "),
    "wrapped": lambda text: textwrap.fill(text, 13),
    "wrapped on Windows": lambda text: textwrap.fill(text, 20, subsequent_indent="  ").replace("\n", "\r\n"),
    "web page": lambda text: "<p class='a'>" + re.sub(r"(\w{6,})", r"<i>\1</i>", html.escape(text)) + "</p>",
    "entities": lambda text: text.encode("ascii", "xmlcharrefreplace").decode().replace(", ", ",<br />"),
    "read as Latin-1": lambda text: text.replace("'", "’").encode().decode("latin-1"),
    "read as Windows-1252": lambda text: text.replace("'", "’").encode().decode("cp1252"),
    "a word a line": lambda text: text.replace(" ", "\r"),
}


@pytest.mark.parametrize("text", CLEAN, ids=["fr", "en"])
@pytest.mark.parametrize("form", FORMS)
def test_the_same_syllables_as_clean_text(text, form):
    def read(text):
        return [(syllable.text.lower(), syllable.phones, syllable.stress) for syllable in syllables(text)]

    assert read(FORMS[form](text)) == read(text)


@pytest.mark.parametrize(
    "text",
    [
        "Un arbre, une table, quatre chaises. Elle arrive, il part.",
        "We went to the shop, and then home. Did you?",
    ],
)
def test_the_same_syllables_without_punctuation(text):
    def read(text):
        return [(syllable.text, syllable.phones[syllable.nucleus]) for syllable in syllables(text)]

    assert read(re.sub("[,.?]", "", text)) == read(text)


def test_brackets_are_read_as_words_and_never_as_phonemes():
    assert sounds("[[hello]] (she laughs) {now}", "en") == sounds("hello she laughs now", "en")


def test_inclusive_endings_are_not_spelled_out():
    assert sounds("Chaque ami·e est invité(e)s", "fr") == sounds("Chaque ami est invité", "fr")


def test_millions_of_euros_are_not_metres():
    assert sounds("2 M€ et 3 Mds $", "fr") == sounds("2 millions d'euros et 3 milliards de dollars", "fr")


def test_an_endless_word_is_read_whole_in_pieces():
    found = words("ta" * 5000, "en")
    assert "".join(word.text for word in found) == "ta" * 5000
    assert max(len(word.syllables) for word in found) < 50


FRAGMENTS = [
    *word_list("0 1 12 000 1984 , . : / // * - ' $ € % ° # & @ _"),
    *word_list("h e er th s m l' qu' -t- XIV w y ç ß İ ŉ ǆ ə ½ ²"),
    *word_list("[[ ]] é www. http:// a.b M. les <p> <i> &amp; &#0; &#769; &#x4e2d; Ã © â€ ·e (s)"),
    *word_list("в ж дом ё ¿ ¡ 3. º 't λόγος ; न ि ् 好"),
    *"  \n\0\x01\ud800\u0301",
]
TEXTS = st.lists(st.sampled_from(FRAGMENTS) | st.characters(), max_size=14).map("".join)


@settings(max_examples=400)
@given(TEXTS, st.sampled_from(["auto", *LANGUAGES, "pl", "hi", "el"]), st.booleans())
def test_any_text_gives_well_formed_sentences(text, language, verse):
    position = 0
    for sentence in read_sentences(text, language=language, verse=verse):
        assert [token.head for token in sentence.tokens].count(-1) == 1
        for word in sentence.words:
            # One character may hold two words, as "⑴" would; so spans may touch or repeat, but never go back.
            assert position <= word.span[0] < word.span[1] <= len(text)
            position = word.span[0]
            assert word.syllables and word.tokens and word.tokens.stop <= len(sentence.tokens)
            assert set(word.punctuation) <= set(',;:.!?…—()"')
            for syllable in word.syllables:
                assert syllable.text and syllable.text.isprintable()
                assert set(syllable.phones) <= CLASSES.keys()
                assert [phone in VOWELS for phone in syllable.phones].count(True) == 1
                assert syllable.phones[syllable.nucleus] in VOWELS
                assert "".join(split_phones("".join(syllable.phones))) == "".join(syllable.phones)


@given(st.text("abcdeéghilmnoprstuy", min_size=7, max_size=14), st.sampled_from(LANGUAGES))
def test_syllables_spell_their_word(word, language):
    parts = [syllable.text for syllable in syllables(word, language)]
    assert "".join(parts) == word or len(parts) > len(word)
