"""`mood` and `restyle` act on ready-made phrases: plans, their frozen repeats, and what was heard."""

from dataclasses import replace

import numpy as np
import pytest

from melos_live.formats.models.shipped import load_planner
from melos_live.live.engine import Engine
from melos_live.live.planning.runner import JobRunner
from melos_live.prosody.manner import Manner
from tests.live.fakes import Recorder

TEXT = "The fastest train from Chicago, the one to New York. Nobody knew where it was going."


@pytest.fixture(scope="module")
def planner():
    return load_planner(())


@pytest.fixture
async def engine(clock, planner):
    async with Engine(clock=clock, planner=planner, seed=0, lang="en") as engine:
        yield engine


@pytest.fixture(scope="module", params=["with words", "without words"])
def said(request, planner):
    plan = planner.plan(TEXT, Manner(key=50, variation=1), language="en", seed=5)
    if request.param == "with words":
        return plan
    bare = (replace(it, text="", phonemes="", span=(0, 0)) for it in plan.syllables)
    return replace(plan, text="", syllables=tuple(bare))


def played(engine, clock, plan, **controls):
    heard = Recorder(engine)
    engine.set(**controls)
    engine.perform(plan)
    clock.advance(30)
    assert not heard.errors
    return heard.syllables[:]


def pitches(syllables):
    return np.array([it.pitch for it in syllables])


def length(syllables):
    return sum(it.duration for it in syllables)


def test_at_the_defaults_the_planner_is_not_asked(engine, clock, said, monkeypatch):
    monkeypatch.setattr(JobRunner, "answer", lambda self, job: pytest.fail("a job was sent"))
    assert pitches(played(engine, clock, said, style="anger")) == pytest.approx(pitches(said.syllables))


def test_a_mood_is_added_from_the_first_syllable_on(engine, clock, said):
    own = said.syllables
    angry, sad = (played(engine, clock, said, mood=mood) for mood in ("anger", "sadness"))
    assert [it.text for it in angry] == [it.text for it in own]
    assert angry[0].velocity > own[0].velocity + 0.1 and pitches(angry).mean() > pitches(own).mean() + 3
    assert length(sad) > 1.1 * length(own)
    assert pitches(played(engine, clock, said, mood="anger=0.001")) == pytest.approx(pitches(own), abs=0.05)


def test_restyle_goes_evenly_to_the_style_in_the_speakers_key(engine, clock, said):
    own = pitches(said.syllables)
    half, whole = (pitches(played(engine, clock, said, style="anger", restyle=it)) for it in (0.5, 1))
    assert half == pytest.approx((own + whole) / 2, abs=0.01)
    assert np.abs(whole - own).mean() > 1 and np.median(whole) == pytest.approx(np.median(own), abs=2)


def test_key_range_and_tempo_act_once(engine, clock, said):
    own_key = np.median(pitches(said.syllables))
    plain = played(engine, clock, said, restyle=1)
    moved = played(engine, clock, said, key=70, range=2, tempo=2)
    assert pitches(moved) == pytest.approx(70 + 2 * (pitches(plain) - own_key))
    assert length(moved) == pytest.approx(length(plain) / 2)


def test_a_move_is_heard_from_the_next_syllable(engine, clock, said):
    angry = played(engine, clock, said, mood="anger")
    engine.set(mood="off")
    heard = Recorder(engine)
    engine.perform(said)
    clock.advance(said.syllables[2].start + 0.01)
    engine.set(mood="anger")
    clock.advance(30)
    assert pitches(heard.syllables) == pytest.approx(pitches([*said.syllables[:3], *angry[3:]]))


def test_a_frozen_phrase_takes_a_mood_once_and_gives_it_up(engine, clock, said, heard):
    own = said.phrases[0].syllables
    count = len(own)
    engine.set(mood="anger", freeze=1)
    engine.perform(said)
    clock.advance(15)
    first, second = heard.syllables[:count], heard.syllables[count : 2 * count]
    assert pitches(second) == pytest.approx(pitches(first))
    assert [(it.id, it.word) for it in second] == [(it.id, it.word) for it in first]
    engine.set(mood="off")
    done = len(heard.syllables)
    clock.advance(10)
    assert pitches(heard.syllables[done:]) == pytest.approx(
        np.resize(pitches(own), 999)[done:][: len(heard.syllables) - done]
    )


def test_a_frozen_phrase_of_a_text_ignores_style_and_mood(engine, clock, heard):
    engine.set(freeze=1)
    engine.say("Seven boats.")
    clock.advance(3)
    engine.set(mood="anger", style="boredom", restyle=1)
    clock.advance(5)
    assert len(heard.syllables) > 9 and len(set(heard.pitches)) == 3


def test_a_frozen_heard_phrase_takes_a_mood(engine, clock, said, heard):
    own, ear = said.phrases[0].syllables, engine.listener("main")
    engine.set(freeze=1)
    for syllable in own:
        ear.onset(syllable.pitch, syllable.velocity)
        clock.advance(syllable.duration)
        ear.syllable(syllable)
    clock.advance(0.01)
    engine.set(mood="anger")
    clock.advance(12)
    repeat = heard.syllables[2 * len(own) : 3 * len(own)]
    assert [it.id for it in repeat] == [it.id for it in heard.syllables[: len(own)]]
    assert pitches(repeat).mean() > pitches(own).mean() + 3
