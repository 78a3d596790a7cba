"""Text as people bring it gives the same syllables as clean text, whichever way it comes in."""

import json
import os
import unicodedata
from contextlib import contextmanager
from functools import partial

import pytest

from melos_live.cli.main import run
from melos_live.cli.source import arriving, chunks
from melos_live.formats.show.values import Mqtt
from melos_live.live.events import DoneEvent
from melos_live.ports.mqtt.client import MqttClient
from melos_live.ports.osc.listener import OscListener
from tests.support.engines import virtual_engine
from tests.support.osc import send_packet
from tests.support.waiting import until

CLEAN = 'L\'été dernier, ma sœur a dit : "Où est le garçon ?" Il était déjà parti.'
SAVED = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.replace("'", "’").encode("cp1252"),
    "decomposed": unicodedata.normalize("NFD", CLEAN).encode(),
    "wrapped on Windows": CLEAN.replace(" a ", " a\r\n").encode() + b"\r\n",
    "wrapped on an old Mac": CLEAN.replace(" le ", " le\r").encode(),
    "typeset": CLEAN.replace("'", "’")
    .replace(' : "', "\xa0: «\u202f")
    .replace(' ?"', "\u202f?\xa0»")
    .encode(),
    "soft hyphens": CLEAN.replace("dernier", "der\xadnier").encode(),
    "capitals": CLEAN.upper().encode(),
    "emoji and controls": CLEAN.replace("parti", "\x07parti 🎵").encode(),
}
every_form = pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)


@contextmanager
def standard_input(data):
    saved, (reading, writing) = os.dup(0), os.pipe()
    os.write(writing, data)
    os.close(writing)
    os.dup2(reading, 0)
    try:
        yield
    finally:
        os.dup2(saved, 0)
        os.close(saved)
        os.close(reading)


@pytest.fixture
def planned(capsys):
    def sounds(*arguments):
        assert run(["plan", "--json", "--variation", "0", *map(str, arguments)]) == 0
        return [it["phonemes"] for it in json.loads(capsys.readouterr().out)["syllables"]]

    return sounds


@every_form
def test_by_argument_file_and_standard_input(planned, tmp_path, data):
    clean, path = planned(CLEAN), tmp_path / "my text.txt"
    path.write_bytes(data)
    assert planned("-f", path) == planned(path) == clean
    with standard_input(data):
        assert planned("-") == clean
    # No argument can hold a zero. On Windows an argument is text, and never bytes of another encoding.
    if b"\0" not in data and (os.name != "nt" or data == data.decode(errors="replace").encode()):
        assert planned(os.fsdecode(data)) == clean


def test_dialogue_is_not_an_option(planned):
    assert planned("- Oui, dit-il.", "--tempo", 2) == planned("-Oui, dit-il.") == planned("Oui, dit-il.")


def test_a_path_with_a_space_that_is_joined_to_its_option_is_not_dialogue(tmp_path):
    assert run(["render", "Oui", f"-o{tmp_path / 'first take.mid'}"]) == 0
    assert (tmp_path / "first take.mid").exists()


async def performed(engine, recorder):
    """The phrases of what the engine has been given, or is about to be."""
    recorder.arrivals.clear()
    await until(lambda: engine.clock.advance(30) or recorder.of(DoneEvent))
    assert not recorder.errors
    return [(it.phonemes, it.boundary) for it in recorder.syllables]


def osc_say(data):
    """As a string, or as a blob if it holds a zero."""
    padding = b"\0" * (-len(data) % 4)
    if b"\0" in data:
        return b"/melos/say\0\0,b\0\0" + len(data).to_bytes(4, "big") + data + padding
    return b"/melos/say\0\0,s\0\0" + data + (padding or b"\0" * 4)


@every_form
async def test_live_from_a_file_a_pipe_osc_and_mqtt(mosquitto, tmp_path, data):
    broker, path = mosquitto(), tmp_path / "text.txt"
    watcher = broker.watch()
    path.write_bytes(data)
    async with (
        virtual_engine(partial(MqttClient, mqtt=Mqtt(broker.url), obeys=True)) as (engine, recorder),
        OscListener(engine, "127.0.0.1:0") as listener,
    ):
        await until(lambda: watcher.at("melos/status"))
        engine.say(CLEAN)
        clean = await performed(engine, recorder)
        engine.read(partial(chunks, path))
        assert await performed(engine, recorder) == clean
        await engine.stream(arriving(path))
        assert await performed(engine, recorder) == clean
        send_packet(int(listener.address.split(":")[1]), osc_say(data))
        assert await performed(engine, recorder) == clean
        watcher.publish("melos/say", data)
        assert await performed(engine, recorder) == clean


def test_a_script_that_cannot_be_read_is_reported(capsys):
    assert run(["plan", "Il a dit 你好世界 et il est parti.", "--lang", "fr"]) == 0
    assert "你好" in capsys.readouterr().err
    assert run(["plan", "你好世界"]) == 2
    assert "你好" in capsys.readouterr().err
