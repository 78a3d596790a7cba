import pytest

from melos_live.errors import MelosError
from melos_live.text.english.homographs import read_homographs
from melos_live.text.reading import read_sentence
from tests.text.spoken import letters, sounds, syllables, words


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("in 1984", "in nineteen eighty four"),
        ("1905, 1900, 2005", "nineteen oh five nineteen hundred two thousand five"),
        ("the 1980s", "the nineteen eighties"),
        ("1,234,005", "one million two hundred thirty four thousand five"),
        ("-3.14 or .5", "minus three point one four or point five"),
        ("$1 and $3.50 and $0.99", "one dollar and three dollars fifty and ninety nine cents"),
        ("£5 million", "five million pounds"),
        ("the 21st", "the twenty first"),
        ("May 5, 2020", "May fifth twenty twenty"),
        ("2020-12-25", "December twenty fifth twenty twenty"),
        ("at 3:05 p.m. or 4:00", "at three oh five p m or four o'clock"),
        ("3/4 of 25%", "three quarters of twenty five percent"),
        ("1 km, 10-20", "one kilometer ten to twenty"),
        ("a 5-year plan", "a five year plan"),
        ("£5-£10, 9am–5pm, 5-10kg", "five to ten pounds nine a m to five p m five to ten kilograms"),
        ("3 3/4 or 2½, $.05", "three and three quarters or two and a half five cents"),
        ("Henry V and James I of Spain", "Henry the fifth and James the first of Spain"),
        ("I told Charles I was late", "I told Charles I was late"),
        ("in MCMXCIX, a CD", "in one thousand nine hundred ninety nine a CD"),
        ("F#m7, Eb and B♭", "F sharp minor seven E flat and B flat"),
        ("to St. Ives by Abbey Rd. or Elm Dr.", "to saint Ives by Abbey road or Elm drive"),
        ("007", "zero zero seven"),
        ("Mr. and Dr. Li, etc.", "mister and doctor Li et cetera"),
        ("Henry VIII, chapter IV", "Henry the eighth chapter four"),
        ("R2-D2 & me@example.org", "r two d two and me at example dot org"),
    ],
)
def test_figures_and_abbreviations(text, said):
    assert letters(text, "en") == "".join(filter(str.isalpha, said.lower()))


@pytest.mark.parametrize(
    ("word", "stresses"),
    [("banana", [0, 2, 0]), ("photograph", [2, 0, 1]), ("upon", [0, 2]), ("the", [0]), ("million", [2, 0])],
)
def test_lexical_stress(word, stresses):
    assert [syllable.stress for syllable in syllables(word, "en")] == stresses


@pytest.mark.parametrize(
    ("text", "count"),
    [("FBI", 3), ("NASA", 2), ("U.S.A.", 3), ("the US", 3), ("tell us", 2), ("couldn't", 2), ("I'll", 1)],
)
def test_initials_and_contractions(text, count):
    assert len(syllables(text, "en")) == count


def test_weak_forms_depend_on_the_next_sound():
    assert sounds("the cat, the end, a dog", "en") == "ðə kæt ði ɛnd ə dɑːɡ"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("We keep a record of it.", "ɹɛ kɚd"),
        ("I record it.", "ɹɪ kɔːɹd"),
        ("He records it.", "ɹɪ kɔːɹdz"),
        ("We live here.", "lɪv"),
        ("They saved many lives.", "laɪvz"),
        ("I have never read it.", "ɹɛd"),
        ("Can she read it?", "ɹiːd"),
        ("He wound the rope around it.", "waʊnd"),
        ("A record-breaking year.", "ɹɛ kɚd"),
        ("We used to sing.", "juːst"),
    ],
)
def test_homographs(text, said):
    assert said in sounds(text, "en")


@pytest.mark.parametrize(
    "content", [None, b"", b"[1]", b'{"format": 2}', b'{"format": 1, "senses": {"a": [1]}}']
)
def test_a_damaged_homograph_model_is_one_clear_error(content, tmp_path):
    if content is not None:
        (tmp_path / "model").write_bytes(content)
    with pytest.raises(MelosError, match="missing or damaged"):
        read_homographs(tmp_path / "model")


@pytest.mark.parametrize(
    ("word", "said"),
    [
        ("dost", "dʌst"),
        ("plac'd", "pleɪst"),
        ("look'd", "lʊkt"),
        ("mak'st", "meɪkst"),
        ("liveth", "lɪ vɪθ"),
        ("heav'nly", "hɛvn li"),
        ("flow'rs", "flaʊɹz"),
        ("blessèd", "blɛ sɪd"),
        ("th' other", "ðʌ ðɚ"),
        ("he'd", "hiːd"),
        ("teeth", "tiːθ"),
    ],
)
def test_old_spellings(word, said):
    assert sounds(word, "en") == said


@pytest.mark.parametrize(
    ("text", "strong"),
    [
        ("It wasn't him, it was her.", ["him", "her"]),
        ("Yes, we can.", ["can"]),
        ("You did what?", ["what"]),
        ("How are you?", []),
        ("It rains, is it?", []),
        ("She is taller than I am.", []),
        ("I saw you.", []),
    ],
)
def test_small_words_that_end_a_clause(text, strong):
    assert [word.text for word in words(text, "en") if word.forced_accent] == strong


def test_tokens_are_cut_as_in_the_treebank():
    tokens = read_sentence("I can't e-mail John's well-known $5.", language="en").tokens
    assert " ".join(token.form for token in tokens) == "I ca n't e-mail John 's well - known $ 5 ."


@pytest.mark.parametrize("parted", ["lit·tle", "peo·ple", "sing·ing", "some·thing", "well-·known", "fi·re"])
def test_spelling_of_syllables(parted):
    assert "·".join(syllable.text for syllable in syllables(parted.replace("·", ""), "en")) == parted
