from dataclasses import replace
from itertools import pairwise

import pytest

from melos_live.live import events
from melos_live.score import Syllable

TEXT = "One two, three four five, six. Eight nine."


def words(heard):
    return " ".join(text for _, text in heard.said)


def starts(heard, text):
    return [time for time, said in heard.said if said == text]


def test_the_sounding_phrase_is_repeated_exactly_until_the_text_goes_on(engine, clock, heard):
    engine.say(TEXT)
    clock.advance(1.1)
    engine.send("main", "freeze", 1)
    clock.advance(2.5)
    engine.send("main", "freeze", 0)
    clock.advance(9)
    assert words(heard) == "One two " + "three four five " * 3 + "six Eight nine"
    assert starts(heard, "three") == [1, 2.25, 3.5]
    timeless = [replace(syllable, start=0, phrase=0) for syllable in heard.syllables]
    assert timeless[2:5] == timeless[5:8] == timeless[8:11]
    assert [event.text for event in heard.of(events.PhraseEvent)][1:4] == ["three four five"] * 3
    assert " ".join(event.text for event in heard.of(events.WordEvent)) == words(heard)
    assert len(heard.done) == 1


def test_it_counts_phrases_across_sentences_and_can_be_narrowed(engine, clock, heard):
    engine.say(TEXT)
    clock.advance(3.1)
    engine.set(freeze=3)
    clock.advance(4)
    engine.set(freeze=1)
    clock.advance(2.5)
    assert words(heard) == (
        "One two three four five six Eight nine three four five six Eight nine three four five Eight nine "
        "Eight nine"
    )


@pytest.mark.parametrize("count", [2, 8])
def test_it_works_after_done(engine, clock, heard, count):
    engine.say("One two, three")
    clock.advance(10)
    engine.set(freeze=count)
    clock.advance(3)
    engine.set(freeze=0)
    clock.advance(5)
    assert heard.said[3:] == [
        (10, "One"),
        (10.25, "two"),
        (11, "three"),
        (11.75, "One"),
        (12, "two"),
        (12.75, "three"),
    ]
    assert heard.done == [1.75, 13.5]


def test_with_nothing_heard_yet_it_takes_the_first_phrases_to_come(engine, clock, heard):
    engine.set(freeze=2)
    clock.advance(1)
    engine.say(TEXT)
    clock.advance(4.4)
    assert words(heard) == "One two three four five One two three four five"


def test_sent_with_a_new_text_it_takes_that_and_not_the_one_before(engine, clock, heard):
    engine.say("Old")
    clock.advance(5)
    engine.say(TEXT)
    engine.set(freeze=1)
    clock.advance(1.9)
    assert words(heard) == "Old One two One two"


def test_key_transpose_scale_chord_and_tempo_keep_acting_but_style_does_not(engine, clock, heard):
    engine.say("One")
    clock.advance(0.1)
    engine.set(freeze=1)
    for controls in [
        {"style": "sport"}, {"key": 63}, {"transpose": 3}, {"scale": "C G"}, {"chord": "F A"},
        {"key": "auto", "transpose": 0, "scale": "off", "chord": "off", "tempo": 2, "range": 2},
    ]:  # fmt: skip
        engine.set(**controls)
        clock.advance(0.75)
    assert heard.pitches[:7] == [60, 60, 63, 66, 67, 65, 60]
    last = heard.syllables[-1]
    assert (last.duration, last.pause, last.contour[0]) == (0.125, 0.25, 58)


@pytest.mark.parametrize("strength", [1, 0.4])
@pytest.mark.parametrize(("meter", "grid"), [(4, 4), (3, 2), (5, 3), (3, "1/2")])
def test_on_a_grid_the_loop_is_whole_bars_long(engine, clock, heard, meter, grid, strength):
    engine.set(grid=grid, grid_strength=strength, meter=meter, bpm=100, swing=0.3)
    engine.say(TEXT)
    while "three" not in words(heard):
        clock.advance(0.05)
    engine.set(freeze=1)
    clock.advance(30)
    firsts, lasts = starts(heard, "three")[strength < 1 :], starts(heard, "five")[strength < 1 :]
    [bars] = {round((later - earlier) / 0.6 / meter, 2) for earlier, later in pairwise(firsts)}
    assert bars in (1, 2, 4) and len(firsts) > 2
    assert len({round(last - first, 2) for first, last in zip(firsts, lasts, strict=False)}) == 1


def test_with_launch_bar_it_comes_in_on_bar_lines(engine, clock, heard):
    engine.set(grid=2, launch="bar")
    engine.say(TEXT)
    clock.advance(1.1)
    engine.set(freeze=1)
    clock.advance(7.5)
    assert starts(heard, "three") == [1, 2, 4, 6, 8]


def test_the_loop_stays_one_bar_long_while_the_tempo_glides(engine, clock, heard):
    engine.set(grid=2, freeze=1, launch="bar")
    engine.say("One two")
    engine.send("main", "bpm", 170, 8)
    places = []
    heard.handle = lambda event: (
        isinstance(event, events.PhraseEvent) and places.append(engine.beat.position(event.time))
    )
    clock.advance(12)
    assert places == pytest.approx([4 * bar for bar in range(len(places))], abs=0.01) and len(places) > 6


def test_the_forecast_is_the_loop(engine, clock, heard):
    engine.set(grid=2, freeze=1)
    engine.say(TEXT)
    clock.advance(2.3)
    forecast = heard.of(events.PlannedEvent)[-1].syllables
    clock.advance(4)
    assert [(it.start, it.text) for it in forecast] == heard.said[4:8]


def test_a_text_waits_for_the_thaw_but_interrupt_and_stop_end_the_freeze(engine, clock, heard):
    engine.set(freeze=1)
    engine.say("One")
    clock.advance(1)
    engine.say("Two")
    clock.advance(1)
    engine.send("main", "interrupt", "Three, four")
    clock.advance(1)
    assert engine.state()["main"]["freeze"] == (0,)
    engine.send("*", "freeze", 1)
    clock.advance(1)
    engine.send("main", "panic")
    clock.advance(5)
    assert words(heard) == "One One One Three four four"
    assert engine.settings("main").freeze == engine.settings("later").freeze == 0


def test_a_phrase_that_was_cut_short_is_repeated_as_it_was_heard(engine, clock, heard):
    engine.say("One two three four")
    clock.advance(0.3)
    engine.send("main", "stop")
    engine.set(freeze=1)
    clock.advance(1)
    assert heard.said[2:] == [(0.3, "One"), (0.55, "two"), (1.1, "One")]
    assert heard.of(events.PhraseEvent)[-1].text == "One two"


def test_a_frozen_phrase_can_be_tapped(engine, clock, heard):
    engine.say("One two")
    clock.advance(5)
    engine.set(mode="tap", freeze=1)
    for _ in range(3):
        clock.advance(1)
        engine.send("main", "tap")
    assert heard.said[2:] == [(6, "One"), (7, "two"), (8, "One")]


def speak(ear, clock, *pitches, ends=True):
    for place, pitch in enumerate(pitches, 1):
        last = ends and place == len(pitches)
        ear.onset(pitch, 0.5)
        clock.advance(0.2 + 0.3 * last)
        boundary = "major" if last else "none"
        ear.syllable(
            Syllable("", "", (0, 0), 0, False, boundary, 0, 0.2, 0.3 * last, pitch, (pitch,) * 5, 0.5)
        )


def riff(heard):
    return [(round(e.time, 3), e.syllable.pitch) for e in heard.of(events.SyllableEvent) if not e.heard]


def test_a_visitors_phrase_becomes_a_riff_and_the_visitor_is_heard_again_after(engine, clock, heard):
    ear = engine.listener("mic")
    speak(ear, clock, 40, 41)
    speak(ear, clock, 50.4, ends=False)
    engine.set("mic", freeze=1)
    speak(ear, clock, 55.2)
    speak(ear, clock, 70, 71, ends=False)
    engine.set("mic", chord="C E G")
    clock.advance(0.6)
    engine.set("mic", freeze=0)
    clock.advance(5)
    speak(ear, clock, 72)
    assert riff(heard) == [(1.4, 50.4), (1.6, 55.2), (2.1, 52), (2.3, 55)]
    assert [event.pitch for event in heard.of(events.OnsetEvent)] == [40, 41, 50.4, 55.2, 72]
    assert len(heard.of(events.ReleaseEvent)) == 9


def test_a_visitor_who_is_cut_off_in_mid_phrase_is_frozen_all_the_same(engine, clock, heard):
    ear = engine.listener("mic")
    engine.set("mic", freeze=1, grid=4)
    speak(ear, clock, 50, 52, ends=False)
    clock.advance(4)
    assert [time for time, pitch in riff(heard) if pitch == 50] == [1, 3]
