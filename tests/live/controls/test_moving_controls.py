import pytest

from melos_live.live import events
from melos_live.live.engine import Engine
from tests.live.fakes import FakePlanner, Recorder

TEXT = "One two three four, five six. Eight nine."


class WatchedPlanner(FakePlanner):
    def __init__(self):
        self.calls = []

    def phrases(self, sentence, manner, seed, played=(), reading=None):
        self.calls.append([(syllable.text, syllable.pitch) for syllable in played])
        return super().phrases(sentence, manner, seed, played, reading)


def test_a_control_acts_from_the_next_syllable(engine, clock, heard):
    engine.say(TEXT)
    clock.advance(0.3)
    engine.send("main", "tempo", 2)
    engine.send("main", "style", "sport")
    clock.advance(9)
    assert [time for time, _ in heard.said] == [0, 0.25, 0.5, 0.625, 1.0, 1.125, 1.5, 1.625]
    assert heard.pitches == [60, 60, 70, 70, 70, 70, 70, 70]


def test_a_control_that_comes_at_the_last_moment_still_reaches_the_next_syllable(engine, clock, heard):
    engine.say("One two three four")
    for controls in ({"chord": "D"}, {"level": 0.5}, {"chord": "off", "key": 50}):
        clock.advance(0.249)
        engine.set(**controls)
    clock.advance(9)
    assert heard.pitches == [60, 62, 62, 50]
    assert [event.gain for event in heard.of(events.SyllableEvent)] == [1, 1, 0.5, 0.5]


def test_a_control_moved_in_the_last_syllable_reaches_the_next_sentence(engine, clock, heard):
    engine.say("One. Two. Three.")
    clock.advance(0.1)
    engine.set(key=48)
    clock.advance(9)
    assert heard.pitches == [60, 48, 48]


async def test_the_planner_is_told_what_was_played_before_the_scale(clock):
    planner = WatchedPlanner()
    async with Engine(clock=clock, planner=planner, seed=30, scale="major") as engine:
        engine.say("One two three four, five six.")
        clock.advance(0.3)
        engine.set(key=48)
        clock.advance(9)
    assert planner.calls == [[], [("One", 60.3), ("two", 60.3)]]


async def test_a_flood_of_controls_costs_a_few_plans_and_no_time(clock):
    planner = WatchedPlanner()
    async with Engine(clock=clock, planner=planner, seed=0) as engine:
        heard = Recorder(engine)
        engine.say("One two three four five six")
        for step in range(1500):
            clock.advance(0.001)
            engine.send("main", "key", 60 + step / 100)
        clock.advance(1)
    assert [time for time, _ in heard.said] == [0, 0.25, 0.5, 0.75, 1.0, 1.25]
    assert heard.pitches == pytest.approx([60, 62.5, 65, 67.5, 70, 72.5], abs=0.55)
    assert len(planner.calls) <= 1 + 6
    echoes = heard.of(events.ControlEvent)
    assert len(echoes) < 60 and echoes[-1].atoms == (74.99,)


def test_morph_is_a_fader_that_can_exaggerate(engine, clock, heard):
    for arguments in [("sermon", "sport", 0.25), (1.5,), (1,)]:
        engine.send("main", "morph", *arguments)
        engine.say("One")
        clock.advance(1)
    assert heard.pitches == [55, 80, 70]
    assert engine.settings().style == (("sport", 1.0),)


def test_morph_glides_from_where_it_is(engine, clock, heard):
    engine.send("main", "morph", "sermon", "sport", 0.5)
    engine.say("One two three four five six")
    engine.send("main", "morph", "sermon", "sport", 1, 1)
    clock.advance(9)
    assert heard.pitches == pytest.approx([60, 62.5, 65, 67.5, 70, 70], abs=0.9)
    assert heard.pitches == sorted(heard.pitches) and heard.pitches[-1] == 70


def test_a_style_ends_a_glide(engine, clock):
    engine.send("main", "morph", "sermon", "sport", 1, 10)
    clock.advance(1)
    engine.send("main", "style", "neutral")
    clock.advance(20)
    assert engine.settings().style == (("neutral", 1.0),)


def test_a_change_names_its_origin(engine, heard):
    engine.send("main", "tempo", "1.5", origin="tablet")
    assert heard.of(events.ControlEvent) == [events.ControlEvent("main", 0, "tempo", (1.5,), "tablet")]


def test_the_forecast_is_what_is_then_played(engine, clock, heard):
    engine.set(scale="D major", grid=3)
    engine.say(TEXT)
    clock.advance(0)
    forecast = heard.of(events.PlannedEvent)[-1]
    clock.advance(9)
    assert forecast.words == ("two", "three", "four", "five", "six")
    assert list(forecast.syllables) == heard.syllables[1:6]


def test_an_alternative_can_be_picked_during_and_after_its_sentence(engine, clock, heard):
    engine.set(alternatives=3)
    engine.say("One two three")
    clock.advance(0.1)
    assert heard.of(events.AlternativesEvent)[0].readings == tuple(f"{n}: One two three" for n in (1, 2, 3))
    engine.send("main", "pick", 2)
    clock.advance(5)
    engine.send("main", "pick", 3)
    clock.advance(5)
    assert heard.pitches == [60, 61, 61, 62, 62, 62]


def test_each_tap_releases_one_syllable(engine, clock, heard):
    engine.set(mode="tap")
    engine.say("One two, three")
    for wait in (1, 0.1, 2):
        clock.advance(wait)
        engine.send("main", "tap", 1)
        engine.send("main", "tap", 0)
    clock.advance(5)
    assert heard.said == [(1, "One"), (1.1, "two"), (3.1, "three")]
    ends = [(round(event.time, 3), event.cut) for event in heard.of(events.ReleaseEvent)]
    assert ends == [(1.1, True), (1.35, False), (3.35, False)]
    assert heard.done == [3.85]


def test_a_tap_may_come_before_the_plan_and_auto_takes_over(engine, clock, heard):
    engine.set(mode="tap")
    engine.send("main", "tap")  # With nothing to say, it is forgotten.
    clock.advance(1)
    engine.say("One two three")
    engine.send("main", "tap")
    clock.advance(1)
    engine.set(mode="auto")
    clock.advance(5)
    assert heard.said == [(1, "One"), (2, "two"), (2.25, "three")]


def test_verse_keeps_lines_as_phrases(engine, clock, heard):
    engine.set(verse=True)
    engine.say("One two\nthree four")
    clock.advance(5)
    assert [event.text for event in heard.of(events.PhraseEvent)] == ["One two", "three four"]


def test_a_text_keeps_the_language_that_it_was_queued_in(engine, clock, heard):
    for language in ("en", "fr", "en"):
        engine.set(lang=language)
        engine.say("pain")
    clock.advance(5)
    assert [event.language for event in heard.of(events.SyllableEvent)] == ["en", "fr", "en"]
