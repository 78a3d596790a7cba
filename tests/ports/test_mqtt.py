import asyncio
import json
from contextlib import closing, suppress
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from melos_live.errors import InputError
from melos_live.formats.show.values import Mqtt
from melos_live.live.controls.parsing import parse
from melos_live.live.controls.table import INPUTS
from melos_live.ports.mqtt.broker import broker_of
from melos_live.ports.mqtt.client import MqttClient
from melos_live.ports.mqtt.payloads import arguments_of
from tests.support.engines import virtual_engine
from tests.support.waiting import until

ONLINE, OFFLINE = b'{"status": "online"}', b'{"status": "offline"}'


def engine_on(url, **keys):
    return virtual_engine(partial(MqttClient, mqtt=Mqtt(url, **keys), obeys=True))


async def taken(watcher, prefix="melos"):
    await until(lambda: watcher.at(f"{prefix}/status")[-1:] == [ONLINE])
    pongs = len(watcher.at(f"{prefix}/pong"))
    watcher.publish(f"{prefix}/ping")
    await until(lambda: len(watcher.at(f"{prefix}/pong")) > pongs)


async def test_a_refused_subscription_is_reported_and_the_status_says_so():
    published = bytearray()

    async def broker(reader, writer):
        """Lets anyone in, and grants no topic. Every packet here is shorter than 128 bytes."""
        with suppress(asyncio.IncompleteReadError, ConnectionError), closing(writer):
            while True:
                kind, size = await reader.readexactly(2)
                body = await reader.readexactly(size)
                if kind >> 4 == 1:
                    writer.write(b"\x20\2\0\0")
                elif kind >> 4 == 8:
                    writer.write(b"\x90\6" + body[:2] + b"\x80" * 4)
                elif kind >> 4 == 3:
                    published.extend(body)
                    writer.write(b"\x40\2" + body[2 + body[1] :][:2] if kind & 2 else b"")

    async with await asyncio.start_server(broker, "127.0.0.1", 0) as server:
        url = f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        async with engine_on(url) as (_, recorder):
            await until(lambda: b"send-only" in published)
    (error,) = recorder.errors
    assert "refuses the subscription" in error and "melos/+/+" in error and b"online" not in published


def texts(watcher, topic="melos/main/syllable"):
    return [json.loads(payload)["text"] for payload in watcher.at(topic)]


@pytest.mark.parametrize(
    ("name", "payload", "arguments"),
    [
        ("say", "été".encode("cp1252"), ["été"]),
        ("say", b'"Oui," dit-il', ['"Oui," dit-il']),
        ("say", b'{"text": "oui"}', ["oui"]),
        ("say", b"1.50", ["1.50"]),
        ("feed", b" un ", [" un "]),
        ("tempo", b"1.5", [1.5]),
        ("variation", b"0", [0]),
        ("style", b'{"sermon": 1}', [{"sermon": 1}]),
        ("morph", b'{"position": 0.5, "to": "b", "from": "a"}', ["a", "b", 0.5]),
        ("stop", b"{}", []),
    ],
)
def test_payloads(name, payload, arguments):
    assert arguments_of(name, payload) == arguments


_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.sampled_from(["sermon", "off"]),
    lambda inner: (
        st.lists(inner) | st.dictionaries(st.sampled_from(["text", "value", "from", "sport"]), inner)
    ),
    max_leaves=6,
)


@given(st.sampled_from(list(INPUTS)), st.binary() | _JSON.map(lambda value: json.dumps(value).encode()))
@settings(max_examples=400)
def test_any_payload_is_a_value_or_a_refusal(name, payload):
    with suppress(InputError):
        value = parse(INPUTS[name], arguments_of(name, payload), ["sermon", "sport"])
        assert not isinstance(value, float) or INPUTS[name].low <= value <= INPUTS[name].high


@pytest.mark.parametrize(
    "url", ["http://me:secret@a", "mqtt://me:secret@", "mqtt://me:secret/x@a", "mqtt://me:secret"]
)
def test_a_wrong_url_is_not_repeated(url):
    with pytest.raises(InputError, match="mqtt://HOST:PORT") as refusal:
        broker_of(Mqtt(url))
    assert "secret" not in str(refusal.value)


async def test_two_engines_on_one_broker(mosquitto):
    broker = mosquitto()
    watcher = broker.watch()
    async with engine_on(broker.url, prefix="hall") as (hall, _), engine_on(broker.url) as (plain, heard):
        for prefix in ("hall", "melos"):
            await taken(watcher, prefix)
        watcher.publish("hall/main/say", "Ici")
        watcher.publish("melos-all/say", "Tous")
        for prefix, engine in (("hall", hall), ("melos", plain)):
            await taken(watcher, prefix)
            engine.clock.advance(1.5)
            await taken(watcher, prefix)
    assert (texts(watcher, "hall/main/syllable"), texts(watcher)) == (["I", "ci", "Tous"], ["Tous"])
    assert json.loads(watcher.at("melos/main/syllable")[0]) == {
        "pitch": 60.0, "duration": 0.25, "velocity": 0.5, "accent": 0, "boundary": 2, "text": "Tous",
    }  # fmt: skip
    assert not watcher.at("melos/main/pitch") and not heard.errors
    assert broker.watch().wait("hall/status") == [OFFLINE]


async def test_retained_controls_are_taken_up_and_retained_commands_are_not(mosquitto):
    broker = mosquitto()
    watcher = broker.watch()
    watcher.publish("melos/main/say", "Vieux", retain=True)
    watcher.publish("melos/main/tempo", "2", retain=True)
    async with engine_on(broker.url) as (engine, recorder):
        await taken(watcher)
        engine.clock.advance(5)
        assert engine.settings().tempo == 2 and not recorder.syllables


async def test_a_broker_restart_in_mid_phrase(mosquitto):
    broker = mosquitto()
    async with engine_on(broker.url) as (engine, recorder):
        await taken(broker.watch())
        engine.set(tempo=0.1)
        engine.say("un deux trois")
        engine.clock.advance(1)
        broker.stop()
        await until(lambda: recorder.errors)
        engine.clock.advance(3.9)
        broker.start()
        watcher = broker.watch()
        await taken(watcher)
        engine.clock.advance(1)
        await taken(watcher)
    assert [it.text for it in recorder.syllables] == ["un", "deux", "trois"]
    assert texts(watcher) == ["trois"]
    assert "lost the MQTT broker" in recorder.errors[-2] and "is back" in recorder.errors[-1]


async def test_a_broker_that_starts_late_is_found(mosquitto):
    broker = mosquitto()
    broker.stop()
    async with engine_on(broker.url) as (_, recorder):
        assert "cannot connect" in (await until(lambda: recorder.errors))[0]
        broker.start()
        await taken(broker.watch())


async def test_bad_payloads_are_reported_and_change_nothing(mosquitto):
    broker = mosquitto()
    watcher = broker.watch()
    wrong = [
        ("tempo", "NaN"), ("tempo", "[[1, {}]]"), ("tempo", b"\xff\x00"), ("tempi", "2"), ("style", "{}"),
        ("say", "la " * 100_000), ("say", '{"words": 1}'), ("9/say", "oui"),
    ]  # fmt: skip
    async with engine_on(broker.url) as (engine, recorder):
        await taken(watcher)
        state = engine.state()
        for topic, payload in wrong:
            watcher.publish(f"melos/{topic}", payload)
        await until(lambda: sum(b"MQTT" not in it for it in watcher.at("melos/error")) == len(wrong))
        engine.clock.advance(5)
        assert engine.state() == state and not recorder.syllables


async def test_password_from_the_environment_over_tls(mosquitto, monkeypatch):
    broker = mosquitto(login=("me", "s3/cr@t"), tls=True)
    monkeypatch.setenv("MELOS_MQTT_PASSWORD", "s3/cr@t")
    async with engine_on(broker.url, user="me", ca_file=broker.certificate):
        await taken(broker.watch())
    async with engine_on(broker.url, user="me") as (_, recorder):
        assert "--mqtt-ca" in (await until(lambda: recorder.errors))[0]


async def test_a_wrong_password_is_explained_and_not_shown(mosquitto):
    broker = mosquitto(login=("me", "right"))
    async with engine_on(broker.url.replace("//", "//me:mistyped@")) as (_, recorder):
        (error,) = await until(lambda: recorder.errors)
    assert "password" in error and "mistyped" not in error


def test_the_will_tells_of_a_killed_engine(mosquitto, serve):
    broker = mosquitto()
    watcher, server = broker.watch(), serve("--mqtt", broker.url)
    watcher.wait("melos/status")
    server.process.kill()
    assert watcher.wait("melos/status", 2) == [ONLINE, OFFLINE]
