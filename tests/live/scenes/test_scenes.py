import pytest

from melos_live.live import events


def words(heard, voice="main"):
    return [event.text for event in heard.of(events.WordEvent) if event.voice == voice]


def test_a_recall_sets_every_voice_again_and_says_no_text_that_was_not_looping(engine, clock, heard):
    engine.set(morph="sermon sport 0.3", scale="D dorian", bpm=90, loop=True)
    engine.set("alto", key=64, level=0.5, mood="joy")
    engine.say("One")
    engine.say("Two", "alto")
    clock.advance(0.1)
    engine.send("main", "stop")
    stored = engine.state()
    assert engine.send("main", "store", "verse")
    engine.set(style="neutral", scale="off", bpm=200)
    engine.say("Three")
    engine.send("alto", "remove")
    clock.advance(0.1)
    assert engine.send("main", "recall", "verse")
    clock.advance(5)
    assert engine.state() == stored and engine.beat.bpm == 90
    assert (words(heard), words(heard, "alto")) == (["One", "Three"], ["Two"])
    engine.send("alto", "again")
    clock.advance(5)
    assert words(heard, "alto") == ["Two", "Two"]


def test_a_looping_text_takes_over_with_the_reading_that_it_had(engine, clock, heard):
    engine.set(loop=True, seed="off")
    engine.say("One")
    engine.send("main", "store", "first")
    clock.advance(1)
    engine.send("main", "interrupt", "Two three four")
    engine.set(loop=False)
    clock.advance(0.1)
    engine.send("main", "recall", 1)
    clock.advance(1)
    assert heard.said == [(0, "One"), (0.75, "One"), (1, "Two"), (1.1, "One"), (1.85, "One")]
    assert heard.pitches[3:] == heard.pitches[:2] and not heard.done


def test_a_text_that_loops_in_both_scenes_carries_on(engine, clock, heard):
    engine.set(loop=True)
    engine.say("One two three")
    engine.send("main", "store", "low")
    clock.advance(0.1)
    engine.set(key=72)
    clock.advance(0.2)
    engine.send("main", "recall", "low")
    clock.advance(1)
    assert heard.said == [(0, "One"), (0.25, "two"), (0.5, "three"), (1.25, "One")]
    assert heard.pitches[:3] == [60, 72, 60]


def test_a_frozen_phrase_comes_back_with_its_scene(engine, clock, heard):
    engine.set(key=50)
    engine.say("One two, three")
    clock.advance(0.3)
    engine.set(freeze=1, key=55)
    engine.send("main", "store", "riff")
    engine.send("main", "interrupt", "Four")
    engine.set(key=70)
    clock.advance(4.7)
    engine.send("main", "recall", "riff")
    clock.advance(0.1)
    engine.send("main", "recall", "riff")
    clock.advance(1)
    assert heard.said[3:] == [(5, "One"), (5.25, "two"), (6, "One")] and heard.pitches[3:] == [55] * 3


def test_a_scene_stored_in_the_middle_of_a_phrase_just_frozen_holds_all_of_it(engine, clock, heard):
    engine.say("One two three, four")
    clock.advance(0.1)
    for message in [("freeze", 1), ("store", "riff"), ("stop",), ("recall", "riff")]:
        engine.send("main", *message)
    clock.advance(1.3)
    assert words(heard) == ["One", "One", "two", "three", "One"]


def test_numbers_style_and_mood_glide_while_the_rest_changes_at_once(engine, clock, heard):
    engine.set(style="sport", key=72, level=0, scale="blues", bpm=160, mood="joy")
    engine.send("main", "store", "b")
    stored = engine.state()
    engine.set(morph="neutral sermon 1", key="auto", level=1, scale="off", bpm=80, mood="off")
    engine.send("main", "recall", "b", 4)
    assert heard.of(events.ScenesEvent)[-1] == events.ScenesEvent("", 0, ("b",), "b", 4)
    clock.advance(2)
    half = engine.settings()
    assert dict(half.style) == pytest.approx({"sermon": 0.5, "sport": 0.5})
    assert (half.key, half.level, half.bpm, engine.beat.bpm) == pytest.approx((61, 0.5, 120, 120))
    assert half.scale.name == "blues" and dict(half.mood) == pytest.approx({"joy": 0.5})
    clock.advance(2)
    assert engine.state() == stored


def test_a_recall_ends_the_glides_under_way_and_a_fader_ends_its_own(engine, clock):
    engine.send("main", "store", "a")
    engine.set(tempo=2, range=2, pan="1 10")
    engine.send("main", "recall", "a", 2)
    clock.advance(1)
    engine.set(tempo=3)
    clock.advance(20)
    assert (engine.settings().tempo, engine.settings().range, engine.settings().pan) == (3, 1, 0)


@pytest.mark.parametrize(
    ("arguments", "name", "seconds"),
    [
        (["song"], "song", 0), ([2.0], "song 2", 0), (["song 2"], "song 2", 0), (["song", 2], "song", 2),
        (["song", 2, 0.5], "song 2", 0.5), (["SONG 7"], "song", 7), ([1], "1", 0), ([2, 4], "song 2", 4),
        ([{"name": "song", "seconds": 3}], "song", 3),
    ],
)  # fmt: skip
def test_a_scene_is_recalled_by_name_or_number(engine, heard, arguments, name, seconds):
    for stored in (["song"], ["song", 2.0], [1.0]):
        engine.send("main", "store", *stored)
    assert engine.send("main", "recall", *arguments)
    assert (engine.scene, heard.of(events.ScenesEvent)[-1].seconds) == (name, seconds)


@pytest.mark.parametrize(
    ("message", "complaint"),
    [
        (("recall", "vers"), "nearest is 'verse'"),
        (("recall", 9, 2), "from 1 to 1"),
        (("recall", "verse", -1), "out of range"),
        (("store",), "name of a scene"),
        (("store", "a\x1b[2J"), "cannot name"),
        (("forget", 1), "no scene"),
    ],
)
def test_a_refusal_changes_nothing(engine, heard, message, complaint):
    engine.send("main", "store", "verse")
    engine.set(tempo=2)
    assert not engine.send("main", *message)
    assert complaint in heard.errors[0] and engine.settings().tempo == 2 and engine.scenes == ("verse",)


def test_storing_again_keeps_the_number_and_forgetting_closes_the_gap(engine):
    for message in [("store", "a"), ("store", "b"), ("store", "c"), ("store", "a"), ("forget", "b")]:
        assert engine.send("main", *message)
    assert engine.scenes == ("a", "c")
