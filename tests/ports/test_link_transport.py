"""Start, stop and tempo under Link, with a stand-in for its library. Bars begin every two seconds."""

from contextlib import AsyncExitStack

import pytest

from melos_live.cli.show import show_of
from melos_live.formats.show.values import Show
from melos_live.ports.automation import Automation
from melos_live.ports.resume import ResumeFile
from tests.support.engines import virtual_engine
from tests.support.fake_link import fake_session

TEXT = "un deux trois quatre cinq six sept huit neuf dix"
either_way = pytest.mark.parametrize("only_follows", [False, True])


@pytest.fixture
async def joined(monkeypatch):
    async def join(only_follows, bpm=120.0):
        engine, heard = await stack.enter_async_context(virtual_engine(grid=2, loop=1))
        port, session = fake_session(monkeypatch, engine, only_follows=only_follows, bpm=bpm)
        await stack.enter_async_context(port)
        return engine, heard, session

    async with AsyncExitStack() as stack:
        yield join


def sung_in(seconds, engine, heard):
    before = len(heard.syllables)
    engine.clock.advance(seconds)
    return heard.syllables[before:]


def count_in(engine, session, *voices):
    """The peer stops these voices, and starts again a second before its next bar."""
    session.peer_plays(True)
    for voice in voices:
        engine.send(voice, "say", TEXT)
    engine.clock.advance(2.5)
    session.peer_plays(False)
    engine.clock.advance(0.5)
    session.peer_plays(True)
    engine.clock.advance(0.1)


@either_way
@pytest.mark.parametrize("end", ["stop", "pause", "panic"])
async def test_only_a_full_peer_stops_the_others(joined, only_follows, end):
    engine, heard, session = await joined(only_follows)
    session.peer_plays(True)
    engine.send("main", "say", TEXT)
    assert sung_in(3, engine, heard)
    engine.send("main", end)
    assert not sung_in(3, engine, heard)
    assert session.playing == engine.beat.running == only_follows


@either_way
async def test_a_text_is_sung_on_the_peers_grid_and_only_a_full_peer_starts_them(joined, only_follows):
    engine, heard, session = await joined(only_follows)
    engine.clock.advance(0.6)
    engine.send("main", "say", TEXT)
    steps = [syllable.start / 0.25 for syllable in sung_in(4, engine, heard)]
    assert steps and steps == pytest.approx([round(step) for step in steps], abs=0.001)
    assert engine.beat.running
    engine.send("main", "stop")
    assert session.starts_and_stops == ([] if only_follows else [True, False]) and not engine.beat.running


@either_way
async def test_hush_stops_nobody_else(joined, only_follows):
    engine, heard, session = await joined(only_follows)
    session.peer_plays(True)
    engine.send("main", "say", TEXT)
    assert sung_in(3, engine, heard)
    engine.send("main", "hush")
    assert not sung_in(3, engine, heard) and heard.done and session.playing


@either_way
async def test_a_peers_start_is_followed_at_its_next_bar(joined, only_follows):
    engine, heard, session = await joined(only_follows)
    count_in(engine, session, "main")
    assert sung_in(3, engine, heard)[0].start == pytest.approx(4, abs=0.001)
    assert session.starts_and_stops == []


@either_way
@pytest.mark.parametrize("end", ["stop", "pause", "panic"])
async def test_a_voice_that_is_silenced_during_the_count_in_stays_silent(joined, only_follows, end):
    engine, heard, session = await joined(only_follows)
    count_in(engine, session, "main")
    engine.send("main", end)
    assert not sung_in(5, engine, heard)
    assert session.playing == only_follows
    engine.send("main", "resume")
    assert bool(sung_in(5, engine, heard)) == (end == "pause")


async def test_pausing_one_voice_during_the_count_in_lets_the_other_come_in(joined):
    engine, heard, session = await joined(False)
    count_in(engine, session, "main", "alto")
    engine.send("main", "pause")
    heard.arrivals.clear()
    engine.clock.advance(3)
    assert {event.voice for _, event in heard.arrivals if hasattr(event, "syllable")} == {"alto"}
    assert session.playing


@either_way
@pytest.mark.parametrize("way", ["recall", "glide", "--scene", "--resume"])
async def test_a_scene_leaves_the_sessions_tempo_alone(joined, only_follows, way, tmp_path):
    async with virtual_engine(grid=2, loop=1, bpm=80, range=2) as (earlier, _):
        earlier.send("main", "store", "slow")
        file = ResumeFile(earlier, tmp_path / "state", "")
        file.take_up()
        await file.save(1.0)
    engine, heard, session = await joined(only_follows, bpm=130.0)
    engine.stored_scenes.replace(earlier.stored_scenes.by_name)
    if way == "--scene":
        await Automation(engine, Show(scene="slow"), ()).start()
    elif way == "--resume":
        ResumeFile(engine, tmp_path / "state", "").take_up()
    else:
        engine.send("main", "recall", "slow", int(way == "glide"))
    engine.clock.advance(2)
    assert (session.bpm, engine.settings("main").bpm, engine.settings("main").range) == (130, 130, 2)
    engine.send("main", "bpm", 90)
    assert session.bpm == 90 and heard.errors == []


@pytest.mark.parametrize(
    ("written", "options", "joins_as"),
    [
        ("link_follow = true", {}, (False, True)),
        ("link = true", {"link_follow": True}, (True, True)),
        ("link_follow = true", {"link": True}, (True, False)),
        ("link_follow = true", {"link": False}, (False, False)),
    ],
)
def test_options_override_the_shows_choice(tmp_path, written, options, joins_as):
    (tmp_path / "show.toml").write_text(written)
    show = show_of({"config": tmp_path / "show.toml", **options})
    assert (show.link, show.link_follow) == joins_as
