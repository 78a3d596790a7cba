"""The front end that reads every language but French and English."""

import pytest

from melos_live.text.general.sounds import parse_sounds
from melos_live.text.languages import LANGUAGES, language_codes, language_named
from melos_live.text.phonetics.phones import CLASSES, VOWELS, nearest_phone
from melos_live.text.phonetics.voicing import render_phones
from melos_live.text.reading import read_sentence, read_sentences
from tests.text.spoken import syllables, words

# Syllables, with a mark before the main stress.
HYPHENATED = {
    "de": "'auf-ge-hen 'Him-mel er-'in-nern 'Fens-ter 'Kat-ze ver-'ste-hen 'wa-schen 'Ap-fel ent-'schei-den",
    "es": "ciu-'dad 'ca-lle 'pe-rro po-'drí-a ha-'blar 'o-tro ins-tru-'men-to 'a-gua re-'ír 'Mé-xi-co",
    "it": "'mez-zo 'l'ac-qua 'pro-prio 'fi-glio 'ba-gno 'pe-sce 'piz-za I-'ta-lia pa-'u-ra 'fac-cia",
    "nl": "'la-chen 'kin-de-ren 'ven-ster 'herfst 'hui-zen be-'lang-rijk",
    "ru": "лю-'бовь е-'щё 'пла-тье те-'перь се-'стра 'рус-ский вой-'на",
    "el": "κα-λη-'μέ-ρα",
    "pl": "'trzci-nie",
    "hi": "'दु-नि-या",
}


@pytest.mark.parametrize(
    ("language", "hyphenated"), [(code, word) for code, line in HYPHENATED.items() for word in line.split()]
)
def test_syllables_have_their_spelling_and_stress(language, hyphenated):
    word = "".join(part.removeprefix("'") for part in hyphenated.split("-"))
    found = syllables(word, language)
    assert "-".join("'" * (each.stress == 2) + each.text for each in found) == hyphenated


@pytest.mark.parametrize(
    ("language", "text", "stressed"),
    [
        ("de", "Der Hund und die Katze stehen auf.", "Hund Katze stehen auf"),
        ("es", "La casa de mi padre", "casa padre"),
        ("it", "Il gatto e la volpe", "gatto volpe"),
        ("nl", "Een huis van de koning", "huis koning"),
        ("ru", "Кот и пёс не дома", "Кот пёс дома"),
    ],
)
def test_function_words_lose_their_stress_except_at_the_end(language, text, stressed):
    found = [word.text for word in words(text, language) if any(each.stress == 2 for each in word.syllables)]
    assert found == stressed.split()


@pytest.mark.parametrize(
    ("language", "text", "said"),
    [
        ("de", "21 %", "einundzwanzigprozent"),
        ("de", "z.B. 3,5", "zumbeispieldreikommafünf"),
        ("es", "1 500", "milquinientos"),
        ("es", "el 1º", "elprimero"),
        ("it", "84 €", "ottantaquattroeuro"),
        ("nl", "300", "driehonderd"),
        ("ru", "45", "сорокпять"),
        ("de", "Kapitel XIV", "kapitelvierzehn"),
    ],
)
def test_figures_are_said_and_spelled_in_words(language, text, said):
    assert "".join(each.text for each in syllables(text, language)).lower() == said


def test_a_word_with_no_vowel_shares_its_neighbours_syllable():
    text = "Что ж, в доме с тобой В. Ленин"
    found = words(text, "ru")
    assert [text[slice(*word.span)] for word in found] == ["Что ж", "в доме", "с тобой", "В", "Ленин"]
    assert [len(word.syllables) for word in found] == [1, 2, 2, 1, 2]
    assert found[1].syllables[0].phones == ("v", "d", "o")


def test_a_dutch_article_keeps_its_apostrophe():
    assert syllables("’t regent", "nl")[0].phones == ("ə", "t")


def test_vowel_signs_stay_in_their_word():
    text = "नमस्ते दुनिया"
    assert [text[slice(*word.span)] for word in words(text, "hi")] == text.split()


@pytest.mark.parametrize(
    ("ipa", "phones"),
    [
        ("(en)ʃ_ˈəʊ_(pl)", "ʃ oʊ"),
        ("v_l̩_k", "v ə l k"),
        ("ɡ_ˈa_tː_o", "ɡ a t t o"),
        ("n_ˈɐ̃ʊ̃", "n ɑ̃ w"),
        ("t̪_ˈiɛ5_ŋ", "t j ɛ ŋ"),
        ("t_ʲ_ˈʔa", "tʲ a"),
    ],
)
def test_any_ipa_becomes_known_phones(ipa, phones):
    assert [sound.phone for sound in parse_sounds(ipa, language_named("pl"))] == phones.split()


def test_every_phone_has_a_stand_in_among_the_commonest():
    assert all(nearest_phone(phone, set("aeiouptkfsmnlr")) for phone in CLASSES)


@pytest.mark.parametrize("code", LANGUAGES)
def test_descriptions_name_only_real_phones(code):
    language = language_named(code)
    assert {*language.phones.own, *language.phones.espeak, *language.mbrola.phones} <= CLASSES.keys()


def test_function_words_lean_on_their_noun():
    tokens = read_sentence("Der Hund schläft in dem Haus.", language="de").tokens
    assert [tokens[at].tag for at in (0, 1, 3, 4, 5)] == ["DET", "NOUN", "ADP", "DET", "NOUN"]
    assert [tokens[at].head for at in (0, 3, 4)] == [1, 5, 5]


def test_every_language_of_espeak_is_read_and_spoken():
    for code in language_codes():
        sentence = read_sentence("mama lima", language=code)
        spoken = [[(each.phones, each.stress) for each in word.syllables] for word in sentence.words]
        assert all(phones[0] in CLASSES and VOWELS & set(phones) for word in spoken for phones, _ in word), (
            code
        )
        assert abs(render_phones(spoken, code).samples).max() > 0.02, code


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("Dormi, amore mio. Domani si parte.", 2),
        ("Er kam am 3. Mai mit ca. 20 Freunden, z.B. Anna. Es regnete.", 2),
        ("La Sra. García no está. ¿Vuelve hoy? ¡Sí!", 3),
        ("Это я. Мы живём на ул. Мира.", 2),
    ],
)
def test_one_languages_abbreviation_is_not_anothers_word(text, count):
    assert len(list(read_sentences(text))) == count
