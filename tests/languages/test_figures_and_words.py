"""Figures, abbreviations, stress and verse are read rightly in languages with no rules of their own."""

import csv
from pathlib import Path

import pytest
from num2words import num2words

import melos_live
from melos_live.errors import InputError
from melos_live.text.description_file import read_description
from melos_live.text.general.figures import worded
from melos_live.text.joining import unsettled_from
from melos_live.text.languages import LANGUAGES
from melos_live.text.reading import read_sentences
from melos_live.text.written.scanning import scan
from tests.text.spoken import letters, syllables, words

with (Path(__file__).parent / "same_sounds.tsv").open(encoding="utf-8", newline="") as table:
    ROWS = list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]


def phones(text, language):
    return "".join(phone for each in syllables(text, language) for phone in each.phones)


def marked(text, language):
    return " ".join(
        ".".join("ˈ" * (each.stress == 2) + "".join(each.phones) for each in word.syllables)
        for word in words(text, language)
    )


@pytest.mark.parametrize(("language", "text", "plain"), ROWS)
def test_it_sounds_as_its_plain_spelling(language, text, plain):
    assert phones(text, language) == phones(plain, language)
    assert len(list(read_sentences(text, language=language))) == 1


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("nl", "'k Heb honger.", "khɛp"),
        ("nl", "Dat is een nadelige keuze.", "naː.ˈdeː.lə.ɣə"),
        ("nl", "De nalatige buurman slaapt.", "naː.ˈlaː.tə.ɣə"),
        ("it", "La citta' dorme.", "tʃit.ˈta"),
        ("ru", "Это ста́рый за́мок.", "ˈza.mɐk"),
        ("ru", "В мешке́ мука́.", "mu.ˈka"),
        ("ru", "Его сло́ва.", "ˈslo.va"),
        ("ru", "Потом моя душа уснула.", "pɐ.ˈtom mɐ.ˈja du.ˈʃa"),
        ("ru", "Твои глаза, твои слова.", "ɡla.ˈza tvɐ.ˈɪ slɐ.ˈva"),
        ("ru", "Ни слова.", "ˈslo.va"),
        ("ru", "Все люди видят небо.", "ˈfsʲe"),
        ("de", "Die Trompete und die Posaunen.", "tʁɔm.ˈpeː.tə ʊnt diː po.ˈzaʊ.nən"),
        ("de", "Das erste Kapitel.", "ka.ˈpɪ.təl"),
        ("de", "Wir liegen am Sandstrand.", "ˈzant.ʃtʁant"),
        ("de", "Es war ein Herbstabend.", "ˈhɛʁpst.aː.bənt"),
        ("de", "An den Fenstern.", "ˈfɛns.tɐn"),
        ("hi", "आज चाय अच्छी है।", "ˈaːdʒ ˈtʃaːj"),
        ("ja", "しんぶんをよむ。", "ɕin.bɨ.n"),
        ("ar", "الش\u064e\u0651مْسُ", "aʃ.ˈʃam.su"),
    ],
)
def test_words_have_their_sounds_and_stress(language, text, expected):
    assert expected in marked(text, language)


def spellings(number, language):
    """num2words, but for the forms in which it differs from common speech."""
    for kind in ("cardinal", "year"):
        spelled = num2words(number, lang=language, to=kind).removeprefix("одна ")
        spelled = spelled.replace("dicott", "diciott")  # num2words misspells the Italian 118.
        for each in (spelled, spelled.replace(" and ", " ")):
            yield "".join(filter(str.isalpha, each)).lower()


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_the_lyric_spells_the_number(language):
    # French drops the plural of "cents" and "vingts" by another spelling rule, and it is not heard.
    loose = (lambda text: text.replace("s", "")) if language == "fr" else str
    wrong = [
        number
        for number in range(2101)
        if loose(letters(str(number), language)) not in map(loose, spellings(number, language))
    ]
    assert wrong == []


@pytest.mark.parametrize(
    "text",
    ["I am 7. Tomorrow I turn 8.", "Er ist 7. Sie ist 8.", "Take part II. Then rest.", "Amore mio. Vieni."],
)
def test_a_full_stop_that_ends_a_sentence_still_does(text):
    assert len(list(read_sentences(text))) == 2


@pytest.mark.parametrize(
    ("language", "line", "lyric"),
    [
        ("es", "La niña espera al alba en el camino", "La|ni|ña es|pe|ra al|al|ba en|el|ca|mi|no"),
        ("it", "La luna è alta e il vento ancora tace", "La|lu|na è|al|ta e il|ven|to an|co|ra|ta|ce"),
        ("es", "cubra de nieve la hermosa cumbre", "cu|bra|de|nie|ve|la|her|mo|sa|cum|bre"),
        ("it", "che la verace via abbandonai", "che|la|ve|ra|ce|via|ab|ban|do|na|i"),
    ],
)
def test_vowels_share_a_note_where_the_metre_needs_it(language, line, lyric):
    plan = melos_live.plan(line, lang=language, verse=True, seed=1)
    assert "|".join(each.text for each in plan.syllables) == lyric


def test_no_break_falls_inside_a_shared_note():
    plan = melos_live.plan("en tierra, en humo, en polvo, en sombra, en nada.", lang="es", verse=True, seed=1)
    assert len(plan.syllables) == 11
    assert len(syllables("en tierra, en humo", "es")) == 6
    tied = melos_live.plan("es cadáver, es polvo, espuma, nada.", lang="es", verse=True, seed=1)
    assert [each.boundary for each in tied.syllables if each.text == "vo es"] == ["none"]


@pytest.mark.parametrize(
    ("text", "held"),
    [("Er kam am 7. ", "7. "), ("с 3 новыми ", "с 3 новыми "), ("Het is 's ", "'s "), ("I have 3, ", "")],
)
def test_a_stream_is_told_which_words_may_still_change(text, held):
    assert text[unsettled_from(text) :] == held


def test_a_user_describes_figures_without_python(tmp_path):
    def said(written):
        path = tmp_path / "pt.toml"
        path.write_text(
            f"[figures]\nspeller = 'pt'\n[rewrites]\npatterns = [{{ written = '{written}', "
            "say = '{1 ordinal feminine}' }]\nchanges = [{ form = 'feminine', written = 'o$', say = 'a' }]",
            encoding="utf-8",
        )
        language = read_description(path, {"name": "Portuguese", "voice": "roa/pt"})
        return worded(scan("2ª", False), "2ª", language)[0].said

    assert said(r"(\d+)ª") == "segunda"
    with pytest.raises(InputError, match=r"pt\.toml"):
        said(r"(\d+ª")
