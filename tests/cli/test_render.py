import json
import re
import shutil
import sys
from xml.etree import ElementTree

import mido
import pytest
import soundfile

from melos_live.cli.main import run
from melos_live.formats.catalogue import written_suffixes
from melos_live.formats.plan_json import read_plan
from melos_live.formats.praat.textgrid import read_tiers
from melos_live.hearing.world import has_world, load_world
from melos_live.resources import MODELS
from tests.formats.samples import PLAN, PLAN_FILE
from tests.peers import missing

TEXT = "Longtemps, je me suis couché de bonne heure."


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def render(*arguments):
    return run(["render", *map(str, arguments)])


def texts_of(svg):
    return [text.text for text in ElementTree.parse(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize("text", [TEXT, "Are you coming with us?"])
def test_every_format_holds_the_same_reading(tmp_path, text):
    assert render(text, *(f"-oa{suffix}" for suffix in written_suffixes())) == 0
    assert sorted(path.suffix for path in tmp_path.iterdir()) == sorted(written_suffixes())
    plan = read_plan(tmp_path / "a.json")
    spellings = [it.text for it in plan.syllables]
    midi = mido.MidiFile("a.mid", charset="utf-8")
    assert [it.text.rstrip("- ") for it in midi if it.type == "lyrics"] == spellings
    assert [it.text for it in read_tiers(tmp_path / "a.TextGrid")["syllables"] if it.text] == spellings
    assert set(spellings) <= set(texts_of("a.svg"))
    assert [midi.length, soundfile.info("a.wav").duration] == pytest.approx([plan.duration] * 2, abs=0.05)


def test_it_writes_the_plan_that_plan_prints(tmp_path, capsys):
    options = [TEXT, "--seed", "3", "--style", "sermon", "--tempo", "1.5"]
    assert render(*options, "-o", "a.JSON") == run(["plan", "--json", *options]) == 0
    written = json.loads((tmp_path / "a.JSON").read_bytes())
    assert written["syllables"] == json.loads(capsys.readouterr().out)["syllables"]


def test_a_plan_file_is_converted_under_the_controls(tmp_path):
    assert (
        render(PLAN_FILE, "-o", "same.json") == render("-f", PLAN_FILE, "--tempo", 2, "-o", "fast.json") == 0
    )
    assert read_plan(tmp_path / "same.json") == PLAN
    assert read_plan(tmp_path / "fast.json").duration == pytest.approx(PLAN.duration / 2)


def test_speech_is_another_sound_of_the_same_length(tmp_path):
    if not has_world():
        missing("pyworld is not installed")
    assert (
        render(PLAN_FILE, "-o", "synth.wav")
        == render(PLAN_FILE, "--sound", "speech", "-o", "speech.wav")
        == 0
    )
    synth, speech = (soundfile.read(name)[0] for name in ("synth.wav", "speech.wav"))
    assert len(synth) == len(speech) and abs(speech).max() > 0.05 and abs(speech - synth).max() > 0.05


def test_without_pyworld_speech_is_refused_before_anything_is_written(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pyworld", None)
    monkeypatch.setitem(sys.modules, "pyworld.pyworld", None)
    load_world.cache_clear()
    assert render(TEXT, "--sound", "speech", "-o", "a.json", "-o", "a.wav") == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "pyworld" in line and not list(tmp_path.iterdir())
    assert render(TEXT, "-o", "a.wav") == 0


def test_a_sweep_goes_from_one_style_to_the_other():
    assert render(TEXT, "--sweep", "sermon:sport", "-o", "a.svg") == 0
    assert [text for text in texts_of("a.svg") if re.search("sermon|sport", text)] == [
        "sermon",
        "75% sermon + 25% sport",
        "50% sermon + 50% sport",
        "25% sermon + 75% sport",
        "sport",
    ]


def test_a_sweep_takes_a_style_file():
    shutil.copy(MODELS / "styles" / "radio.melos", "my voice.melos")
    assert render("Oui.", "--sweep", "my voice.melos:sport", "-o", "a.svg") == 0
    assert "50% radio + 50% sport" in texts_of("a.svg")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([TEXT, "-o", "a.json", "-o", "a.mp4"], "End it with one of .mid"),
        ([TEXT, "-o", "nowhere/a.json"], "no folder nowhere"),
        ([TEXT], "--output"),
        (["...", "-o", "a.json"], "nothing to say"),
        (["tpyo.json", "-o", "a.mid"], "Cannot read tpyo.json"),
        ([TEXT, "--sweep", "sermon", "-o", "a.png"], "does not name two styles"),
        ([TEXT, "--sweep", "sermon:sprot", "-o", "a.png"], "--sweep: there is no style 'sprot'"),
        ([TEXT, "--sweep", "sermon:sport", "-o", "a.mid"], ".png or .svg"),
    ],
)
def test_a_wrong_call_gets_one_line_and_writes_nothing(tmp_path, capsys, arguments, cause):
    assert render(*arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line and not list(tmp_path.iterdir())


def test_it_never_writes_over_what_it_reads(tmp_path):
    shutil.copy(PLAN_FILE, "a.json")
    assert render("a.json", "--tempo", 2, "-o", tmp_path / "a.json") == 2
    assert read_plan(tmp_path / "a.json") == PLAN
