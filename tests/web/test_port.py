import asyncio

import aiohttp
import pytest
from aiohttp import web
from aiohttp.test_utils import TestClient as Client
from aiohttp.test_utils import TestServer as Server

from melos_live.live.controls.table import CONTROLS
from melos_live.ports.web.browsers import BACKLOG, MAX_PAGES, Browsers
from melos_live.ports.web.news import BeatNews
from tests.support.engines import virtual_engine
from tests.support.waiting import until
from tests.web.stages import Peer, virtual_stage

pytestmark = pytest.mark.slow
MALFORMED = ("{}", '{"id": []}', '{"write": ["main", "un"]}', '{"write": ["main", 1, "box", 1, "", false]}')


@pytest.fixture
async def stage():
    async with virtual_stage() as stage:
        yield stage


async def test_a_page_that_comes_late_is_told_the_present(stage):
    first = await stage.open()
    stage.engine.set("alto", tempo=2, alternatives=2)
    stage.engine.say("un deux trois", "alto")
    stage.engine.clock.advance(0.01)
    await first.next("readings")

    late = await stage.open()
    assert [control["name"] for control in (await late.next("catalogue"))["controls"]] == list(CONTROLS)
    assert (await late.next("voices"))["controls"]["alto"]["tempo"] == [2]
    past = {message["type"]: message for message in late.messages}
    assert past["syllable"]["syllable"]["text"] == "un" and len(past["readings"]["readings"]) == 2
    assert [syllable["text"] for syllable in past["planned"]["syllables"]] == ["deux", "trois"]


async def test_only_a_living_voice_sends_its_pitch_stream(stage):
    page = await stage.open()
    stage.engine.say("un")
    stage.engine.clock.advance(1)
    stage.engine.listener("mic").onset(57, 0.5)
    stage.engine.listener("mic").pitch(57.5)
    first = await page.next("pitch")
    assert (first["voice"], first["pitch"]) == ("mic", 57.5)


async def test_bad_requests_are_answered_and_change_nothing(stage):
    page, before = await stage.open(), stage.engine.state()
    for text in (
        "",
        "[" * 100_000,
        '{"send": ["main"]}',
        '{"send": ["main", "say", {}]}',
        '{"sound": 3}',
        *MALFORMED,
    ):
        await page.socket.send_str(text)
        assert "cannot be read" in (await page.next("error"))["message"]
    await page.send("main", "tempo", float("nan"))
    assert "finite" in (await page.next("error"))["message"]
    await page.send("main", "scale", "tuning.scl")
    assert "command line" in (await page.next("error"))["message"]
    assert stage.engine.state() == before


async def test_a_server_that_dies_comes_back_on_its_port(stage):
    stage.port._server._process.kill()
    await until(lambda: stage.heard.errors)
    stage.engine.set(key=70)
    await until(lambda: "the stage page is back" in stage.heard.errors)
    page = await stage.open()
    while not (voices := await page.next("voices"))["names"]:
        pass
    assert voices["controls"]["main"]["key"] == [70]


async def test_there_is_a_limit_to_the_pages(stage):
    pages = [await stage.open() for _ in range(MAX_PAGES)]
    with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
        await stage.open()
    await pages[-1].next("catalogue")


async def test_a_page_that_does_not_read_is_dropped_and_the_others_miss_nothing():
    browsers, application = Browsers({"type": "catalogue"}, pytest.fail), web.Application()
    application.router.add_get("/", browsers.welcome)
    async with Client(Server(application)) as client:
        stalled, reader = await client.ws_connect("/"), Peer(await client.ws_connect("/"))
        assert len(browsers._pages) == 2
        for count in range(10 * BACKLOG):
            browsers.publish([{"type": "error", "voice": "", "count": count, "message": "x" * 30_000}])
            assert (await reader.next("error"))["count"] == count
            await asyncio.sleep(0)
            if len(browsers._pages) < 2:
                break
        assert len(browsers._pages) == 1 and not stalled.closed  # It has not even read that it was dropped.


async def test_a_late_page_is_told_of_pauses_scenes_the_take_and_the_beat(stage):
    first = await stage.open()
    stage.engine.set(bpm=90, meter=3)
    for command in (("alto", "pause"), ("main", "store", "dawn")):
        stage.engine.send(*command)
    stage.engine.announce_take("take-1")
    stage.engine.clock.advance(5)
    stage.engine.send("main", "state")
    while (await first.next("beat"))["meter"] != 3:
        pass

    late = await stage.open()
    await late.next("voices")
    told = {(message["voice"], message["type"]): message for message in late.messages}
    assert (told["alto", "paused"]["paused"], told["main", "paused"]["paused"]) == (True, False)
    assert (told["", "scenes"]["names"], told["", "scenes"]["current"]) == (["dawn"], "dawn")
    assert (told["", "recording"]["name"], told["", "recording"]["time"]) == ("take-1", 0)
    assert told["", "beat"]["bpm"] == 90


async def test_the_beat_is_told_only_when_a_page_would_count_it_wrongly():
    async with virtual_engine() as (engine, _):
        news, clock = BeatNews(engine.beat), engine.clock
        assert news.check(clock.now())["position"] == 0
        clock.advance(10)
        assert news.check(clock.now()) is None
        engine.set(bpm=60)
        told = news.check(clock.now())
        assert (told["bpm"], told["position"]) == (60, pytest.approx(20))
