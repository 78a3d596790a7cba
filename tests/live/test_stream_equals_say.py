"""A stream says the words and syllables that `say` does, however it is cut and at whatever pace."""

import random
import re

import pytest

from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from tests.live.fakes import Recorder

# Each language has clauses' openings, what may join across a space, and endings.
PIECES = {
    "en": (
        "It cost|We saw|They paid",
        "$5 million|10 000 people|Dr. Hill|2 1/2 miles|5 km|the beau-\ntiful one|Henry V|lead{=led} pipes|"
        "101{=one oh one} rooms|May 3, 2020|£3 billion|25 %|St. John",
        "last year|by night",
    ),
    "fr": (
        "Il voit|Nous avons",
        "10 000 euros|21 pages|M. Dupont|3,50 €|l' eau|14 h 30|5 km|Louis XIV|la lu-\nmière|1 200 000 voix|"
        "quatre chats|un autre ami",
        "demain|par jour",
    ),
    "de": (
        "Wir kommen|Sie singt",
        "am 7. Oktober|um 19:30 Uhr|für 4,50 €|z. B. Lieder|mit 3 Mio. Gästen|ca. zwei Stunden|um 1 Uhr|"
        "am 2. Okt. früh|über die Land-\nschaft|für 10 000 Leute|im Jahr 1810",
        "wieder|am Abend",
    ),
    "es": (
        "Ella tiene|Vemos",
        "21 años|21 casas|$40|10 000 euros|en EE. UU. flores|al Sr. Ruiz|el 3.º piso|4,50 €|200 mil personas",
        "desde ayer|por la tarde",
    ),
    "it": (
        "Resta|Vediamo",
        "1 giorno|1 ora|il 3° piano|la dott.ssa Riva|l' acqua|il XIX secolo|4,50 €|10 000 euro|"
        "il sig. Neri|il suo collega",
        "per noi|domani",
    ),
    "nl": (
        "Het is|Zij komt",
        "'s avonds|€ 4,50|'t huis|de 1ste keer|i.p.v. haar|10 000 euro|op 14 juni 2027|met dhr. Smit",
        "koud|vandaag",
    ),
    "ru": (
        "Я иду|Он пришёл",
        "в лес|с 3 друзьями|к 5 марта|за 300 ₽|в 1905 году|и т. д. туда|с 2 новыми книгами|"
        "на 10 000 шагов|к ней",
        "сегодня|опять",
    ),
}


async def performed(language, inputs, **controls):
    """Gives the words, and the syllables with their places. Each input is a command, a text and a wait."""
    async with Engine(clock=(clock := VirtualClock()), lang=language, seed=0, **controls) as engine:
        heard = Recorder(engine)
        for command, text, wait in inputs:
            assert engine.send("main", command, text)
            clock.advance(wait)
        clock.advance(60)
    assert not heard.of(events.ErrorEvent)
    return [it.text for it in heard.of(events.WordEvent)], [(it.text, it.span) for it in heard.syllables]


def written(text, chance):
    """Cuts it into keys, words or pieces of words. The writer never stops for as long as `patience`."""
    pattern, longest = chance.choice([(r"(?s).", 0.4), (r"\S+\s*", 0.95), (r"(?s).{1,4}", 0.7)])
    return [("type", piece, chance.uniform(0.02, longest)) for piece in re.findall(pattern, text)]


@pytest.mark.parametrize("language", PIECES)
@pytest.mark.parametrize("seed", range(3))
async def test_a_stream_says_what_say_says(language, seed):
    chance = random.Random(seed)
    openings, joining, endings = (it.split("|") for it in PIECES[language])
    chance.shuffle(joining)
    text = " ".join(f"{chance.choice(openings)} {it} {chance.choice(endings)}." for it in joining)
    streamed = await performed(language, written(text, chance), lag=chance.choice([0.1, 0.3, 1]), tempo=2)
    assert streamed == await performed(language, [("say", text, 60)], tempo=2)


@pytest.mark.parametrize(
    ("language", "first", "rest", "said"),
    [
        ("ru", "Я иду в ", "лес.", "Я иду в лес"),
        ("en", "It cost $5 ", "million now.", "It cost $5 million now"),
    ],
)
@pytest.mark.parametrize("wait", [1.05, 1.5, 5])
async def test_no_word_is_lost_after_its_writer_has_stopped(language, first, rest, said, wait):
    words, _ = await performed(language, [("type", first, wait), ("type", rest, 0)], lag=0.1)
    assert " ".join(words) == said


async def test_only_a_word_that_may_join_the_next_waits_past_its_lag():
    async with Engine(clock=(clock := VirtualClock()), lang="en", lag=0.2, patience=5) as engine:
        heard = Recorder(engine)
        engine.send("main", "type", "Pay $5 ")
        clock.advance(9)
    assert heard.said[:2] == [(0.2, "Pay"), (5, "five")]


@pytest.mark.parametrize("language", PIECES)
async def test_words_from_a_patch_say_what_say_says(language):
    chance = random.Random(0)
    openings, joining, endings = (it.split("|") for it in PIECES[language])
    plain = [it for it in joining if not re.search(r"\n|' |\{", it)]
    text = " ".join(f"{openings[0]} {it} {endings[0]}." for it in plain)
    fed = [("feed", word, chance.uniform(0.1, 0.95)) for word in text.split()]
    said = await performed(language, [("say", text, 60)], tempo=2)
    assert await performed(language, fed, lag=0.2, tempo=2) == said
