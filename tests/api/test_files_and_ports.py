"""Plans are loaded, saved and played, and an engine opens the ports that it is given."""

import os
import signal
import subprocess
import sys
from functools import partial

import mido
import pytest
import soundfile

import melos_live
from melos_live import Engine, InputError
from tests.support.jack import MidiPeer
from tests.support.waiting import PATIENCE, wait_for

TEXT = "The tide comes in."


@pytest.fixture(scope="module")
def plan():
    return melos_live.plan(TEXT, seed=7)


def test_a_saved_plan_is_loaded_as_it_was(plan, tmp_path):
    plan.save(str(tmp_path / "tide.json"))
    loaded = melos_live.load(str(tmp_path / "tide.json"))
    assert loaded == plan
    assert [syllable.word for syllable in loaded.syllables] == ["The", "tide", "comes", "in"]


@pytest.mark.parametrize(
    ("name", "content"), [("a.txt", TEXT), ("a.md", f"{TEXT}\n\n<!-- A note. -->"), ("a", TEXT)]
)
def test_a_document_is_planned(plan, tmp_path, name, content):
    (tmp_path / name).write_text(content)
    assert melos_live.load(tmp_path / name, seed=7).syllables == plan.syllables


@pytest.mark.slow
def test_a_recording_is_given_its_words(plan, tmp_path):
    plan.save(tmp_path / "voice.wav", sound="speech")
    (tmp_path / "words.txt").write_text(TEXT)
    heard = melos_live.load(tmp_path / "voice.wav", TEXT)
    assert [syllable.word for syllable in heard.syllables] == ["The", "tide", "comes", "in"]
    assert melos_live.load(tmp_path / "voice.wav", text=tmp_path / "words.txt") == heard


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["gone.json"], "Cannot read gone.json"),
        (["gone.txt"], "gone.txt"),
        (["phones.pho"], "writes but does not read"),
        (["plan.json", "words"], "words of a recording"),
        (["voice.wav", "tpyo.txt"], "tpyo.txt"),
        ([None], "no name of a file"),
    ],
)
def test_what_cannot_be_loaded_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        melos_live.load(*arguments)


def test_save_takes_controls_and_the_form_of_midi(plan, tmp_path):
    plan.save(tmp_path / "a.mid", scale="C pentatonic", mpe=True)
    notes = [message for message in mido.MidiFile(tmp_path / "a.mid") if message.type == "note_on"]
    assert [note.channel for note in notes] == [1, 2, 3, 4]
    assert {note.note % 12 for note in notes} <= {0, 2, 4, 7, 9}


def test_save_takes_a_sound_and_a_length(plan, tmp_path):
    for sound in ("synth", "speech"):
        plan.save(tmp_path / f"{sound}.wav", sound=sound, loop=True, seconds=4)
        assert soundfile.info(tmp_path / f"{sound}.wav").duration == pytest.approx(4, abs=0.3)
    assert (tmp_path / "synth.wav").read_bytes() != (tmp_path / "speech.wav").read_bytes()


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("a.xyz", {}, "which format"),
        ("gone/a.mid", {}, "no folder"),
        ("a.mid", {"temp": 2}, "'tempo'"),
        ("a.mid", {"bend_range": 0}, "bend_range"),
        ("a.mid", {"seconds": -1}, "seconds"),
    ],
)
def test_what_cannot_be_saved_is_refused(plan, tmp_path, name, keywords, message):
    with pytest.raises(InputError, match=message):
        plan.save(tmp_path / name, **keywords)
    assert not list(tmp_path.iterdir())


def test_a_control_that_comes_too_late_says_so(plan, tmp_path):
    with pytest.warns(UserWarning, match="style does not change") as caught:
        plan.save(tmp_path / "a.mid", style="sport")
    assert caught[0].filename == __file__


@pytest.mark.parametrize("keywords", [{"osc": 1.5}, {"osc": "9001,ahaed=1"}, {"midi": 1.5}, {"audio": 0.5}])
def test_a_bad_port_is_refused_at_once(keywords):
    with pytest.raises(InputError, match=next(iter(keywords))):
        Engine(**keywords)


def test_a_plan_does_not_wait_for_taps(plan):
    with pytest.raises(InputError, match="Tap mode"):
        plan.play(audio=False, osc=False, mode="tap")


@pytest.mark.slow
async def test_a_plan_plays_inside_a_running_loop(plan, osc):
    plan.edit(1, pitch="D5").play(audio=False, osc=osc.port, tempo=3, transpose=1)
    osc.wait("/melos/main/done")
    assert osc.syllables() == ["The", "tide", "comes", "in"]
    assert osc.at("/melos/main/syllable")[1].args[0] == 75


@pytest.mark.slow
async def test_an_engine_sends_to_each_address(osc):
    async with Engine(osc=[osc.address, ("127.0.0.1", osc.port)], tempo=3) as engine:
        engine.say("Yes.")
        await engine.finished()
    osc.wait("/melos/main/done", 2)
    assert osc.syllables() == ["Yes", "Yes"]


@pytest.mark.slow
def test_a_port_that_cannot_open_is_an_error(plan):
    with pytest.raises(InputError, match="not an address"):
        plan.play(audio=False, osc="127.0.0.1:99999")


@pytest.mark.slow
def test_ctrl_c_ends_the_note_and_then_the_program(osc, jack, closing):
    synth = closing(MidiPeer(jack))
    drone = "melos_live.plan('Ah').edit(0, pitch='A3', duration=99)"
    program = f"import melos_live; {drone}.play(midi='synth', osc={osc.port}, sound='speech')"
    # A terminal sends Ctrl-C to the whole group, and so to the ports' own processes too.
    interruptible = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    options = {"preexec_fn": interruptible, "process_group": 0, "stderr": subprocess.PIPE}
    with jack.popen(sys.executable, "-c", program, **options) as process:
        try:
            wait_for(lambda: synth.sounding == {(0, 57)})
        finally:
            os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate(timeout=PATIENCE)[1]
    assert errors.endswith(b"KeyboardInterrupt\n") and errors.count(b"Traceback") == 1
    assert b"without sound" not in errors
    wait_for(lambda: not synth.sounding)
    osc.wait("/melos/main/done")


@pytest.mark.slow
def test_an_engine_with_no_port_imports_none():
    program = """
import asyncio, sys, melos_live
async def main():
    async with melos_live.Engine():
        print([name for name in sys.modules if name.startswith(("melos_live.ports", "mido", "matplotlib"))])
asyncio.run(main())
"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=PATIENCE).strip() == b"[]"
