import re
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from pythonosc.osc_bundle_builder import OscBundleBuilder
from pythonosc.osc_message_builder import build_msg

from tests.patches import pitch
from tests.patches.bench import AWKWARD, VISIT, Bench
from tests.patches.supercollider import SuperCollider
from tests.support.osc import OscReceiver, send_osc, send_packet
from tests.support.waiting import wait_for

CHOIR = ("bass", "tenor", "alto", "soprano")


@pytest.fixture
def bench(serve):
    return Bench(serve, ",ahead=0.1")


@pytest.fixture
def sc(jack, bench):
    sc = SuperCollider(jack)
    bench.copy("supercollider", sc.folder)
    yield sc
    sc.close()


@pytest.fixture
def panel(sc):
    sc.open("performance.scd")
    sc.wait_until("~panel.notNil")
    return sc


def test_the_sound_follows_the_plan(bench, panel):
    server = bench.start_engine(*pitch.OPTIONS)
    panel.record()
    panel.run(r"~panel[\say].doAction")
    server.osc.wait("/melos/main/done")
    take = panel.recording()
    pitch.assert_follows_the_plan(take)
    pitch.assert_sounds_and_ends(take)


def test_a_timetag_is_handed_on_to_the_server(bench, panel):
    panel.record()
    first = time.time() + 1
    # Sent together, and out of order: only their timetags can put them right.
    for due, note in ((first + 0.8, 72.0), (first, 60.0)):
        bundle = OscBundleBuilder(due)
        bundle.add_content(build_msg("/melos/main/syllable", [note, 0.3, 0.8, 0, 0, "la"]))
        send_packet(bench.patch_port, bundle.build().dgram)
    panel.wait_until(f"Date.getDate.rawSeconds > {first + 1}")
    heard = pitch.track(panel.recording())
    low, high = (np.flatnonzero(abs(heard - note) < 0.2) for note in (60, 72))
    assert low.max() < high.min()


def test_hanging_up_while_a_note_waits_in_the_server_is_no_failure(bench, panel):
    panel.run(r"~melos.on(\main, \syllable, { |wait| ~waited = wait; ~melos.hangUp })")
    bundle = OscBundleBuilder(time.time() + 1.9)
    bundle.add_content(build_msg("/melos/main/syllable", [60.0, 0.3, 0.8, 0, 0, "la"]))
    send_packet(bench.patch_port, bundle.build().dgram)
    panel.wait_until("~waited.notNil")
    panel.run("OSCFunc({ ~passed = true }, '/synced', argTemplate: [-7])")
    panel.run("s.sendBundle(~waited, ['/sync', -7])")
    panel.wait_until("~passed.notNil")
    assert panel.complaints == []


def test_every_control_of_the_panel_reaches_the_engine(bench, panel):
    panel.wait_until(r'~panel[\status].string.beginsWith("No answer")')
    server = bench.start_engine()
    panel.wait_until(r'~panel[\status].string == "Connected"')
    for name, value, control, *atoms in [
        ("tempo", 0.75, "tempo", 2),
        ("key", 0.5, "key", 60),
        ("range", 0.75, "range", 3),
        ("variation", 0.8, "variation", 0.8),
        ("phrasing", 0, "phrasing", -1),
        ("bpm", 1, "bpm", 240),
        ("auto", 0, "key", "auto"),
        ("from", 5, "morph", "political", "sermon", 0),
        ("to", 8, "morph", "political", "sport", 0),
        ("morph", 0.25, "morph", "political", "sport", 0.25),
        ("scale", 3, "scale", "D dorian"),
        ("root", 6, "scale", "F# dorian"),
        ("grid", 3, "grid", 4),
        ("transpose", 0.75, "transpose", 12),
        ("swing", 0.5, "swing", 0.5),
        ("meter", 0, "meter", 1),
        ("mood", 1, "mood", "anger", 0.7),
        ("chord", '"C4 E4 G4"', "chord", 60, 64, 67),
        ("launch", 1, "launch", "bar"),
        ("keys", 1, "keys", "chord"),
        ("freeze", "true", "freeze", 1),
        ("freeze", "false", "freeze", 0),
        ("main_level", 0.5, "level", 0.5),
        ("main_solo", "true", "solo", 1),
        ("loop", "true", "loop", 1),
        ("mode", "true", "mode", "tap"),
    ]:
        panel.run(rf"~panel[\{name}].value_({value}).doAction")
        bench.expect(control, *atoms)
    for count, (start, end) in enumerate([("say", "stop"), ("again", "panic")], 1):
        panel.run(rf"~panel[\{start}].doAction; ~panel[\tap].doAction")
        server.osc.wait("/melos/main/syllable", count)
        panel.run(rf"~panel[\{end}].doAction")
        server.osc.wait("/melos/main/done", count)
    assert server.osc.at("/melos/error") == []
    panel.run(r"~melos.tell(\main, \tempo, 99)")
    panel.wait_until(r'~panel[\status].string.contains("out of range")')


def test_the_panel_plays_and_shows_the_chosen_voice_and_its_scenes(bench, panel):
    server = bench.start_engine()
    for name, value in {"tempo": 2, "scale": "F# dorian", "loop": 0, "pan": 1}.items():
        server.send(f"/melos/alto/{name}", value)
    bench.expect("pan", 1, voice="alto")
    panel.run(r"~panel[\voice].valueAction = 1")
    panel.wait_until(r'~panel[\tempo].value == 0.75 and: { ~panel[\root].item == "F#" }')
    panel.wait_until(r"~panel[\alto_pan].value == 1")
    panel.run(r'~panel[\name].valueAction = "dawn"; ~panel[\tempo].valueAction = 1')
    bench.expect("tempo", 4, voice="alto")
    panel.wait_until(r'~panel[\scenes].items == ["dawn"]')
    panel.run(r"~panel[\scenes].value_(0).doAction")
    panel.wait_until(r"~panel[\tempo].value == 0.75")
    panel.record()
    panel.run(r"~panel[\say].doAction")
    server.osc.wait("/melos/alto/done")
    pitch.assert_sounds_on_the_right(panel.recording())
    assert server.osc.at("/melos/error") == []


def test_the_panel_plays_songs_clips_and_parts(bench, panel, tmp_path):
    server = bench.start_with_a_clip(tmp_path)
    for name, value, control, *atoms in [
        ("song", 0.5, "song", 0.5),
        ("restyle", 0.25, "restyle", 0.25),
        ("room", 0.75, "room", 0.75),
        ("place", 0.5, "place", 0.5),
        ("sound", 4, "sound", "pluck"),
        ("compass", 2, "compass", "alto"),
        ("answer", 1, "answer", "echo"),
        ("answer", 0, "answer", "off"),
        ("unit", 1, "meter", "4/8"),
        ("meter", 1, "meter", "12/8"),
        ("unit", 0, "meter", 12),
        ("meter", 0.1, "meter", 2),
        ("auto_bpm", 0, "bpm", "auto"),
        ("scale", 18, "scale", "auto"),
        ("melody", '"air"', "melody", "air"),
        ("melody", '"off"', "melody", "off"),
        ("chords", '"Bb"', "chords", "Bb"),
    ]:
        panel.run(rf"~panel[\{name}].value_({value}).doAction")
        bench.expect(control, *atoms)
    panel.run(
        r"~panel[\voice].valueAction = 3; ~panel[\part].valueAction = 5; ~panel[\voice].valueAction = 0"
    )
    panel.run(r'~melos.tell(\main, \loop, 1); ~panel[\clip].valueAction = "air"')
    server.osc.wait("/melos/bass/syllable")
    panel.wait_until(r'~panel[\harmony].string == "Bb"')
    assert server.osc.at("/melos/error") == []


def test_the_panel_shows_harmony_clips_and_visitors(bench, panel, tmp_path):
    bench.start_with_a_clip(tmp_path)
    bench.set_elsewhere()
    panel.run(r"~panel[\voice].valueAction = 1")
    names = "#[song, room, sound, compass, part, answer, chords, melody, unit, scale]"
    shown = names + ".collect { |name| ~panel[name].value }"
    panel.wait_until(f'{shown} == [0.5, 0.25, 5, 7, 4, 3, "Dm Bb F A7", "air", 1, 18]')
    assert panel.run(r"(~panel[\meter].value * 11 + 1).round.asInteger") == "6"
    for message, text in zip(VISIT, ["A turn of 9 syllables", "bang", AWKWARD], strict=True):
        send_osc(bench.patch_port, *message)
        panel.wait_until(rf'~panel[\visitor].string == "{text}"')


def test_an_answer_that_a_move_has_overtaken_does_not_undo_it(bench, panel, closing):
    engine = closing(OscReceiver(bench.engine_port))
    panel.run(r"~panel[\to].valueAction = 8; ~panel[\tempo].valueAction = 0.75")
    panel.run(r"~panel[\alto_pan].valueAction = 1")
    bench.answer_as_before_any_move()
    panel.wait_until(r"~panel[\grid].value == 2")
    panel.run(r"~panel[\morph].valueAction = 0.25")
    assert engine.wait("/melos/main/morph", 2)[-1].args == ["neutral", "sport", 0.25]
    assert panel.run(r"~panel[\tempo].value == 0.75 and: { ~panel[\alto_pan].value == 1 }") == "true"
    wait_for(
        lambda: bench.answer_as_before_any_move() or panel.run(r"~panel[\alto_pan].value") == "0.5",
        "a later answer to be followed",
    )


def test_text_stays_text_and_a_second_evaluation_replaces_the_first(bench, panel):
    server = bench.start_engine("--tempo", 4)
    panel.run("~first = ~panel")
    panel.load("performance.scd")
    panel.wait_until(r"~panel !== ~first and: { ~first[\window].isClosed } and: { s.numSynths == 4 }")
    server.send("/melos/say", AWKWARD)
    server.osc.wait("/melos/main/done")
    words = [message.args for message in server.osc.at("/melos/main/word")]
    panel.run(rf'~panel[\text].valueAction = "{AWKWARD}"')
    server.osc.wait("/melos/main/done", 2)
    assert [message.args for message in server.osc.at("/melos/main/word")] == words * 2
    panel.wait_until(r'~panel[\word].string == "bang"')
    assert panel.run(r"~panel[\phrase].getProperty(\textFormat)") == "0"


def test_a_living_voice_is_sung_too(bench, panel, tmp_path):
    pitch.assert_sings_a_living_voice(bench, panel, tmp_path / "voice.wav")


def test_the_choir_comes_in_one_by_one_and_stops_on_command_period(bench, sc):
    sc.open("choir.scd")
    sc.wait_until("s.numSynths == 4")
    sc.record()
    server = bench.start_engine("--tempo", 2)
    sung = [server.osc.wait(f"/melos/{voice}/syllable", 4) for voice in CHOIR]
    entries = [syllables[0].time for syllables in sung]
    assert entries == sorted(entries)
    assert {message.args[0] % 12 for syllables in sung for message in syllables} <= {2, 5, 7, 9, 0}
    sound, _ = soundfile.read(take := sc.recording())
    assert 0.02 < np.abs(sound).max() < 1
    heard = pitch.track(take)
    assert np.sum(abs(heard - sung[0][0].args[0]) < 0.3) >= 5
    sc.run("CmdPeriod.run")
    for voice in CHOIR:
        server.osc.wait(f"/melos/{voice}/done")
    assert server.osc.at("/melos/error") == []


def test_the_manuals_code_runs_with_plain_messages(bench, sc, serve):
    manual = (Path(__file__).parents[2] / "docs" / "patches.md").read_text(encoding="utf-8")
    [code] = re.findall(r"```supercollider\n(.*?)```", manual, re.DOTALL)
    (sc.folder / "mine.scd").write_text(
        code.replace("9000, 9001", f"{bench.engine_port}, {bench.patch_port}")
    )
    serve("--osc", f"127.0.0.1:{bench.patch_port}", port=bench.engine_port)
    sc.open("mine.scd")
    wait_for(lambda: "\nmonde\n" in sc.posted, "the last word")
    assert sc.complaints == []
