"""Whole show files with cues and mappings, through the real commands."""

import json

import mido
import pytest
from click.testing import CliRunner

from melos_live.cli.commands import render
from melos_live.errors import InputError
from tests.support.mosquitto import Mosquitto
from tests.support.waiting import wait_for

PIECE = """
scenes = "set.toml"
scene = "low"
[controls]
grid = 2
lang = "en"
range = 0
[[cues]]
when = "bar 1"
do = "main/say The tide comes in."
[[cues]]
when = "bar 3"
do = ["alto/key 67", "alto/say And the boats lift."]
[[cues]]
when = "alto/done"
do = ["recall high", "alto/say Again."]
[[cues]]
when = "at 10:00"
do = "stop"
[[mappings]]
from = "sine 8"
to = "alto/pan"
"""
SCENES = "format = 1\n[scenes.low.voices.main]\nkey = 48\n[scenes.high.voices.alto]\nkey = 72\n"


def rendered(folder, show, *options):
    (folder / "show.toml").write_text(show)
    arguments = ["--config", str(folder / "show.toml"), "-o", str(folder / "it.mid"), *options]
    return CliRunner().invoke(render.command, arguments, catch_exceptions=False)


def test_a_piece_has_late_entries_sections_and_waves(tmp_path):
    (tmp_path / "set.toml").write_text(SCENES)
    told = rendered(tmp_path, PIECE, "-o", str(tmp_path / "it.json")).stderr
    time, notes, pans = 0, [], set()
    for message in mido.MidiFile(tmp_path / "it.mid"):
        time += message.time
        notes += [(round(time, 2), message.note)] if message.type == "note_on" else []
        pans |= {message.value} if message.is_cc(10) else set()
    assert [note for _, note in notes] == [48] * 4 + [67] * 4 + [72] * 2
    assert (notes[0][0], notes[4][0]) == (0, 4) and len(pans) > 20
    assert "rendered once" in told and "time of day" in told
    (alto,) = (json.loads(path.read_text()) for path in tmp_path.glob("*alto*.json"))
    assert alto["text"] == "And the boats lift Again"


def test_with_seconds_a_cue_goes_round(tmp_path):
    rendered(tmp_path, '[[cues]]\nwhen = "every 3"\ndo = "say Yes."', "--seconds", "10")
    assert sum(message.type == "note_on" for message in mido.MidiFile(tmp_path / "it.mid")) == 3


@pytest.mark.parametrize(
    ("show", "message"),
    [
        ('[[cues]]\nwhen = "after 1"\ndo = "stop"\n[[cues]]\nwehn = "x"', r"'cues\[2\].when'"),
        ('[[cues]]\nwhen = "after 1"', r"cues\[1\].do is missing"),
        ('[[cues]]\nwhen = "after 1"\ndo = "sya Hello"', r"show.toml: cues\[1\].do: .*'say'"),
        ('[[mappings]]\nto = "tempo"', r"mappings\[1\].from is missing"),
        ('[[mappings]]\nfrom = "sine 1"\nto = "tempo"\nsmooth = -1', r"mappings\[1\].smooth is out of range"),
    ],
)
def test_a_mistake_stops_the_start(tmp_path, show, message):
    with pytest.raises(InputError, match=message):
        rendered(tmp_path, show)


@pytest.mark.slow
def test_sensors_on_osc_and_mqtt_are_heard(serve, closing, tmp_path):
    broker = closing(Mosquitto(tmp_path))
    watcher = broker.watch()
    watcher.publish("gallery/door", b'{"open": true, "battery": 80}', retain=True)
    (tmp_path / "show.toml").write_text(
        '[voices.main]\ntext = "La"\nloop = true\ntempo = 8\nrange = 0\n'
        '[[mappings]]\nfrom = "osc:/sensor/distance"\nto = "key"\ninput = [0, 400]\noutput = [40, 80]\n'
        '[[mappings]]\nfrom = "mqtt:gallery/+"\nfield = "open"\nto = "transpose"\noutput = [0, 12]\n'
    )
    server = serve("--config", tmp_path / "show.toml", "--mqtt", broker.url)
    server.send("/sensor/distance", 100)
    wait_for(lambda: 62 in [it.args[0] for it in server.osc.at("/melos/main/syllable")])
    assert not server.osc.at("/melos/error")


@pytest.mark.slow
def test_a_killed_show_goes_on_where_it_was(serve, tmp_path):
    numbers = " ".join(f"{number}." for number in range(1, 400)).replace(".", ",")
    (tmp_path / "count.txt").write_text(numbers)
    options = "-f", tmp_path / "count.txt", "--lang", "en", "--tempo", 4, "--resume", tmp_path / "state.json"
    first = serve(*options)
    first.send("/melos/key", 70)
    wait_for(
        lambda: (
            json.loads((tmp_path / "state.json").read_text())["places"]["main"]["at"]
            if (tmp_path / "state.json").exists()
            else 0
        )
    )
    first.process.kill()
    first.finish()
    place = json.loads((tmp_path / "state.json").read_text())["places"]["main"]["at"]
    first.osc.messages.clear()
    second = serve(*options)
    second.send("/melos/state")
    assert second.osc.wait("/melos/main/state/key")[0].args == [70]
    assert second.osc.wait("/melos/main/word")[0].args == [numbers[place:].split(",")[0]]


@pytest.mark.slow
def test_play_waits_for_its_last_cue_and_a_wrong_scene_is_refused(melos, osc, tmp_path):
    (tmp_path / "show.toml").write_text('[[cues]]\nwhen = "after 0.5"\ndo = "say Late"')
    options = "--config", tmp_path / "show.toml", "--no-audio", "--osc", osc.address, "--tempo", 5
    assert melos("play", *options).finish() == 0 and osc.wait("/melos/main/word")[0].args == ["Late"]
    refused = melos("play", *options, "--scene", "dawn")
    assert refused.finish() == 2 and "no scenes" in refused.errors[0]
