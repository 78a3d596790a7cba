import time
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path

import pytest

from melos_live.formats.show.values import Destination
from melos_live.live.events import PongEvent, WordEvent
from melos_live.ports.osc.intsint import IntsintSender
from melos_live.ports.osc.listener import OscListener
from melos_live.ports.osc.sender import OscSender
from melos_live.resources import MODELS
from tests.support.engines import virtual_engine
from tests.support.osc import OscReceiver, send_osc, send_packet
from tests.support.waiting import until


@asynccontextmanager
async def wired(osc, **forms):
    sender = partial(OscSender, destination=Destination(osc.address, **forms))
    async with virtual_engine(sender) as (engine, recorder), OscListener(engine, "127.0.0.1:0") as listener:
        yield engine, recorder, int(listener.address.split(":")[1])


async def taken(port, recorder):
    """Waits until everything sent so far has been read."""
    pongs = len(recorder.of(PongEvent))
    send_osc(port, "/melos/ping")
    await until(lambda: len(recorder.of(PongEvent)) > pongs)


async def performed(osc, text, **forms):
    async with wired(osc, **forms) as (engine, _, _):
        engine.say(text)
        engine.clock.advance(5)
    osc.wait("/melos/main/done/count" if forms.get("numbers") else "/melos/main/done")


async def test_the_contract(osc):
    await performed(osc, "Bonjour.")
    assert [(it.address, it.types, it.args) for it in osc.messages if "pitch" not in it.address] == [
        ("/melos/main/phrase", "ifs", [2, 0.5, "Bonjour"]),
        ("/melos/main/word", "s", ["Bonjour"]),
        ("/melos/main/syllable", "fffiis", [60.0, 0.25, 0.5, 0, 0, "Bon"]),
        ("/melos/main/syllable", "fffiis", [60.0, 0.25, 0.5, 0, 2, "jour"]),
        ("/melos/main/rest", "f", [0.5]),
        ("/melos/main/done", "", []),
    ]
    assert len(osc.at("/melos/main/pitch")) == pytest.approx(50, abs=2)
    assert {it.timetag for it in osc.messages} == {None}


async def test_numbers_only(osc):
    await performed(osc, "Bonjour.", numbers=True)
    assert {it.types for it in osc.messages} == {"f"}
    assert [it.args for it in osc.at("/melos/main/syllable/boundary")] == [[0], [2]]
    assert len({it.args[0] for it in osc.at("/melos/main/syllable/count")}) == 2


async def test_ascii(osc):
    await performed(osc, "L’été, cœur.", ascii=True)
    assert osc.syllables() == ["L'e", "te", "coeur"]


async def test_bundles_leave_ahead_of_their_timetag(osc):
    before = time.time()
    await performed(osc, "Bonjour.", ahead=1.5, offset=0.25)
    for message in osc.wait("/melos/main/syllable", 2):
        assert before + 1.499 <= message.timetag <= message.time + 1.501


async def test_an_offset_delays_one_destination(osc):
    async with wired(osc, offset=0.5) as (engine, recorder, _):
        engine.say("Bonjour")
        engine.clock.advance(0.6)
        engine.send("main", "ping")
        osc.wait("/melos/pong")
        assert (len(recorder.syllables), osc.syllables()) == (2, ["Bon"])


@pytest.mark.slow
async def test_intsint_tones_for_each_phrase(osc):
    async with virtual_engine() as (engine, _), OscSender(engine, Destination(osc.address)) as sender:
        async with IntsintSender(engine, [sender]):
            engine.say("Bonjour, tout le monde.")
            engine.clock.advance(5)
        messages = osc.wait("/melos/main/intsint", 2)
    for message in messages:
        assert message.types == "ffs" and message.args[0] == pytest.approx(60, abs=4)
        assert set(message.args[2].split()) <= set("TMBHLUDS")


async def test_atoms_from_max_and_pd(osc):
    async with wired(osc) as (engine, recorder, port):
        send_osc(port, "/melos/alto/key", 50)
        send_osc(port, "/melos/alto/say", "En", 1984.0, "\\,", "oui")
        await taken(port, recorder)
        engine.clock.advance(10)
    assert [it.args[0] for it in osc.wait("/melos/alto/word", 3)] == ["En", "1984", "oui"]
    assert set(recorder.pitches) == {50}


async def test_a_datagram_of_nearly_64_kb(osc):
    async with wired(osc) as (engine, recorder, port):
        send_osc(port, "/melos/say", "\u00a0" * 32000 + "fin")
        await taken(port, recorder)
        engine.clock.advance(1)
    assert [it.text for it in recorder.syllables] == ["fin"]


async def test_bad_input_is_reported_and_changes_nothing(osc):
    async with wired(osc) as (engine, recorder, port):
        state = engine.state()
        send_packet(port, b"\x01\x02")
        wrong = [
            ("/other",),
            ("/melos/a/b/c",),
            ("/melos/tempi", 2),
            ("/melos/tempo", float("nan")),
            ("/melos/9/say", "a"),
        ]
        for message in wrong:
            send_osc(port, *message)
        await taken(port, recorder)
        assert engine.state() == state
    assert [it.types for it in osc.wait("/melos/error", 6)] == ["s"] * 6


async def test_a_files_name_from_the_network_opens_nothing(osc):
    tuning = Path(__file__).parents[1] / "compatibility" / "show_1.scl"
    async with wired(osc) as (engine, recorder, port):
        engine.set("alto", scale=str(tuning))
        send_osc(port, "/melos/scale", str(tuning))
        send_osc(port, "/melos/style", str(MODELS / "styles" / "sermon.melos"))
        await taken(port, recorder)
        assert len(recorder.errors) == 2 and engine.settings("alto").scale and not engine.settings().scale


async def test_its_own_output_coming_back_starts_no_loop(osc):
    async with wired(osc) as (engine, recorder, port):
        async with OscSender(engine, Destination(f"127.0.0.1:{port}")):
            engine.say("Oui")
            engine.clock.advance(1)
            engine.send("main", "state")
            engine.report("once")
        await taken(port, recorder)
    assert recorder.errors == ["once"] and engine.voices == ("main",)
    assert osc.wait("/melos/main/state/tempo")[0].args == [1.0]


async def test_a_fader_is_told_of_others_moves_but_not_its_own(osc):
    async with wired(osc, controls=True) as (engine, recorder, port):
        send_osc(port, "/melos/tempo", 2.0)
        await taken(port, recorder)
        engine.send("main", "tempo", 3.0, origin="midi")
        engine.clock.advance(1)
    assert osc.wait("/melos/main/tempo")[0].args == [3.0]


async def test_a_receiver_comes_and_goes(osc, closing):
    async with wired(osc) as (engine, recorder, _):
        osc.close()
        engine.say("un deux trois")
        engine.clock.advance(0.4)
        returned = closing(OscReceiver(osc.port))
        engine.clock.advance(5)
    returned.wait("/melos/main/done")
    assert returned.syllables() == ["trois"] and not recorder.errors


async def test_a_message_packed_ahead_is_sent_only_for_its_own_event(osc):
    async with virtual_engine() as (engine, _), OscSender(engine, Destination(osc.address)) as sender:
        for prepared, played in [
            (one := WordEvent("main", 0, "one"), one),
            (one, WordEvent("main", 0, "two")),
        ]:
            sender.prepare_event(prepared)
            sender.handle(played)
    assert [message.args[0] for message in osc.wait("/melos/main/word", 2)] == ["one", "two"]
