import pytest

from melos_live.text.french.numbers import cardinal, ordinal
from melos_live.text.linking import parted
from melos_live.text.phonetics.phones import VOWELS
from tests.text.spoken import letters, sounds, syllables, words


def test_the_first_sentence():
    text = "Longtemps, je me suis couché de bonne heure."
    assert sounds(text) == "lɔ̃ tɑ̃ ʒə mə sɥi ku ʃe də bɔ nœʁ"
    assert (
        " ".join(syllable.text for syllable in syllables(text))
        == "Long temps je me suis cou ché de bonne heure"
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("les amis", "le za mi"),
        ("un grand homme", "œ̃ ɡʁɑ̃ tɔm"),
        ("un bon ami", "œ̃ bɔ na mi"),
        ("nous avons", "nu za vɔ̃"),
        ("c'est ici", "sɛ ti si"),
        ("les yeux", "le zjø"),
        ("les héros", "le e ʁo"),
        ("les onze", "le ɔ̃z"),
        ("et un", "e œ̃"),
        ("le chat arrive", "lə ʃa a ʁiv"),
        ("dix ans", "di zɑ̃"),
        ("les dix chats", "le di ʃa"),
        ("9 heures", "nœ vœʁ"),
        ("tous les jours", "tu le ʒuʁ"),
        ("une autre idée", "y no tʁi de"),
        ("petit à petit", "pə ti ta pə ti"),
        ("pas à pas, pas à lui", "pa za pa pa a lɥi"),
        ("comment allez-vous", "kɔ mɑ̃ ta le vu"),
        ("penses-y", "pɑ̃s zi"),
        ("une, à une", "yn a yn"),
    ],
)
def test_liaison_and_enchainement(text, said):
    assert sounds(text, "fr") == said


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("quatre", "katʁ"),
        ("quatre chats", "ka tʁə ʃa"),
        ("91", "ka tʁə vɛ̃ ɔ̃z"),
        ("médecin", "med sɛ̃"),
        ("justement", "ʒys tə mɑ̃"),
        ("ils parlent", "il paʁl"),
        ("rien", "ʁjɛ̃"),
        ("il y a", "i li a"),
        ("parking", "paʁ kiŋ"),
    ],
)
def test_mute_e_glides_and_borrowings(text, said):
    assert sounds(text, "fr") == said


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1984", "mille neuf cent quatre-vingt-quatre"),
        ("2 000 000", "deux millions"),
        ("-3,05", "moins trois virgule zéro cinq"),
        ("la 1re et le 2e", "la première et le deuxième"),
        ("21h05", "vingt-et-une heures cinq"),
        ("3,50 €", "trois euros cinquante"),
        ("12 % de 5km", "douze pour cent de cinq kilomètres"),
        ("01/05/2020", "premier mai deux mille vingt"),
        ("1/2", "un demi"),
        ("Louis XIV au XIXe siècle", "Louis quatorze au dix-neuvième siècle"),
        ("la vie ivre", "la vie ivre"),
        ("M. et Mme Roy, etc.", "monsieur et madame Roy et cétéra"),
        ("41 pages, 31 hommes", "quarante-et-une pages trente-et-un hommes"),
        ("14h-16h, 10€-20€", "quatorze heures à seize heures dix euros à vingt euros"),
        ("François I et Élisabeth Ire", "François premier et Élisabeth première"),
        ("do# ou si♭", "do dièse ou si bémol"),
        ("n° 7", "numéro sept"),
        ("l'A6", "l'A six"),
        ("https://exemple.fr/page?a=1", "exemple point fr"),
    ],
)
def test_figures_and_abbreviations(text, said):
    assert letters(text, "fr") == "".join(filter(str.isalpha, said.lower()))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("les poules du couvent couvent", "le pul dy ku vɑ̃ kuv"),
        ("ils dominent, il est indulgent", "il do min i lɛ tɛ̃ dyl ʒɑ̃"),
        ("tu le sens, le sens", "ty lə sɑ̃ lə sɑ̃s"),
        ("j'en veux plus, je n'en veux plus", "ʒɑ̃ vø plys ʒə nɑ̃ vø ply"),
        ("nous les portions, les portions", "nu le pɔʁ tjɔ̃ le pɔʁ sjɔ̃"),
        ("je vis, une vis", "ʒə vi yn vis"),
        ("menthe, éther, zénith", "mɑ̃t e tɛʁ ze nit"),
        ("aspect, porc, jadis, assieds", "as pɛ pɔʁ ʒa dis a sje"),
        ("des dealers", "de di lœʁ"),
    ],
)
def test_doubles_and_last_letters(text, said):
    assert sounds(text, "fr") == said


@pytest.mark.parametrize(
    ("text", "said"),
    [("tempête et", "tɑ̃ pɛt e"), ("quatre amis", "katʁ a mi"), ("les amis", "le a mi"), ("dix ans", "dis ɑ̃")],
)
def test_no_consonant_crosses_a_pause(text, said):
    first, second = (word.syllables for word in words(text, "fr"))
    parts = [*first[:-1], *parted(first[-1], second[0]), *second[1:]]
    assert " ".join("".join(part.phones) for part in parts) == said
    assert all(part.phones[part.nucleus] in VOWELS for part in parts)
    assert sounds(text.replace(" ", " // "), "fr") == said


def test_numbers():
    assert [cardinal(number) for number in (71, 80, 81, 200, 201, 1000)] == [
        "soixante-et-onze", "quatre-vingts", "quatre-vingt-un", "deux cents", "deux cent un", "mille",
    ]  # fmt: skip
    assert [ordinal(number) for number in (3, 4, 5, 9)] == ["troisième", "quatrième", "cinquième", "neuvième"]
    assert len({cardinal(number) for number in range(3000)}) == 3000


def test_an_elided_word_is_one_word_of_several_tokens():
    found = [(word.text, len(word.tokens)) for word in words("L'an qu'a-t-il aujourd'hui", "fr")]
    assert found == [("L'an", 2), ("qu'a-t-il", 3), ("aujourd'hui", 1)]


@pytest.mark.parametrize("text", ["l' amour", "l'« amour »", "l'*amour*"])
def test_elision_reaches_over_quotes_and_marks(text):
    assert sounds(text, "fr") == "la muʁ"


@pytest.mark.parametrize("parted", ["peut-·être", "oi·gnon", "mil·lion", "bon·heur", "tra·vail·ler", "pa·ys"])
def test_spelling_of_syllables(parted):
    assert "·".join(syllable.text for syllable in syllables(parted.replace("·", ""), "fr")) == parted
