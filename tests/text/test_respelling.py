"""A user says how a word is pronounced, and the written word stays the lyric."""

import pytest

import melos_live
from melos_live.cli.show import show_of
from melos_live.cli.voice_setup import setup_of
from melos_live.errors import InputError
from melos_live.live.clock import VirtualClock
from melos_live.text.notices import notices
from melos_live.text.respelling.own_words import own_words
from tests.live.fakes import Recorder
from tests.text.spoken import sounds, syllables, words


def marked(word):
    return ".".join("ˈ" * (it.stress == 2) + "".join(it.phones) for it in word.syllables)


@pytest.mark.parametrize(
    ("language", "written", "mark", "said"),
    [
        ("en", "lead", "led", "ˈlɛd"),
        ("en", "Siobhan", "shiv-AWN", "ʃɪ.ˈvɔːn"),
        ("en", "record", "re-CORD", "ɹɪ.ˈkɔːɹd"),
        ("en", "record", "REcord", "ˈɹɛ.kɚd"),
        ("en", "Thea", "/'θeɪ.ə/", "ˈθeɪ.ə"),
        ("fr", "Broglie", "breuil", "ˈbʁœj"),
        ("de", "Tenor", "te-NOR", "teː.ˈnoːʁ"),
        ("it", "ancora", "AN-co-ra", "ˈan.ko.ra"),
        ("ru", "мука", "мукА", "mu.ˈka"),
        ("ru", "замок", "зАмок", "ˈza.mɐk"),
    ],
)
def test_a_mark_gives_the_sounds_and_the_word_stays_the_lyric(language, written, mark, said):
    text = f"{written}{{={mark}}}."
    (word,) = words(text, language)
    assert marked(word) == said
    assert "".join(it.text for it in word.syllables) == text[slice(*word.span)] == written
    assert notices(text, language) == []


def test_a_figure_shows_the_words_that_are_said():
    assert [it.text for it in syllables("In 101{=one oh one} we", "en")] == ["In", "one", "oh", "one", "we"]


def test_a_french_consonant_is_not_said_twice():
    assert sounds("Le fils{=fil} est là", "fr") == "lə fil ɛ la"


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("A lead{=led pipe", "close it"),
        ("A lead{=} pipe", "in letters"),
        ("A lead{=l3d} pipe", "in letters"),
        ("A lead{=lɛd} pipe", "slashes"),
        ("A lead{=/lʘd/} pipe", "'ʘ' is no sound"),
        ("A lead{=/ld/} pipe", "vowel"),
        ("A lead{=LE-AD} pipe", "one stressed syllable"),
        ("{=led} A lead pipe", "after its word"),
    ],
)
def test_a_mistake_gets_one_line_and_the_words_are_said(text, cure):
    (line,) = notices(text, "en")
    assert cure in line and sounds(text, "en") == sounds("A lead pipe", "en")


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "words.txt"
    path.write_text("# Mine\r\nSiobhan = shiv-AWN\r\nho-TEL\r\n\r\n[de]\r\nTide\tteid\r\n", encoding="utf-16")
    return path


def phonemes(syllables):
    return " ".join(it.phonemes for it in syllables)


@pytest.mark.parametrize("controls", [{}, {"song": 1}])
def test_a_file_or_a_mapping_holds_for_every_time_that_a_word_comes(file, controls):
    plain = melos_live.plan("Shivawn's tide, shivawn.", lang="en", **controls)
    for given in (file, str(file), {"siobhan": "shiv-AWN"}):
        plan = melos_live.plan("Siobhan's tide, SIOBHAN.", lang="en", pronunciations=given, **controls)
        assert phonemes(plan.syllables) == phonemes(plain.syllables)
        assert "".join(it.text for it in plan.syllables) == "Siobhan'stideSIOBHAN"


def test_a_heading_names_the_language_and_a_mark_wins(file):
    assert phonemes(melos_live.plan("Tide", lang="de", pronunciations=file).syllables) == "taɪt"
    assert phonemes(melos_live.plan("Siobhan{=sue}", lang="en", pronunciations=file).syllables) == "suː"


async def test_a_show_file_or_an_option_names_the_file(file):
    (show := file.with_name("show.toml")).write_text('pronunciations = "words.txt"')
    for options in ({"config": show}, {"pronunciations": file}):
        own, clock = setup_of(show_of(options)).own_words, VirtualClock()
        async with melos_live.Engine(clock=clock, pronunciations=own, lang="en") as engine:
            heard = Recorder(engine)
            engine.say("Siobhan")
            clock.advance(3)
        assert phonemes(heard.syllables) == "ʃɪ vɔːn"


@pytest.mark.parametrize(
    "line", ["Siobhan shivawn", "Siobhan", "New York = noo york", "a = 3", "[xx]", "= a"]
)
def test_a_mistake_in_the_file_names_its_line(file, line):
    file.write_text(f"lead = led\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"words.txt, line 2 \(.*\): .*\.$"):
        own_words(file)
