"""Where voices come in, and that those started together come in together."""

import pytest

from melos_live.live import events
from melos_live.live.planning.in_process import PlanningInProcess

VOICES = {"main": 60, "alto": 64, "bass": 43}


@pytest.fixture
def choir(engine, clock, monkeypatch):
    """Three voices, with no seed, and a planner that takes 30 ms a job."""

    def begin_slowly(planning, job):
        planning._timer = clock.call_at(
            clock.now() + 0.03, lambda: planning._finish(planning._runner.answer(job))
        )

    monkeypatch.setattr(PlanningInProcess, "_begin", begin_slowly)
    for voice, key in VOICES.items():
        engine.set(voice, key=key, seed="off")
    return engine


def line(heard, voice):
    """Onsets, and pitches from the voice's key, which tell the seed."""
    own = [event.syllable for event in heard.of(events.SyllableEvent) if event.voice == voice]
    return [(round(it.start, 6), round(it.pitch - VOICES[voice], 6)) for it in own]


@pytest.mark.parametrize("grid", ["off", 4])
@pytest.mark.parametrize("way", ["star", "one by one", "scene"])
def test_one_text_in_several_keys_is_a_harmony_through_every_loop(choir, clock, heard, grid, way):
    choir.send("*", "grid", grid)
    choir.send("*", "loop", 1)
    for voice in VOICES if way == "one by one" else ["*"]:
        choir.send(voice, "say", "One two, three.")
    if way == "scene":
        choir.send("main", "store", "all")
        choir.send("*", "stop")
        choir.send("main", "recall", "all")
    clock.advance(20)
    assert line(heard, "main") == line(heard, "alto") == line(heard, "bass")
    assert line(heard, "main")[0][0] < 0.2 and len({pitch for _, pitch in line(heard, "main")}) > 3


@pytest.mark.parametrize("message", [("again",), ("interrupt", "Four five"), ("resume",), ("freeze", 1)])
def test_other_ways_to_start_are_together_too(choir, clock, heard, message):
    choir.send("*", "grid", 4)
    choir.send("*", "say", "One two, three.")
    clock.advance(0.6 if message[0] in ("interrupt", "resume") else 10.1)
    if message == ("resume",):
        choir.send("*", "pause")
    before = len(line(heard, "main"))
    choir.send("*", *message)
    clock.advance(5)
    assert line(heard, "main") == line(heard, "alto") == line(heard, "bass") and line(heard, "main")[before:]


def test_on_a_grid_a_voice_sent_a_moment_later_still_comes_in_with_the_first(choir, clock, heard):
    choir.send("*", "grid", 4)
    choir.say("One")
    clock.advance(0.005)
    choir.say("Two", "alto")
    clock.advance(5)
    assert len({time for time, _ in heard.said}) == 1


def test_without_a_grid_a_later_voice_delays_nobody(choir, clock, heard):
    choir.say("One")
    clock.advance(0.005)
    choir.say("Two", "alto")
    clock.advance(5)
    assert heard.said == [(0.03, "One"), (0.06, "Two")]


@pytest.mark.parametrize("message", [("stop",), ("pause",), ("remove",), ("mode", "tap"), ("interrupt", "…")])
def test_nobody_waits_for_a_voice_that_will_not_come(choir, clock, heard, message):
    choir.send("*", "say", "One")
    clock.advance(0.01)
    choir.send("bass", *message)
    clock.advance(0.3)
    assert [event.voice for event in heard.of(events.SyllableEvent)] == ["main", "alto"]


def test_a_voice_that_began_by_taps_does_not_move_the_beat_of_another(engine, clock, heard):
    engine.send("*", "grid", 2)
    engine.set("alto", mode="tap")
    engine.say("Now", "alto")
    clock.advance(1)
    engine.say("One two three four five six")
    clock.advance(0.1)
    engine.set("alto", mode="auto")
    clock.advance(5)
    assert (1.5, "Now") in heard.said


@pytest.mark.parametrize(("launch", "meter", "entry"), [("beat", 4, 1), ("bar", 4, 2), ("bar", 3, 1.5)])
def test_launch_says_where_a_voice_joins_another(engine, clock, heard, launch, meter, entry):
    engine.send("*", "grid", 2)
    engine.set("alto", launch=launch, meter=meter)
    engine.say("One two three four five six")
    clock.advance(0.6)
    engine.say("Now", "alto")
    clock.advance(5)
    assert (entry, "Now") in heard.said and engine.settings("main").meter == meter


def test_with_launch_bar_each_text_and_each_loop_starts_a_bar_but_no_sentence_does(engine, clock, heard):
    engine.set(grid=2, launch="bar", loop=True)
    engine.say("One. Two. Three.")
    clock.advance(0.1)
    engine.say("Four.")
    clock.advance(8)
    assert heard.said == [
        (0, "One"),
        (0.5, "Two"),
        (1, "Three"),
        (2, "Four"),
        (4, "Four"),
        (6, "Four"),
        (8, "Four"),
    ]


def test_swing_delays_every_second_step_of_all_voices(engine, clock, heard):
    engine.set("alto", swing=2 / 3)
    engine.set(grid=2)
    engine.say("One two three four five")
    clock.advance(5)
    assert [time for time, _ in heard.said] == [0, 0.333, 0.5, 0.833, 1]


def test_another_programs_stop_pauses_the_voices_and_its_play_resumes_them(engine, clock, heard):
    engine.say("One two three")
    clock.advance(0.1)
    engine.beat.set_running(False, clock.now(), from_outside=True)
    clock.advance(1)
    engine.beat.set_running(True, clock.now(), from_outside=True)
    clock.advance(5)
    assert heard.said == [(0, "One"), (1.1, "two"), (1.35, "three")]
    assert [event.paused for event in heard.of(events.PausedEvent)] == [True, False]


def test_the_transport_stops_with_the_last_voice(engine, clock):
    for voice in ("main", "alto"):
        engine.say("One two three", voice)
    clock.advance(0.1)
    running = []
    for message in [("main", "stop"), ("alto", "pause"), ("alto", "resume")]:
        engine.send(*message)
        clock.advance(0.1)
        running.append(engine.beat.running)
    assert running == [True, False, True]
