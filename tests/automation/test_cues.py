from datetime import datetime, timedelta

import pytest

from melos_live.automation.cue_table import parse_cues
from melos_live.automation.cues import Cues
from melos_live.automation.times_of_day import DayWatch, parse_time_of_day
from melos_live.errors import InputError
from melos_live.formats.show.values import CueRow
from melos_live.live import events
from melos_live.ports.addresses import EVENTS
from tests.live.fakes import STYLES, Recorder

MONDAY = datetime(2026, 3, 23)


def parsed(*rows):
    return parse_cues([CueRow(when, tuple(do)) for when, *do in rows], EVENTS, STYLES, ["bell"])


def start(engine, *rows, **options):
    cues = Cues(engine, parsed(*rows), **options)
    cues.start()
    return cues


def test_delays_and_outputs_make_a_piece(engine, clock, heard):
    cues = start(
        engine,
        ("after 2", "alto/key 70", "alto/say Two"),
        ("alto/done", "say Three"),
        ("every 5", "say Four"),
    )
    engine.say("One")
    assert cues.pending
    clock.advance(11)
    assert heard.said == [(0, "One"), (2, "Two"), (2.75, "Three"), (5, "Four"), (10, "Four")]
    assert heard.pitches[1] == 70 and not cues.pending


def test_a_bar_follows_the_tempo_and_a_late_entry_leaves_the_bars_alone(engine, clock, heard):
    engine.set(grid=2)
    start(engine, ("bar 2", "bpm 60"), ("bar 3", "say Two"), ("bar 4", "key 70", "say Three"))
    engine.say("One")
    clock.advance(20)
    assert (heard.said, heard.pitches) == ([(0, "One"), (6, "Two"), (10, "Three")], [60, 60, 70])


def test_a_control_on_a_bar_acts_on_its_first_note(engine, clock, heard):
    engine.set(grid=2)
    start(engine, ("bar 2", "key 70"))
    engine.say("la la la la la la")
    engine.say("la la")
    clock.advance(5)
    assert [it.pitch for it in heard.syllables if it.start > 1.999] == [70, 70] and heard.pitches[5] == 60


def test_silence_comes_once_after_each_visitor(engine, clock, heard):
    start(engine, ("silence 10", "say Hi"))
    ear = engine.listener("mic")
    for wait in (6, 30):
        clock.advance(wait)
        ear.onset(60, 0.5)
        ear.silence()
    clock.advance(30)
    assert heard.said == [(16, "Hi"), (46, "Hi")]


def test_rounds_that_a_sleeping_computer_missed_are_not_made_up(engine, clock, heard):
    start(engine, ("every 2", "say Tick"))
    clock.stall(21)
    clock.advance(2)
    assert [time for time, _ in heard.said] == [21, 22]


@pytest.mark.parametrize("ahead", [0, 0.2])
@pytest.mark.parametrize(
    "rows",
    [
        [("main/done", "alto/say ?"), ("alto/done", "say ?")],
        [("error", "pick 3")],
        [("main/syllable", "interrupt Again")],
        [("main/paused", "resume", "pause"), ("after 0", "pause")],
    ],
)
def test_cues_that_set_each_other_off_are_stopped_and_reported(engine, clock, rows, ahead):
    heard = Recorder(engine, ahead)
    if rows[0][0] == "main/syllable" and ahead:
        rows = [("main/phrase", "interrupt Again")]
    start(engine, *rows)
    engine.say("One")
    engine.send("main", "pick", 3)
    clock.advance(30)
    before = len(heard.arrivals)
    clock.advance(20)
    assert sum("keeps being set off" in error for error in heard.errors) == 1
    assert len(heard.arrivals) == before


def test_a_cue_on_each_quick_syllable_is_no_chain(engine, clock, heard):
    engine.set(tempo=10)
    start(engine, ("main/syllable", "ping"))
    engine.say("la la la la la " * 20)
    clock.advance(10)
    assert len(heard.of(events.PongEvent)) == 100 and not heard.errors


def test_opening_hours_are_kept_from_a_start_in_mid_day(engine, clock, heard):
    rows = ("at 10:00 tue-sun", "say Up"), ("at 18:00", "say Shut")
    start(engine, *rows, wall_clock=lambda: MONDAY + timedelta(hours=-8, seconds=clock.now() * 60))
    clock.advance(60 * 45)
    assert heard.said == [(0, "Up"), (120, "Shut"), (1560, "Shut"), (2520, "Up")]


@pytest.mark.parametrize(
    ("times", "looks", "due"),
    [
        (["2:30"], ["1:59:59", "3:00:00", "3:00:01"], [[0], []]),
        (["2:30"], ["2:29:59", "2:30:00", "2:59:59", "2:00:00", "2:30:00", "3:00:00"], [[0], [], [], [], []]),
        (["10:00", "12:00", "18:00"], ["9:00:00", "13:00:00"], [[1]]),
        (["10:00", "18:00"], ["19:00:00", "11:00:00", "18:00:00"], [[0], [1]]),
        (["10:00", "18:00"], ["17:00:00", "11:00:00", "18:00:00"], [[], [1]]),
        (["10:00", "10:00", "10:00:01"], ["9:59:59", "10:00:02"], [[0, 1, 2]]),
    ],
)
def test_times_of_day_survive_a_clock_that_jumps(times, looks, due):
    watch = DayWatch([*map(parse_time_of_day, times)])
    moments = [datetime.combine(MONDAY, parse_time_of_day(look).time) for look in looks]
    assert [watch.due(moment) for moment in moments][1:] == due


def test_a_resumed_show_repeats_nothing_that_has_passed(engine, clock, heard):
    rows = (
        ("after 5", "say A"),
        ("after 11", "say B"),
        ("bar 2", "say C"),
        ("bar 8", "say D"),
        ("at 9:00", "say E"),
    )
    noon = MONDAY + timedelta(hours=12)
    Cues(engine, parsed(*rows), lambda: noon).start(10, noon - timedelta(minutes=1))
    clock.advance(9)
    assert heard.said == [(1, "B"), (4, "D")]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("main/dnoe", "stop"), r"cues\[2\].when: .*nearest is 'done'"),
        (("soon", "stop"), r"cues\[2\].when: 'soon' is no moment"),
        (("at 25:00", "stop"), "24-hour"),
        (("at 10:00 tus", "stop"), "'tus' is no day"),
        (("every 0", "stop"), "out of range"),
        (("after", "stop"), "needs a number"),
        (("after 1", "main/tmepo 2"), r"cues\[2\].do: .*nearest is 'tempo'"),
        (("after 1", "tempo 99"), "tempo: 99 is out of range"),
        (("after 1", "say"), "empty"),
        (("after 1", "clip bel"), "nearest is 'bell'"),
        (("after 1",), "empty"),
    ],
)
def test_a_mistake_is_named_with_its_key(row, message):
    with pytest.raises(InputError, match=message):
        parsed(("after 0", "clip mic:1"), row)
