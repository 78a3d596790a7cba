import asyncio

import pytest

from melos_live.errors import InputError
from melos_live.live import events, subscription
from melos_live.live.controls.table import COMMANDS, CONTROLS
from melos_live.live.engine import Engine
from melos_live.live.limits import MAX_QUEUE, MAX_TEXT, MAX_VOICES
from melos_live.prosody.manner import Manner
from melos_live.score import Plan, Syllable
from tests.live.fakes import FakePlanner, Recorder

MUSIC = (events.PhraseEvent, events.WordEvent, events.SyllableEvent, events.ReleaseEvent, events.RestEvent)


def timeline(heard):
    return [(round(e.time, 3), type(e).__name__[:-5]) for e in heard.of(*MUSIC, events.DoneEvent)]


def test_a_text_gives_its_events_in_order(engine, clock, heard):
    engine.send("main", "say", "Hello, you.")
    clock.advance(5)
    assert timeline(heard) == [
        (0.0, "Phrase"), (0.0, "Word"), (0.0, "Syllable"),
        (0.25, "Release"), (0.25, "Syllable"),
        (0.5, "Release"), (0.5, "Rest"),
        (1.0, "Phrase"), (1.0, "Word"), (1.0, "Syllable"),
        (1.25, "Release"), (1.25, "Rest"),
        (1.75, "Done"),
    ]  # fmt: skip
    assert [(e.syllables, e.duration, e.text) for e in heard.of(events.PhraseEvent)] == [
        (2, 0.5, "Hello"),
        (1, 0.25, "you"),
    ]
    assert [e.joined for e in heard.of(events.ReleaseEvent)] == [True, False, False]


def test_pitch_follows_the_contour_a_hundred_times_a_second(engine, clock, heard):
    engine.say("One")
    clock.advance(5)
    points = [(round(e.time, 3), round(e.pitch, 3)) for e in heard.of(events.PitchEvent)]
    assert points == [(step / 100, round(59 + step * 0.08, 3)) for step in range(25)]


def test_texts_queue_and_done_comes_once(engine, clock, heard):
    engine.say("One two.")
    engine.say("Three.")
    clock.advance(5)
    assert heard.said == [(0, "One"), (0.25, "two"), (1.0, "Three")]
    assert heard.done == [1.75]


def test_atoms_are_joined_as_they_were_typed(engine, clock, heard):
    engine.send("main", "say", "in", 1984.0, "\\,", "yes")
    clock.advance(9)
    assert [e.text for e in heard.of(events.WordEvent)] == ["in", "1984", "yes"]
    assert len(heard.of(events.PhraseEvent)) == 2


@pytest.mark.parametrize("command", ["stop", "panic"])
def test_stopping_cuts_the_note_and_drops_the_queue(engine, clock, heard, command):
    engine.say("One two three.")
    engine.say("Four.")
    clock.advance(0.3)
    engine.send("main", command)
    clock.advance(5)
    assert heard.said == [(0, "One"), (0.25, "two")]
    assert heard.of(events.ReleaseEvent)[-1] == events.ReleaseEvent("main", 0.3, cut=True)
    assert heard.done == [0.3]
    assert heard.of(events.PlannedEvent)[-1].syllables == ()


def test_interrupt_speaks_at_once(engine, clock, heard):
    engine.say("One two three.")
    clock.advance(0.1)
    engine.send("main", "interrupt", "Now")
    clock.advance(5)
    assert heard.said == [(0, "One"), (0.1, "Now")]
    assert heard.done == [0.85]


def test_pause_keeps_the_place(engine, clock, heard):
    engine.say("One two three.")
    clock.advance(0.1)
    engine.send("main", "pause")
    clock.advance(1.9)
    engine.send("main", "resume")
    clock.advance(5)
    assert heard.said == [(0, "One"), (2.0, "two"), (2.25, "three")]


def test_say_keeps_to_the_seed_and_again_leaves_it(engine, clock, heard):
    engine.set(seed=7)
    engine.say("One")
    engine.say("One")
    engine.send("main", "again")
    engine.send("main", "again")
    clock.advance(9)
    assert heard.pitches[:2] == [60.07, 60.07]
    assert len(set(heard.pitches)) == 3


def test_without_a_seed_each_reading_is_fresh(engine, clock, heard):
    engine.send("main", "seed", "off")
    for _ in range(20):
        engine.say("One")
    clock.advance(20)
    assert len(set(heard.pitches)) > 3


def test_a_loop_reads_differently_each_time_until_turned_off(engine, clock, heard):
    engine.set(loop=True)
    engine.say("One two")
    clock.advance(2.9)
    engine.set(loop=False)
    clock.advance(9)
    assert [time for time, _ in heard.said] == [0, 0.25, 1, 1.25, 2, 2.25]
    assert len(set(heard.pitches)) == 3
    assert heard.done == [3.0]


def test_a_new_text_takes_over_the_loop(engine, clock, heard):
    engine.set(loop=True)
    engine.say("One")
    clock.advance(1)
    engine.say("Two")
    clock.advance(1.5)
    assert [text for _, text in heard.said] == ["One", "One", "Two", "Two"]


def test_a_text_without_words_is_reported_and_not_looped(engine, clock, heard):
    engine.set(loop=True)
    engine.say("?! ...")
    clock.advance(1)
    assert heard.errors == ["There is nothing to say: the text holds no words. Give it some."]
    assert heard.done == [0]


def test_an_unreadable_script_is_reported_once(engine, clock, heard):
    engine.say("One Привет two three.")
    clock.advance(0.1)
    engine.set(key=50)
    clock.advance(5)
    assert len(heard.errors) == 1 and "Cyrillic" in heard.errors[0]
    assert len(heard.said) == 3


def test_a_file_is_read_as_it_is_needed(engine, clock, heard):
    taken = []

    def endless():
        while True:
            taken.append(1)
            yield "One two three. " * 10

    engine.read(endless)
    clock.advance(5)
    assert len(heard.said) == 13 and len(taken) < 40


def test_a_file_that_vanishes_is_reported(engine, clock, heard):
    def gone():
        raise InputError("cannot read poem.txt")

    engine.read(gone)
    engine.say("One")
    clock.advance(5)
    assert (heard.errors, heard.said, heard.done) == (["cannot read poem.txt"], [(0, "One")], [0.75])


def test_a_ready_made_plan_obeys_tempo_and_key(engine, clock, heard):
    engine.perform(FakePlanner().plan("One two, three.", Manner()))
    clock.advance(0.1)
    engine.set(tempo=2, key=48)
    clock.advance(5)
    assert heard.said == [(0, "One"), (0.25, "two"), (0.625, "three")]
    assert (heard.pitches, heard.done) == ([60, 48, 48], [1.0])


def test_voices_are_independent(engine, clock, heard):
    for number in range(15):
        engine.set(f"v{number}", key=40 + number)
        engine.say("One two", f"v{number}")
    clock.advance(0.1)
    engine.send("v3", "stop")
    clock.advance(5)
    played = [(e.voice, e.syllable.pitch) for e in heard.of(events.SyllableEvent) if e.time == 0.25]
    assert played == [(f"v{number}", 40 + number) for number in range(15) if number != 3]
    assert [engine.channel(voice) for voice in engine.voices] == [*range(1, 10), *range(11, 17), 10]


def test_defaults_reach_voices_made_later(engine):
    engine.send("*", "tempo", 2)
    engine.send("alto", "say", "One")
    assert (engine.settings("main").tempo, engine.settings("alto").tempo) == (2, 2)
    assert engine.settings("alto").lang == "en"


@pytest.mark.parametrize(
    ("message", "complaint"),
    [
        (("new", "tempo", "fast"), "needs a number"),
        (("new", "tempo", float("nan")), "finite"),
        (("new", "tempo", 0), "out of range"),
        (("new", "tmpo", 1), "'tempo'"),
        (("new", "style", "sermn"), "'sermon'"),
        (("new", "morph", 0.5), "two styles"),
        (("new", "scale", "/etc/tuning.scl"), "command line"),
        (("new", "say", " "), "empty"),
        (("new", "say", b"blob"), "needs text"),
        (("new", "say", "a" * (MAX_TEXT + 1)), "longer than"),
        (("new", "again"), "said nothing"),
        (("9th", "say", "One"), "cannot name a voice"),
        (("main", "pick", 1), "not on offer"),
        (("main", "remove"), "always there"),
    ],
)
def test_a_refusal_is_reported_and_changes_nothing(engine, heard, message, complaint):
    before = engine.state()
    assert not engine.send(*message)
    assert len(heard.errors) == 1 and complaint in heard.errors[0]
    assert engine.state() == before


def test_the_queue_and_the_voices_have_limits(engine, heard):
    accepted = [engine.send("main", "say", "One") for _ in range(MAX_QUEUE + 5)]
    assert accepted.count(True) == MAX_QUEUE + 1  # One is already with the planner.
    assert [engine.send(f"v{n}", "key", 60) for n in range(MAX_VOICES)].count(False) == 1
    assert "full" in heard.errors[0] and "voices" in heard.errors[-1]
    assert engine.send("v0", "remove") and engine.send("another", "key", 60)


def test_errors_are_rate_limited(engine, clock, heard):
    for _ in range(300):
        engine.send("main", "tempo", "x")
        clock.advance(0.01)
    times = [event.time for event in heard.of(events.ErrorEvent)]
    assert len(times) == 60
    assert all(later - earlier > 1 for earlier, later in zip(times, times[20:], strict=False))


FIVE = Syllable("Five", "faɪv", (0, 4), 0, True, "major", 0.0, 0.3, 0.2, 60.0, (60.0,) * 5, 0.8)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_of_the_table_is_obeyed(engine, clock, heard, name):
    engine.set("alto", alternatives=2, mode="tap" if name == "tap" else "auto")
    engine.send("alto", "say", "One two three.")
    engine.send("alto", "feed", "Four")
    clock.advance(0.1)
    if name == "resume":
        engine.send("alto", "pause")
    if name == "again":
        engine.send("alto", "flush")
    engine.send("alto", "store", "first")
    engine.recorder = engine.announce_take
    examples = {"text": ["Five"], "integer": [2], "switch": [0], "note": [60, 100], "scene": ["first"]}
    if name == "clip":
        engine.clips.add("five", Plan("Five", "en", {}, 0, (FIVE,)))
    arguments = (examples | {"clip": ["five"]}).get(COMMANDS[name].kind, [])
    assert engine.send("alto", name, *arguments)
    clock.advance(9)
    words = " ".join(event.text for event in heard.of(events.WordEvent))
    assert words == {
        "say": "One two three Four Five", "feed": "One two three Four Five", "type": "One two three FourFive",
        "clip": "One two three Four Five", "interrupt": "One Five", "again": "One two three Four Four",
        "stop": "One", "hush": "One", "pause": "One", "tap": "One", "remove": "One", "panic": "One",
    }.get(name, "One two three Four")  # fmt: skip


def test_ping_and_state_are_answered(engine, heard):
    engine.send("main", "ping")
    engine.send("main", "state")
    state = {event.name: event.atoms for event in heard.of(events.ControlEvent) if event.asked}
    assert len(heard.of(events.PongEvent)) == 1
    assert state == engine.state()["main"] and list(state) == list(CONTROLS)


async def test_events_are_read_with_async_for(clock):
    async with Engine(clock=clock, planner=FakePlanner()) as engine:
        reader = engine.events()
        engine.say("One two")
        clock.advance(0.3)
    kinds = [type(event) async for event in reader]
    assert kinds.count(events.SyllableEvent) == kinds.count(events.ReleaseEvent) == 2
    assert kinds[-1] is events.DoneEvent


async def test_a_slow_reader_loses_the_oldest_events(clock, monkeypatch):
    monkeypatch.setattr(subscription, "BACKLOG", 10)
    async with Engine(clock=clock, planner=FakePlanner()) as engine:
        reader, heard = engine.events(), Recorder(engine)
        engine.say("One two three")
        clock.advance(5)
    assert [event async for event in reader] == heard.of(events.Event)[-10:]


async def test_finished_waits_for_every_voice(engine, clock):
    engine.say("One")
    engine.say("One two three", "alto")
    waiting = asyncio.create_task(engine.finished())
    for seconds, over in [(1, False), (1, True)]:
        clock.advance(seconds)
        await asyncio.sleep(0)
        assert waiting.done() is over
