import pytest

from tests.patches import pitch
from tests.patches.bench import AWKWARD, SENTENCE, VISIT, Bench
from tests.patches.pure_data import PureData
from tests.support.osc import OscReceiver, send_osc
from tests.support.waiting import wait_for
from tools.patches.menus import HELD

ALTO = """#N canvas 0 0 300 200 12;
#X obj 0 0 r test-in; #X obj 0 0 melos.send alto; #X obj 0 0 melos.receive alto; #X obj 0 0 s test-out;
#X connect 0 0 1 0; #X connect 2 2 3 0;
"""


@pytest.fixture
def bench(serve, tmp_path):
    bench = Bench(serve)
    bench.copy("pd", tmp_path)
    return bench


@pytest.fixture
def pd(closing, tmp_path, bench):
    return lambda *patches: closing(PureData(tmp_path, *patches or ["performance.pd"]))


def catch_up(bench, patch):
    """Waits until the panel has read all that the engine has sent: it shows a refusal that comes after."""
    bench.server.send("/melos/the-end")
    wait_for(lambda: any("the-end" in status for status in patch.shows("status")), "Pd to catch up")


def test_the_sound_follows_the_plan(bench, pd):
    server, patch = bench.start_engine(*pitch.OPTIONS), pd()
    patch.record()
    patch.send("melos-say", "bang")
    server.osc.wait("/melos/main/done")
    catch_up(bench, patch)
    take = patch.recording()
    pitch.assert_follows_the_plan(take)
    pitch.assert_sounds_and_ends(take)
    assert patch.shows("text") == [SENTENCE]
    assert patch.complaints == []


def test_every_control_of_the_panel_reaches_the_engine(bench, pd):
    server, patch = bench.start_engine(), pd()
    for name, value in {
        "tempo": 2,
        "key": 60,
        "range": 3,
        "variation": 0.8,
        "phrasing": -1,
        "bpm": 90,
        "transpose": -5,
        "scale_strength": 0.5,
        "swing": 0.5,
        "meter": 3,
    }.items():
        patch.send(f"melos-{name}", value)
        bench.expect(name, value)
    for name, value, control, *atoms in [
        ("auto", "bang", "key", "auto"),
        ("from", 5, "morph", "political", "sermon", 0),
        ("to", 8, "morph", "political", "sport", 0),
        ("morph", 0.25, "morph", "political", "sport", 0.25),
        ("scale", 3, "scale", "D dorian"),
        ("root", 6, "scale", "F# dorian"),
        ("scale", 0, "scale", "off"),
        ("mood", 1, "mood", "anger", 0.7),
        ("amount", 0.25, "mood", "anger", 0.25),
        ("mood", 0, "mood", "off"),
        ("chord", "C4 E4 G4", "chord", 60, 64, 67),
        ("launch", 1, "launch", "bar"),
        ("keys", 1, "keys", "chord"),
        ("lang", 1, "lang", "fr"),
        ("freeze", 1, "freeze", 1),
        ("freeze", 0, "freeze", 0),
        ("grid", 3, "grid", 4),
        ("grid", 0, "grid", "off"),
        ("loop", 1, "loop", 1),
        ("mode", 1, "mode", "tap"),
    ]:
        patch.send(f"melos-{name}", *["symbol"] * (name == "chord"), value)
        bench.expect(control, *atoms)
    for count, (start, end) in enumerate([("say", "stop"), ("again", "panic")], 1):
        for button in (start, "tap"):
            patch.send(f"melos-{button}", "bang")
        server.osc.wait("/melos/main/syllable", count)
        patch.send(f"melos-{end}", "bang")
        server.osc.wait("/melos/main/done", count)
    assert server.osc.at("/melos/error") == patch.complaints == []


def test_the_panel_plays_and_shows_the_chosen_voice_and_its_scenes(bench, pd, tmp_path):
    server, patch = bench.start_engine("--takes", tmp_path / "takes"), pd()
    for name, value in {
        "tempo": 3,
        "scale": "F# dorian",
        "grid": 3,
        "morph": "radio sport 0.5",
        "pan": -1,
    }.items():
        server.send(f"/melos/alto/{name}", value)
    bench.expect("pan", -1, voice="alto")
    patch.send("melos-voice", 1)
    shown = {"tempo": 3, "root": 6, "scale": 3, "grid": 2, "to": 8, "alto-pan": -1}
    for name, place in shown.items():
        wait_for(lambda name=name, place=place: patch.position(name) == place, f"the alto's {name}")
    patch.send("melos-store", "symbol", "dawn")
    patch.send("melos-tempo", 2)
    bench.expect("tempo", 2, voice="alto")
    patch.send("melos-glide", 0.3)
    patch.send("melos-recall", 0)
    wait_for(lambda: patch.position("tempo") == 3, "the scene")
    patch.send("melos-voice", 4)
    patch.send("melos-range", 2)
    patch.send("melos-bass-mute", 1)
    for control, value, voice in (("range", 2, "main"), ("range", 2, "alto"), ("mute", 1, "bass")):
        bench.expect(control, value, voice=voice)
    patch.send("melos-record", 1)
    wait_for(lambda: any(message.args[0] for message in server.osc.at("/melos/take")), "the take")
    assert server.osc.at("/melos/error") == patch.complaints == []


def test_the_panel_plays_songs_clips_and_parts(bench, pd, tmp_path):
    server, patch = bench.start_with_a_clip(tmp_path), pd()
    for name, value, control, *atoms in [
        ("song", 0.5, "song", 0.5),
        ("restyle", 0.25, "restyle", 0.25),
        ("engine-room", 0.75, "room", 0.75),
        ("room", 0.1, "room", 0.75),
        ("place", 0.5, "place", 0.5),
        ("sound", 4, "sound", "pluck"),
        ("compass", 2, "compass", "alto"),
        ("answer", 1, "answer", "echo"),
        ("answer", 0, "answer", "off"),
        ("meter", 6.5, "meter", 6),
        ("unit", 1, "meter", "6/8"),
        ("meter", 7.5, "meter", "7/8"),
        ("unit", 0, "meter", 7),
        ("auto-bpm", "bang", "bpm", "auto"),
        ("scale", 18, "scale", "auto"),
        ("melody", "air", "melody", "air"),
        ("melody", "off", "melody", "off"),
        ("chords", "Dm Bb", "chords", "Dm Bb"),
    ]:
        patch.send(f"melos-{name}", *["symbol"] * (name in ("chords", "melody")), value)
        bench.expect(control, *atoms)
    patch.send("melos-voice", 3)
    patch.send("melos-part", 5)
    bench.expect("part", "bass", "main", voice="bass")
    patch.send("melos-voice", 0)
    patch.send("melos-clip", "symbol", "air")
    server.osc.wait("/melos/bass/syllable")
    server.osc.wait("/melos/main/done")
    patch.send("melos-play", "bang")
    server.osc.wait("/melos/main/done", 2)
    assert {"Dm", "Bb"} <= set(patch.shows("harmony"))
    assert server.osc.at("/melos/error") == patch.complaints == []


def test_the_panel_shows_harmony_clips_and_visitors(bench, pd, tmp_path):
    bench.start_with_a_clip(tmp_path)
    bench.set_elsewhere()
    patch = pd()
    patch.send("melos-voice", 1)
    shown = {"song": 0.5, "engine-room": 0.25, "sound": 5, "compass": 7, "part": 4, "answer": 3}
    shown |= {"meter": 6, "unit": 1, "scale": 18}
    wait_for(lambda: {name: patch.position(name) for name in shown} == shown, "the alto's controls")
    for message in VISIT:
        send_osc(bench.patch_port, *message)
    catch_up(bench, patch)
    assert (patch.shows("chords-now")[-1], patch.shows("melody-now")[-1]) == ("Dm Bb F A7", "air")
    assert patch.shows("visitor")[-3:] == ["A turn of 9 syllables", "bang", AWKWARD.replace("$", "$ ")]
    assert patch.complaints == []


def test_another_voice_sounds_at_its_pan(bench, pd):
    server, patch = bench.start_engine("--tempo", 2), pd()
    patch.send("melos-tenor-pan", 1)
    patch.send("melos-voice", 2)
    bench.expect("pan", 1, voice="tenor")
    patch.record()
    patch.send("melos-say", "bang")
    server.osc.wait("/melos/tenor/done")
    pitch.assert_sounds_on_the_right(patch.recording())
    wait_for(lambda: "heure" in patch.shows("word"), "the last word")


def test_text_stays_text_both_ways(bench, pd):
    server, patch = bench.start_engine("--tempo", 4), pd()
    server.send("/melos/say", AWKWARD)
    server.osc.wait("/melos/main/done")
    words = [message.args[0] for message in server.osc.at("/melos/main/word")]
    patch.send("melos-typed", "symbol", AWKWARD)
    server.osc.wait("/melos/main/done", 2)
    assert [message.args[0] for message in server.osc.at("/melos/main/word")] == words * 2
    catch_up(bench, patch)
    # A space keeps Pd from reading $1 as an argument.
    assert patch.shows("text")[-1] == AWKWARD.replace("$", "$ ")
    assert patch.shows("word")[1:] == [word.replace("$", "$ ").strip() for word in words * 2]
    assert {"1984", "symbol", "bang"} <= set(words)
    assert patch.complaints == []


def test_another_voice_gets_its_own_syllables_with_the_help_patch_open(bench, pd, tmp_path):
    (tmp_path / "alto.pd").write_text(ALTO)
    server, patch = bench.start_engine("--tempo", 4), pd("performance.pd", "melos.receive-help.pd", "alto.pd")
    patch.send("melos-say", "bang")
    patch.send("test-in", "say", "Les", 2, "sœurs.")
    for voice in ("main", "alto"):
        server.osc.wait(f"/melos/{voice}/done")
    catch_up(bench, patch)
    sent = [message.args for message in server.osc.at("/melos/alto/syllable")]
    assert [message.args for message in patch.heard.at("/test-out")] == sent
    assert len(sent) == 3
    assert patch.complaints == []


def test_it_waits_for_the_engine_and_shows_what_is_refused(bench, pd):
    patch = pd()
    patch.send("melos-tempo", 2)
    wait_for(lambda: "No answer. Start: melos serve" in patch.shows("status"), "the warning")
    patch.wait(0.2)
    bench.start_engine()
    patch.send("melos-tempo", 3)
    bench.expect("tempo", 3)
    wait_for(lambda: patch.shows("status")[-1] == "Connected", "the greeting")
    patch.send("melos-tempo", 99)
    wait_for(lambda: "out of range" in patch.shows("status")[-1], "the refusal")


def test_a_note_ends_when_the_engine_dies(bench, pd):
    server, patch = bench.start_engine("--tempo", 0.3), pd()
    patch.record()
    patch.send("melos-say", "bang")
    duration = server.osc.wait("/melos/main/syllable")[0].args[1]
    server.process.kill()
    patch.wait(max(duration, *(message.args[1] for message in server.osc.at("/melos/main/syllable"))))
    pitch.assert_sounds_and_ends(patch.recording())


def test_a_living_voice_is_sung_too(bench, pd, tmp_path):
    pitch.assert_sings_a_living_voice(bench, pd(), tmp_path / "voice.wav")


def test_an_answer_that_a_move_has_overtaken_does_not_undo_it(bench, pd, closing):
    engine, patch = closing(OscReceiver(bench.engine_port)), pd()
    engine.wait("/melos/main/state")
    patch.send("melos-to", 8)
    patch.send("melos-tempo", 2)
    patch.send("melos-alto-pan", 1)
    engine.wait("/melos/alto/pan")
    bench.answer_as_before_any_move()
    wait_for(lambda: patch.position("grid") == 2, "a control that was not moved to follow")
    patch.send("melos-morph", 0.25)
    assert engine.wait("/melos/main/morph", 2)[-1].args == ["neutral", "sport", 0.25]
    assert [patch.position(name) for name in ("to", "tempo", "alto-pan")] == [8, 2, 1]
    patch.wait(HELD + 0.1)
    bench.answer_as_before_any_move()
    wait_for(lambda: patch.position("alto-pan") == 0, "a later answer to be followed")
