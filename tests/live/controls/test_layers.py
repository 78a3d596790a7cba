"""A control's base value and its layers, and what the table says that each control acts on."""

from dataclasses import fields
from itertools import pairwise

import pytest

from melos_live.live import events
from melos_live.live.controls.table import CONTROLS
from melos_live.live.engine import Engine
from melos_live.live.planning.runner import JobRunner
from melos_live.prosody.manner import Manner
from tests.live.fakes import FakePlanner, Recorder


def test_a_held_chord_lies_over_the_one_that_was_set(engine, clock, heard):
    engine.set(keys="chord", chord="C#")
    engine.say("One two three four")
    clock.advance(0.1)
    for message in [("note", 62), ("chord", "B"), ("note", 62, 0)]:
        engine.send("main", *message)
        clock.advance(0.25)
    assert heard.pitches == [61, 62, 62, 59]
    assert [it.atoms for it in heard.of(events.ControlEvent) if it.name == "chord"] == [(61,), (71,)]


@pytest.mark.parametrize("keys", ["chord", "key"])
def test_a_scene_and_the_state_hold_the_base(engine, keys):
    engine.set(keys=keys, chord="C", key=50)
    before = engine.state()
    engine.send("main", "note", 66)
    assert engine.state() == before and getattr(engine.settings(), keys) in (66, (66,))
    engine.send("main", "store", "a")
    engine.send("main", "note", 66, 0)
    engine.send("main", "recall", "a")
    assert (engine.settings().chord, engine.settings().key) == ((60,), 50)


def test_a_played_key_stays_until_the_fader_takes_over_from_it(engine, clock):
    engine.set(keys="key", key=50)
    engine.send("main", "note", 70)
    engine.send("main", "note", 70, 0)
    engine.set(tempo=2)
    assert engine.settings().key == 70
    engine.send("main", "key", 60, 2)
    clock.advance(1)
    assert engine.settings().key == pytest.approx(65)


def test_a_held_chord_is_lifted_when_the_keys_get_another_job(engine):
    engine.set(keys="chord")
    engine.send("main", "note", 66)
    engine.set(keys="tap")
    assert engine.settings().chord is None


def test_the_table_says_plan_for_just_the_controls_of_the_manner():
    planned = {name for name, control in CONTROLS.items() if control.acts_on == "plan"}
    assert planned == {it.name for it in fields(Manner)} | {"morph", "follow", "song", "melody"}


@pytest.mark.parametrize(("control", "replans"), [("key", True), ("transpose", False), ("level", False)])
async def test_a_control_that_keeps_moving_costs_at_most_a_job_a_syllable(
    clock, monkeypatch, control, replans
):
    jobs, answer = [], JobRunner.answer
    monkeypatch.setattr(JobRunner, "answer", lambda runner, job: jobs.append(job) or answer(runner, job))
    async with Engine(clock=clock, planner=FakePlanner(), seed=0, lang="en") as engine:
        heard = Recorder(engine)
        engine.say("One two three, four five. " * 30)
        clock.advance(0.01)
        opening, row = len(jobs), CONTROLS[control]
        for step in range(750):
            engine.send("main", control, row.from_fraction(0.4 + step / 7500))
            clock.advance(0.04)
        said = heard.syllables
        assert len(jobs) - opening <= (len(said) + 1 if replans else len(heard.of(events.PhraseEvent)))
        assert all(two.start == pytest.approx(one.end + one.pause) for one, two in pairwise(said))
        if replans:
            then = [row.from_fraction(0.4 + it.start * 25 / 7500) for it in said[1:]]
            assert heard.pitches[1:] == pytest.approx(then, abs=0.04)
            clock.advance(1.1)
            assert len({it.phrase for it in heard.of(events.PlannedEvent)[-1].syllables}) == 2


async def test_what_a_scene_set_for_all_does_not_outlast_it(clock, tmp_path):
    from melos_live import Engine

    path = tmp_path / "set.toml"
    path.write_text("format = 1\n[scenes.dark.controls]\nlevel = 0\n[scenes.light.voices.main]\nlevel = 1\n")
    async with Engine(clock=clock, planner=FakePlanner(), level=0.8, scenes=path) as engine:
        engine.send("main", "recall", "dark")
        engine.set("alto", pan=1)
        engine.send("main", "recall", "light")
        engine.set("bass", pan=1)
        assert [engine.mix(voice)[0] for voice in engine.voices] == [1, 0, 0.8]


def test_a_whole_number_just_under_its_range_is_taken(engine):
    assert engine.send("main", "alternatives", -1e-9) and engine.settings().alternatives == 0
