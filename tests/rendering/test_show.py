"""`render --config` gives what the show would play."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import mido
import numpy as np
import pytest
import soundfile

import melos_live
from melos_live.cli.main import run
from melos_live.formats.plan_json import plan_to_json, read_plan
from tests.support.plans import plan_of, syllable

SHOW = """format = 1
[controls]
grid = 4
bpm = 100
meter = 3
scale = "D minor"
[voices.alto]
text = "The river remembers nothing."
key = 67
pan = -1
loop = true
[voices.bass]
file = "poem.md"
key = 48
pan = 1
"""
TEXT = "The rain has stopped, and we open the door."


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("show.toml").write_text(SHOW)
    Path("poem.md").write_text("---\ntitle: Other\n---\n# Rain\nIt falls.")


def render(*arguments):
    assert run(["render", *map(str, arguments)]) == 0


def test_every_voice_is_in_every_file():
    outputs = [f"-oa.{suffix}" for suffix in ("mid", "wav", "musicxml", "svg", "json")]
    render("--config", "show.toml", "--seconds", 9, *outputs)
    alto, bass = (read_plan(Path(f"a.{name}.json")).syllables for name in ("alto", "bass"))
    assert [it.text for it in bass] == ["Rain", "It", "falls"] and len(alto) > 16
    assert alto[0].start == bass[0].start == 0 and alto[-1].end <= 9 + 1e-9

    midi = mido.MidiFile("a.mid", charset="utf-8")
    assert [track.name for track in midi.tracks] == ["alto", "bass"] and midi.length == pytest.approx(9)
    for track, sung in zip(midi.tracks, (alto, bass), strict=True):
        assert [it.note for it in track if it.type == "note_on"] == [it.pitch for it in sung]
        ticks = np.cumsum([it.time for it in track])
        assert not any(
            tick % 240 for tick, it in zip(ticks, track, strict=True) if it.type.startswith("note")
        )

    sound, rate = soundfile.read("a.wav")
    late = np.abs(sound[6 * rate :]).max(axis=0)
    assert sound.shape == (9 * rate, 2) and late[0] > 0.05 and late[1] == 0 and sound[:rate, 1].any()

    score = ElementTree.parse("a.musicxml")
    assert [it.text for it in score.iterfind(".//part-name")] == ["alto", "bass"]
    assert [len(part.findall(".//lyric")) for part in score.iterfind("part")] == [len(alto), len(bass)]
    assert (score.findtext(".//beats"), score.findtext(".//fifths")) == ("3", "-1")
    assert {"alto", "bass", "falls"} <= {it.text for it in ElementTree.parse("a.svg").iterfind(".//{*}text")}


def test_a_text_joins_the_voices_and_a_loop_needs_a_length(capsys):
    render("Hello.", "--config", "show.toml", "-o", "a.mid")
    assert [track.name for track in mido.MidiFile("a.mid").tracks] == ["main", "alto", "bass"]
    assert "--seconds" in capsys.readouterr().err


@pytest.mark.parametrize("source", [[TEXT], ["--config", "show.toml", "--seconds", 8]])
def test_the_seed_that_is_printed_gives_the_same_file(capsys, source):
    render(*source, "-o", "a.mid")
    render(*source, "--seed", re.search(r"seed (\d+)", capsys.readouterr().err)[1], "-o", "b.mid")
    assert Path("a.mid").read_bytes() == Path("b.mid").read_bytes()


@pytest.mark.parametrize(
    "controls",
    [{}, {"scale": "D dorian", "grid": 3, "swing": 0.5}, {"transpose": 3}, {"morph": "sermon sport 1 2"}],
)
def test_a_file_holds_the_plan_of_the_library(controls):
    render(TEXT, "--seed", 3, *(f"--{name}={value}" for name, value in controls.items()), "-o", "a.json")
    assert read_plan(Path("a.json")).syllables == melos_live.plan(TEXT, seed=3, **controls).syllables


def test_a_glide_is_heard():
    render(TEXT, "--loop", "--seconds", 12, "--key", 50, "--transpose", "24 10", "--level", "0 12", "-oa.mid")
    messages = list(mido.MidiFile("a.mid"))
    pitches = [it.note for it in messages if it.type == "note_on"]
    levels = [it.value for it in messages if it.type == "control_change" and it.control == 7]
    assert np.median(pitches[-8:]) - np.median(pitches[:8]) > 15
    assert levels == sorted(levels, reverse=True) and len(levels) > 50 and levels[-1] < 5


@pytest.mark.parametrize("options", [[], ["--seconds", 60], ["--grid", 4]])
def test_a_take_gives_its_voices_in_their_places(options):
    Path("take.mid").touch()
    for number, (name, start) in enumerate((("alto", 0.0), ("bass", 2.0)), 1):
        plan = plan_to_json(plan_of(syllable(start, 0.5), syllable(start + 0.5, 0.5, pause=0.5)))
        Path(f"take.voice-{number}.json").write_text(json.dumps({"voice": name} | plan))
    render("take.mid", "-o", "again.mid", *options)
    midi = mido.MidiFile("again.mid")
    times = np.cumsum([it.time for it in midi]).round(2)
    assert [track.name for track in midi.tracks] == ["alto", "bass"]
    assert [time for time, it in zip(times, midi, strict=True) if it.type == "note_on"] == [0, 0.5, 2, 2.5]


@pytest.mark.parametrize("options", [[], ["--seconds", 60]])
def test_two_plans_get_the_channels_that_they_have_live(options):
    Path("plan.json").write_text(json.dumps(plan_to_json(plan_of(syllable(0.0, 0.5)))))
    voices = '[voices.main]\nfile = "plan.json"\nchannel = 2\n[voices.alto]\nfile = "plan.json"\n'
    Path("two.toml").write_text(f"format = 1\n{voices}")
    render("--config", "two.toml", "-o", "a.mid", *options)
    tracks = mido.MidiFile("a.mid").tracks
    assert [[it.channel + 1 for it in track if it.type == "note_on"] for track in tracks] == [[2], [1]]
