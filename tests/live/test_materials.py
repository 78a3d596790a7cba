"""What a voice plays: the protocol, the identity of syllables, and loops that outlast their file."""

import re
from itertools import pairwise
from pathlib import Path

import pytest

from melos_live.errors import InputError
from melos_live.live import events
from melos_live.live.voice.performer import State
from melos_live.prosody.manner import Manner
from melos_live.score import Syllable
from tests.live.fakes import FakePlanner


@pytest.fixture
def bells():
    """The class that the manual shows."""
    page = (Path(__file__).parents[2] / "docs/extending.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?class Bells.*?)```", page, re.DOTALL)[1], names)
    return names["Bells"]


def test_a_new_material_is_queued_tuned_looped_and_frozen_like_any_other(engine, clock, heard, bells):
    engine.set(scale="C major", transpose=12, tempo=2)
    engine.say("One")
    engine.perform(bells(60.3, 64.2))
    clock.advance(5)
    assert (heard.said, heard.pitches) == ([(0, "One"), (0.375, "ding"), (0.625, "ding")], [72, 72, 76])
    assert heard.done == [0.875]
    engine.set(freeze=1)
    clock.advance(0.9)
    engine.send("main", "stop")
    engine.set(loop=1)
    engine.send("main", "again")
    clock.advance(0.9)
    assert heard.pitches[3:] == [72, 76] * 4


def test_a_syllable_keeps_its_id_and_word_when_forecast_planned_again_played_and_frozen(engine, clock, heard):
    engine.say("Seven boats, seven boats.")
    clock.advance(0.1)
    forecast = heard.of(events.PlannedEvent)[-1].syllables
    engine.set(key=70)
    clock.advance(5)
    played = heard.syllables
    assert [it.word for it in played] == ["Seven", "Seven", "boats", "seven", "seven", "boats"]
    assert len({it.id for it in played}) == 6
    assert [it.id for it in forecast] == [it.id for it in played[1:]] and played[1].pitch == 70
    engine.set(freeze=1)
    clock.advance(0.6)
    assert [it.id for it in heard.syllables[6:]] == [it.id for it in played[3:]]


def test_the_performer_names_what_it_waits_for(engine, clock):
    performer, states = engine._voices.by_name["main"].performer, []
    for message in [("ping",), ("feed", "One "), ("flush",), ("pause",), ("mode", "tap"), ("stop",)]:
        engine.send("main", *message)
        if message[0] == "mode":
            engine.send("main", "say", "Two")
            engine.send("main", "resume")
        clock.advance(0.1)
        states.append(performer.state.name)
    assert states == ["IDLE", "AWAITING_WORDS", "PLAYING", "PAUSED", "AWAITING_TAP", "IDLE"]
    engine.listener("main").onset(60, 0.5)
    assert performer.state is State.HEARING and not performer.busy


def test_a_speaker_and_a_text_in_one_voice_never_sound_two_notes(engine, clock, heard):
    ear = engine.listener("main")
    ear.onset(50, 0.5)
    engine.say("One two")
    clock.advance(0.1)
    ear.onset(52, 0.5)
    ear.syllable(Syllable("", "", (0, 0), 0, False, "none", 0, 0.1, 0, 52, (52,) * 5, 0.5))
    clock.advance(5)
    notes = heard.of(events.OnsetEvent, events.SyllableEvent, events.ReleaseEvent)
    assert [isinstance(event, events.ReleaseEvent) for event in notes] == [False, True] * 3


@pytest.mark.parametrize("meanwhile", ["", "  \n", InputError("Cannot read poem.txt")])
@pytest.mark.parametrize("from_the_start", [False, True])
def test_a_looping_file_that_fails_is_reported_once_and_goes_on(
    engine, clock, heard, meanwhile, from_the_start
):
    def read():
        if (from_the_start or clock.now() > 2) and clock.now() < 9:
            if isinstance(meanwhile, Exception):
                raise meanwhile
            return [meanwhile]
        return ["One two." if clock.now() < 9 else "Back."]

    engine.set(loop=1)
    engine.read(read)
    clock.advance(13)
    back = [time for time, text in heard.said if text == "Back"]
    assert len(back) >= 4 and back[0] <= 10 and len(heard.errors) == 1 and not heard.done


@pytest.mark.parametrize("message", [("loop", 0), ("stop",)])
def test_a_loop_that_waits_for_its_file_can_be_ended(engine, clock, heard, message):
    reads = []
    engine.set(loop=1)
    engine.read(lambda: reads.append(clock.now()) or [])
    clock.advance(2.5)
    engine.send("main", *message)
    clock.advance(9)
    assert (reads, heard.done) == ([0, 1, 2], [2.5])


@pytest.mark.parametrize("waiting", [("mode", "tap"), ("pause",), ("ping",)])
def test_a_looped_text_with_no_words_gives_one_error(engine, clock, heard, waiting):
    engine.set(loop=1)
    engine.send("main", *waiting)
    engine.say("one two three four")
    engine.say("?")
    clock.advance(5)
    engine.set(mode="auto")
    engine.send("main", "resume")
    clock.advance(5)
    assert len(heard.errors) == 1 and len(heard.syllables) == 4 and len(heard.done) == 1


@pytest.mark.parametrize("source", ["text", "plan", "speaker"])
def test_a_phrase_frozen_as_a_monotone_gets_its_melody_back(engine, clock, heard, source):
    engine.set(range=0)
    if source == "text":
        engine.say("One.")
    elif source == "plan":
        engine.perform(FakePlanner().plan("One.", Manner()))
    else:
        ear = engine.listener("main")
        ear.onset(60, 0.5)
        ear.syllable(
            Syllable("", "", (0, 0), 0, False, "major", 0, 0.25, 0.5, 60, (59, 59.5, 60, 60.5, 61), 1)
        )
    clock.advance(2)
    engine.set(freeze=1)
    clock.advance(0.1)
    assert heard.syllables[-1].contour == (60,) * 5
    engine.set(range=2)
    clock.advance(1)
    assert heard.syllables[-1].contour == (58, 59, 60, 61, 62)


async def test_the_real_melody_comes_back_also_through_a_scene_file(clock, tmp_path):
    from melos_live import Engine, plan
    from tests.live.fakes import Recorder

    text, path = "The tide comes in.", Path(tmp_path, "set.toml")
    async with Engine(clock=clock, seed=3, range=0, freeze=1, scenes=path) as engine:
        engine.say(text)
        clock.advance(4)
        engine.send("main", "store", "flat")
    async with Engine(clock=clock, scenes=path) as engine:
        heard = Recorder(engine)
        engine.send("main", "recall", "flat")
        engine.set(range=1)
        clock.advance(4)
    expected = [it.pitch for it in plan(text, seed=3).syllables]
    assert heard.pitches[:4] == pytest.approx(expected, abs=0.01)
    assert all(one != other for one, other in pairwise(heard.pitches[:4]))
