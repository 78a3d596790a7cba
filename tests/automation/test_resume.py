import json
from contextlib import asynccontextmanager

import pytest

from melos_live import Engine
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.ports.resume import ResumeFile
from melos_live.prosody.manner import Manner
from melos_live.score import Syllable
from tests.live.fakes import FakePlanner, Recorder
from tests.support.held import held_open

TEXT = "One two three, four five six. Eight nine ten."


@pytest.fixture
def run(tmp_path):
    """Runs a show that gives `main` a text, and saves its state as the block ends."""

    @asynccontextmanager
    async def run(start=lambda engine: engine.say(TEXT), show="", **controls):
        async with Engine(clock=VirtualClock(), planner=FakePlanner(), lang="en", **controls) as engine:
            heard, file = Recorder(engine), ResumeFile(engine, tmp_path / "state.json", show)
            start(engine)
            file.take_up()
            yield engine, heard
            await file.save(engine.clock.now())

    return run


def words(heard):
    return " ".join(event.text for event in heard.of(events.WordEvent))


@pytest.mark.parametrize(
    "start",
    [
        lambda engine: engine.say(TEXT),
        lambda engine: engine.read(lambda: [TEXT[:9], TEXT[9:]]),
        lambda engine: engine.send("main", "say", TEXT),
    ],
)
@pytest.mark.parametrize(
    ("seconds", "rest"), [(1.6, "five six Eight"), (2.8, "nine ten One"), (5.1, "four five six")]
)
async def test_a_loop_goes_on_from_its_word_in_the_same_reading(run, start, seconds, rest):
    async with run(start, loop=1) as (engine, first):
        engine.clock.advance(seconds)
    async with run(start, loop=1) as (engine, heard):
        engine.clock.advance(9)
    assert words(heard).startswith(rest) and heard.pitches[0] == first.pitches[-1]
    assert "One two three four" in words(heard) and not heard.errors


async def test_the_state_is_saved_once_another_program_lets_go_of_the_file(run, tmp_path):
    path = tmp_path / "state.json"
    async with run() as (engine, heard):
        file = ResumeFile(engine, path, "")
        await file.save(0)
        engine.set(key=70)
        with held_open(path):
            await file.save(3)
            await file.save(6)
        await file.save(9)
        assert json.loads(path.read_bytes())["elapsed"] == 9
    assert ["another program has it open" in error for error in heard.errors] == [True]


async def test_a_plan_goes_on_from_its_syllable(run):
    plan = FakePlanner().plan(TEXT, Manner())
    async with run(lambda engine: engine.perform(plan)) as (engine, _):
        engine.clock.advance(1.6)
    async with run(lambda engine: engine.perform(plan)) as (engine, heard):
        engine.clock.advance(9)
    assert words(heard) == "six Eight nine ten"


async def test_controls_pauses_freezes_and_later_texts_come_back_and_what_is_over_stays_over(run):
    async with run() as (engine, _):
        engine.clock.advance(9)
        engine.set("alto", key=70, freeze=1, bpm=90)
        engine.say("Stay here, not there", "alto")
        engine.say("Low and slow", "bass")
        engine.clock.advance(0.3)
        engine.send("bass", "pause")
        before = engine.state()
    async with run() as (engine, heard):
        engine.clock.advance(1.9)
        assert words(heard) == "Stay here Stay here" and engine.state() == before
        engine.send("alto", "stop")
        engine.send("bass", "resume")
        engine.clock.advance(5)
    assert words(heard).endswith("here and slow")


async def test_nothing_that_was_heard_is_saved(run, tmp_path):
    async with run() as (engine, _):
        ear = engine.listener("mic")
        ear.onset(61.234, 0.5)
        ear.syllable(Syllable("", "", (0, 0), 0, False, "major", 0, 0.2, 0.5, 61.234, (61.234,) * 5, 0.5))
        engine.set("mic", freeze=1)
        engine.clock.advance(2)
    assert "61.234" not in (tmp_path / "state.json").read_text()


async def test_a_changed_show_starts_afresh(run):
    async with run() as (engine, _):
        engine.clock.advance(1.6)
    async with run(lambda engine: engine.say("A new text")) as (engine, heard):
        engine.clock.advance(9)
    assert words(heard) == "A new text" and "has changed" in heard.errors[0]


@pytest.mark.parametrize("damage", ["cut", "empty", "other", "value", "place"])
async def test_a_damaged_file_is_set_aside_and_the_show_starts(run, tmp_path, damage):
    async with run() as (engine, _):
        engine.clock.advance(1.6)
    path = tmp_path / "state.json"
    (tmp_path / "state.json.damaged").write_text("earlier")
    text = path.read_text()
    broken = {
        "cut": text[:200], "empty": "", "other": "[1]", "value": text.replace('"tempo": 1.0', '"tempo": 99'),
        "place": json.dumps(json.loads(text) | {"places": {}}),
    }[damage]  # fmt: skip
    path.write_text(broken)
    async with run() as (engine, heard):
        engine.clock.advance(9)
    assert words(heard).startswith("One two") and "damaged-2" in heard.errors[0]
    assert (tmp_path / "state.json.damaged-2").read_text() == broken


async def test_a_still_show_is_not_written_again_and_a_failure_is_told_once(engine, heard, tmp_path):
    path = tmp_path / "folder" / "state.json"
    file = ResumeFile(engine, path, "")
    await file.save(0)
    await file.save(1)
    path.parent.mkdir()
    await file.save(2)
    await file.save(3)
    assert json.loads(path.read_text())["elapsed"] == 2 and len(heard.errors) == 1
