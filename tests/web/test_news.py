"""What the pages are told that no event says, on the virtual clock."""

import pytest

from melos_live.ports.web.news import StatusNews
from tests.live.fakes import FakePlanner
from tests.support.engines import virtual_engine
from tests.support.visitors import take_turn


@pytest.fixture
async def engine():
    async with virtual_engine() as (engine, _):
        yield engine


@pytest.fixture
def news(engine):
    """Gives the messages since it was last called, by voice and type."""
    status = StatusNews(engine)
    return lambda: {(it["voice"], it["type"]): it for it in status.check(["", *engine.voices])}


async def test_a_glide_tells_where_it_is_going_until_it_is_there(engine, news):
    assert news() == {}
    engine.send("main", "mood", "anger", 0.8, 8)
    engine.send("main", "morph", "sermon", "sport", 1, 4)
    assert news()["main", "moves"]["goals"] == {
        "mood": (("anger", 0.8), 8),
        "morph": (("sermon", "sport", 1), 4),
    }
    engine.clock.advance(3)
    assert news() == {}
    engine.clock.advance(6)
    assert news()["main", "moves"]["goals"] == {}


async def test_a_mapping_is_told_but_not_a_keyboard(engine, news):
    engine.set(keys="key")
    engine.send("main", "note", 70, 100)
    engine.set_layer("*", "mappings[1]", {"tempo": 2.0})
    engine.set("alto", pan=1)
    told = news()
    assert told["main", "moves"]["mapped"] == told["alto", "moves"]["mapped"] == {"tempo": (2.0,)}
    assert engine.controls("main")["tempo"] == (1.0,)


@pytest.mark.parametrize("then", [("say", "Oui."), ("clip", "bell"), ("type", "Oui ")])
async def test_readings_are_on_offer_only_while_they_can_be_picked(engine, news, then):
    engine.clips.add("bell", FakePlanner().plan("ding", engine.settings().manner))
    engine.set(alternatives=3)
    engine.say("un deux trois")
    engine.clock.advance(5)
    engine.send("main", "pick", 2)
    engine.clock.advance(5)
    offer = news()["main", "readings"]
    assert (len(offer["readings"]), offer["picked"]) == (3, 1)
    engine.send("main", *then)
    engine.clock.advance(5)
    offer = news()["main", "readings"]
    assert not any("trois" in it for it in offer["readings"])
    assert engine.send("main", "pick", 1) == bool(offer["readings"])


@pytest.mark.parametrize("then", [("again",), ("say", "non"), ("stop",), ("type", "n")])
async def test_the_texts_of_a_scene_without_loop_are_cued(engine, news, then):
    engine.say("bonjour")
    engine.say("bonsoir", "alto")
    engine.set("drone", loop=True)
    engine.say("om", "drone")
    engine.send("main", "store", "dawn")
    engine.say("autre chose")
    engine.clock.advance(10)
    assert news() == {}
    engine.send("main", "recall", "dawn")
    assert {key: it["text"] for key, it in news().items()} == {
        ("main", "cued"): "bonjour",
        ("alto", "cued"): "bonsoir",
    }
    engine.send("main", *then)
    assert {key: it["text"] for key, it in news().items()} == {("main", "cued"): None}


async def test_clips_and_turns_are_listed_with_their_words(engine, news):
    engine.clips.add("bell", FakePlanner().plan("ding dong", engine.settings().manner))
    take_turn(engine, words="Hello there")
    take_turn(engine)
    told = news()["", "clips"]
    assert [(it["name"], it["text"]) for it in (*told["clips"], *told["turns"])] == [
        ("bell", "ding dong"),
        ("mic:1", ""),
        ("mic:2", "Hello there"),
    ]


async def test_the_chord_ends_with_the_music(engine):
    status = StatusNews(engine)
    engine.set(chords="Dm")
    engine.say("un deux trois")
    engine.clock.advance(0.3)
    status.chord = "Dm"
    assert [it["symbol"] for it in status.check([""])] == ["Dm"]
    engine.send("main", "stop")
    assert [it["symbol"] for it in status.check([""])] == [""]
