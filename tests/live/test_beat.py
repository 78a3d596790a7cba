import random

import pytest

from melos_live.live import events
from melos_live.live.beat.ticks import TransportEvent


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
    assert ticks == [(0, 0), (1, 0.02), (2, 0.04), (3, 0.07), (4, 0.11), (5, 0.15)][: len(ticks)]
    assert len(ticks) >= 5


def transport(heard):
    return [(round(it.time, 3), it.running, it.position) for it in heard.of(TransportEvent)]


def run_clock(engine, ticks, period=0.025):
    for _ in range(ticks):
        engine.beat.tick()
        engine.clock.advance(period)


def test_after_a_stall_followers_are_told_the_position_and_get_no_burst(engine, clock, heard):
    engine.set(bpm=125)
    engine.send_ticks()
    clock.advance(0.01)
    clock.stall(4.605)
    clock.advance(0.07)
    assert [round(event.time, 3) for event in heard.of(events.TickEvent)] == [0, 4.62, 4.64, 4.66, 4.68]
    assert transport(heard) == [(0, True, 0), (4.615, False, 0), (4.68, True, 9.75)]


def test_the_transport_goes_on_from_where_it_stopped_or_from_the_top(engine, clock, heard):
    engine.send_ticks()
    for rewind in (False, True):
        clock.advance(1.1)
        engine.beat.stop(rewind=rewind)
        clock.advance(0.9)
        engine.beat.enter(clock.now())
    clock.advance(0.1)
    assert transport(heard) == [(0, True, 0), (1.1, False, 0), (2, True, 2.25), (3.1, False, 0), (4, True, 0)]


@pytest.mark.parametrize("ticks_while_stopped", [0, 31])
@pytest.mark.parametrize(("sixteenths", "position"), [(None, 50 / 24), (37, 9.25)])
def test_continue_takes_up_the_song_position(engine, clock, ticks_while_stopped, sixteenths, position):
    beat, told = engine.beat, []
    beat.on_transport = told.append
    beat.start()
    run_clock(engine, 50)
    beat.midi_clock.pause()
    run_clock(engine, ticks_while_stopped)
    clock.advance(0.213)
    if sixteenths:
        beat.midi_clock.locate(sixteenths)
    beat.midi_clock.resume()
    began = clock.now()
    run_clock(engine, 2)
    assert (beat.position(began), beat.bpm) == pytest.approx((position, 100))
    assert told == [True, False, True]


def test_a_daw_that_was_already_stopped_continues_from_its_position(engine, clock):
    run_clock(engine, 30)
    engine.beat.midi_clock.locate(8)
    run_clock(engine, 7)
    engine.beat.midi_clock.resume()
    began = clock.now()
    run_clock(engine, 1)
    assert engine.beat.position(began) == pytest.approx(2)


def test_a_play_button_without_a_clock_starts_the_transport(engine, clock):
    engine.beat.midi_clock.pause()
    engine.beat.start()
    clock.advance(1)
    assert engine.beat.running and engine.beat.source.name == "internal"


def test_a_change_of_tempo_tells_where_waiting_notes_now_belong(engine, clock):
    moves = []
    engine.beat.on_move = moves.append
    clock.advance(1)
    engine.set(bpm=60)
    assert moves[-1](2.0) == pytest.approx(3.0)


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
