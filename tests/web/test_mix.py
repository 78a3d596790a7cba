"""The way of the mix from the mixer to a page's socket, with no browser."""

import asyncio
import socket

import aiohttp
import numpy as np
import pytest
from aiohttp import web
from aiohttp.test_utils import TestClient as Client
from aiohttp.test_utils import TestServer as Server

from melos_live.formats.show.values import Audio
from melos_live.live.engine import Engine
from melos_live.ports.audio.broadcast import Broadcaster
from melos_live.ports.audio.messages import PACKET_HEADER, Broadcast, Inlet
from melos_live.ports.audio.output import AudioOutput
from melos_live.ports.web import WebPort
from melos_live.ports.web.listeners import BACKLOG, Listeners
from melos_live.sound.mixer import BLOCK, Mixer
from tests.live.fakes import FakePlanner, Recorder
from tests.support.waiting import PATIENCE, until
from tests.web.stages import virtual_stage


def test_the_card_gets_the_same_sound_and_the_page_gets_it_sooner():
    def mixer():
        (made := Mixer(8000, 2)).add("main", 0.5, 1, np.sin(np.arange(8000) / 5) / 4)
        return made

    alone, source, card = mixer(), Broadcaster(mixer()), []
    with socket.socket(type=socket.SOCK_DGRAM) as inlet:
        inlet.bind(("127.0.0.1", 0))
        inlet.settimeout(PATIENCE)
        source.order = Broadcast(Inlet(inlet.getsockname()[1], b"key"), 0.2)
        card += [source.next_block() for _ in range(10)]
        packet = inlet.recv(9000).removeprefix(b"key")
        source.order = Broadcast(None, 0)
        card += [source.next_block() for _ in range(50)]
        source.close()
    whole = np.concatenate([alone.read() for _ in card])
    assert np.array_equal(np.concatenate(card), whole)
    assert PACKET_HEADER.unpack_from(packet) == (0.384, 12 * BLOCK, 8000)  # The silence before is not sent.
    sent = np.frombuffer(packet[PACKET_HEADER.size :], "<i2").reshape(-1, 2) / 32767
    assert sent.any() and sent == pytest.approx(whole[12 * BLOCK : 16 * BLOCK], abs=1e-4)


@pytest.mark.slow
async def test_a_browser_that_does_not_read_loses_only_its_own_sound():
    told = []
    listeners, application = Listeners(told.append), web.Application()
    application.router.add_get("/", listeners.welcome)
    async with Client(Server(application)) as client:
        stalled, reader = await client.ws_connect("/"), await client.ws_connect("/")
        ((_, inlet),) = told
        listeners.datagram_received(b"from a program that lacks the secret", None)
        for count in range(3000):
            listeners.datagram_received(inlet.secret + (packet := count.to_bytes(4) * 1024), None)
            assert await reader.receive_bytes() == packet
        assert sorted(outbox.qsize() for outbox in listeners._outboxes.values()) == [0, BACKLOG]
        await reader.close()
        assert len(told) == 1 and not stalled.closed
        listeners.hang_up()
        await until(lambda: told[-1] == ("sound", None))


@pytest.mark.slow
async def test_a_mixer_runs_only_for_a_page_and_a_page_that_leaves_does_not_shift_the_music(monkeypatch):
    monkeypatch.setattr("melos_live.ports.web.sound._LINGER", 0.1)
    async with virtual_stage() as stage:
        await (await stage.open()).next("catalogue")
        sound = stage.port._sound
        assert not sound._task
        listener = await stage.session.ws_connect(f"{stage.site}/sound")
        await until(lambda: sound._own and sound._own.ahead)
        ahead = sound._own.ahead
        stage.engine.say("un deux trois")
        stage.engine.clock.advance(ahead + 0.01)
        await listener.close()
        await until(lambda: not sound._inlet)
        await asyncio.sleep(0.5)
        assert sound._own.running
        stage.engine.clock.advance(2)
        assert [time - ahead for time, _ in stage.heard.said] == pytest.approx([0, 0.25, 0.5], abs=1e-3)
        await until(sound._task.done)


async def test_the_page_goes_over_to_a_card_that_comes_late_and_plays_on_when_it_is_lost(jack, monkeypatch):
    for name, value in jack.env.items():
        monkeypatch.setenv(name, value)
    jack.stop()
    async with (
        Engine(planner=FakePlanner(), seed=0, lang="fr") as engine,
        AudioOutput(engine, audio := Audio(True, "system"), wait_for_device=True) as card,
        WebPort(engine, "127.0.0.1", 0, audio, card) as port,
        aiohttp.ClientSession() as session,
        session.ws_connect(f"{port.link}sound") as listener,
    ):

        async def hear_it_from_now_on():
            now = engine.clock.now()
            async with asyncio.timeout(PATIENCE):
                while PACKET_HEADER.unpack_from(await listener.receive_bytes())[0] < now + 0.5:
                    pass

        recorder = Recorder(engine)
        engine.say("la " * 1000)
        await hear_it_from_now_on()
        jack.start()
        await until(lambda: recorder.errors and not port._sound._own)
        await hear_it_from_now_on()
        jack.stop()
        await until(lambda: not card.running)
        await hear_it_from_now_on()
