import random

import pytest

from melos_live.live import events


def test_a_voice_alone_starts_at_once_and_another_joins_its_beat(engine, clock, heard):
    engine.set("*", grid=2, bpm=100)
    clock.advance(0.1)
    engine.say("One two three")
    clock.advance(0.1)
    engine.say("Four", "alto")
    clock.advance(5)
    assert sorted(heard.said) == [(0.1, "One"), (0.4, "two"), (0.7, "Four"), (0.7, "three")]


def test_ticks_are_sent_and_follow_the_tempo(engine, clock, heard):
    engine.set(bpm=125)
    engine.send_ticks()
    clock.advance(0.05)
    engine.set("alto", bpm=62.5)
    clock.advance(0.1)
    ticks = [(event.count, round(event.time, 3)) for event in heard.of(events.TickEvent)]
    assert ticks == [(0, 0), (1, 0.02), (2, 0.04), (3, 0.06), (4, 0.11), (5, 0.15)][: len(ticks)]
    assert len(ticks) >= 5


def test_a_stall_skips_whole_beats_of_ticks(engine, clock, heard):
    engine.set(bpm=125)
    engine.send_ticks()
    clock.advance(0.01)
    clock.stall(4.6)
    clock.advance(0.26)
    assert [round(event.time, 3) for event in heard.of(events.TickEvent)] == [0, 0.02, 4.84, 4.86]


def test_syllables_land_on_an_outside_clock_despite_its_jitter(engine, clock, heard):
    engine.set(grid=2)
    chance = random.Random(1)
    clock.advance(0.123)
    engine.beat.start()
    for count in range(24 * 10):
        engine.beat.tick(clock.now() + chance.uniform(-0.002, 0.002))
        if count == 60:
            engine.say("One two three four")
        clock.advance(0.025)
    assert [time - 0.123 for time, _ in heard.said] == pytest.approx([1.8, 2.1, 2.4, 2.7], abs=0.002)
    assert engine.settings().bpm == pytest.approx(100, abs=0.4)


def test_bpm_rules_again_once_the_outside_clock_stops(engine, clock):
    for _ in range(48):
        engine.beat.tick()
        clock.advance(0.025)
    engine.set(bpm=60)
    assert engine.beat.bpm == pytest.approx(100)
    clock.advance(1)
    engine.set(bpm=60)
    assert engine.beat.bpm == 60
