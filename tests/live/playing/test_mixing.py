"""The mixer, glides, and the hook for recording."""

import pytest

from melos_live.live import events
from melos_live.live.controls.table import CONTROLS
from melos_live.live.engine import Engine
from tests.live.fakes import FakePlanner

NUMBERS = [control for control in CONTROLS.values() if control.kind in ("number", "integer")]


def test_gain_follows_level_mute_and_everyones_solo(engine, heard):
    def gains(voice, **controls):
        engine.set(voice, **controls)
        told = {event.voice: (event.gain, event.pan) for event in heard.of(events.MixEvent)}
        assert all(engine.mix(name) == told.get(name, (1, 0)) for name in engine.voices)
        return [engine.mix(name)[0] for name in engine.voices]

    assert gains("alto", level=0.5, pan=-1) == [1, 0.5]
    assert gains("alto", solo=True) == [0, 0.5]
    assert gains("bass", level=0.2) == [0, 0.5, 0]
    assert gains("bass", solo=True, mute=True) == [0, 0.5, 0]
    engine.send("alto", "remove")
    assert gains("bass", mute=False) == [0, 0.2]
    engine.send("bass", "remove")
    assert gains("alto", tempo=1) == [1, 1]


def test_a_muted_voice_plays_on_and_each_note_carries_its_gain(engine, clock, heard):
    engine.say("One two three")
    for controls in ({"mute": 1}, {"mute": 0, "level": 0.5}):
        clock.advance(0.2)
        engine.set(**controls)
    clock.advance(5)
    engine.listener("main").onset(60, 0.5)
    assert [event.gain for event in heard.of(events.SyllableEvent, events.OnsetEvent)] == [1, 0, 0.5, 0.5]
    assert {syllable.velocity for syllable in heard.syllables} == {0.5}


@pytest.mark.parametrize("control", NUMBERS, ids=lambda control: control.name)
def test_any_number_glides(engine, clock, heard, control):
    start, goal = control.from_fraction(0.2), control.from_fraction(0.9)
    engine.send("main", control.name, start)
    clock.advance(1)
    assert engine.send("main", control.name, goal, 2)
    clock.advance(1)
    assert getattr(engine.settings(), control.name) == pytest.approx(control.from_fraction(0.55), rel=0.15)
    clock.advance(2)
    told = [event.atoms[0] for event in heard.of(events.ControlEvent) if event.name == control.name]
    assert told == sorted(told) and (told[0], told[-1]) == (start, goal) and len(told) < 30


def test_a_glide_is_heard_and_a_later_value_ends_it(engine, clock, heard):
    engine.set(style="sermon")
    engine.say("One two three four five six")
    engine.send("main", "key", "D4", 1)
    clock.advance(0.6)
    engine.send("main", "key", 40)
    clock.advance(5)
    assert heard.pitches == pytest.approx([50, 53, 56, 40, 40, 40], abs=1)


def test_a_key_glides_back_to_the_styles_own(engine, clock):
    engine.set(key=72)
    engine.send("main", "key", "auto", 2)
    clock.advance(1)
    assert engine.settings().key == pytest.approx(66)
    clock.advance(1)
    assert engine.settings().key is None


def test_a_mood_fades_into_another(engine, clock):
    engine.set(mood="anger")
    engine.send("main", "mood", "joy", 0.5, 2)
    clock.advance(1)
    assert dict(engine.settings().manner.mood) == pytest.approx({"anger": 0.5, "joy": 0.25})


async def test_an_opening_glide_starts_from_the_default_and_later_voices_join_it(clock):
    async with Engine(clock=clock, planner=FakePlanner(), level="0 4") as engine:
        clock.advance(1)
        engine.set("alto", tempo=1)
        clock.advance(1)
        assert [engine.mix(voice)[0] for voice in engine.voices] == pytest.approx([0.5, 0.5])


def test_record_asks_the_recorder_and_its_takes_are_announced(engine, heard):
    assert not engine.send("main", "record", 1) and "--takes" in heard.errors[0]
    engine.recorder = lambda on: engine.announce_take("first" if on else None)
    assert engine.send("main", "record", 1) and engine.take == "first"
    assert engine.send("main", "record", 0)
    assert [event.take for event in heard.of(events.RecordingEvent)] == [None, "first", None]
