import asyncio

import pytest

from melos_live.live import events
from melos_live.live.limits import MAX_TEXT
from melos_live.live.planning.jobs import LOOK_AHEAD


def words(heard):
    return " ".join(event.text for event in heard.of(events.WordEvent))


def feed(engine, clock, fragments, gap=0.05, command="feed"):
    for fragment in fragments:
        assert engine.send("main", command, *(fragment if isinstance(fragment, tuple) else [fragment]))
        clock.advance(gap)


@pytest.mark.parametrize(
    "fragments",
    [
        ["Hello", "there", ",", "good", "friend"],
        [("Hello", "there", "\\,"), ("good", "friend")],
        ["Hello ", "there, ", "good ", "friend"],
        ["Hel", "lo", " the", "re, go", "od friend"],
        ["Hello th", "ere, good fr", "iend"],
        ["Hello there,", "good friend"],
        list("Hello there, good friend"),
    ],
)
def test_fragments_are_joined_into_the_same_words(engine, clock, heard, fragments):
    feed(engine, clock, fragments)
    engine.send("main", "flush")
    clock.advance(9)
    assert [event.text.replace(" ", "") for event in heard.of(events.PhraseEvent)] == [
        "Hellothere",
        "goodfriend",
    ]
    assert words(heard) == "Hello there good friend"
    assert len(heard.done) == 1


def test_a_web_address_that_comes_in_pieces_stays_whole(engine, clock, heard):
    feed(engine, clock, ["Go [there](https://example.org/a_b?", "x=1) now"])
    clock.advance(9)
    assert words(heard) == "Go there now"


def test_type_never_adds_a_space(engine, clock, heard):
    feed(engine, clock, ["Hel", "lo"], command="type")
    clock.advance(9)
    assert words(heard) == "Hello"


def test_a_typist_may_hesitate_in_mid_word(engine, clock, heard):
    feed(engine, clock, ["Hel", "lo "], gap=1.5, command="type")
    assert words(heard) == "Hello"


def test_blank_fragments_do_not_pile_up(engine, clock, heard):
    feed(engine, clock, ["\n" * MAX_TEXT, "\n" * MAX_TEXT, "One"], gap=2)
    assert words(heard) == "One"


def test_with_a_long_lag_a_phrase_starts_once_the_look_ahead_has_come(engine, clock, heard):
    engine.set(lag=30)
    feed(engine, clock, ["One ", "two, ", *["la "] * (LOOK_AHEAD - 1)], gap=0.9)
    assert not heard.said
    feed(engine, clock, ["la "])
    assert words(heard) == "One"


def test_a_sentence_without_end_is_said_as_it_comes(engine, clock, heard):
    feed(engine, clock, ["la "] * 100, gap=0.4)
    assert len(heard.said) > 85
    engine.send("main", "flush")
    clock.advance(20)
    assert [syllable.span[0] for syllable in heard.syllables] == list(range(0, 300, 3))


def test_a_silent_writer_is_waited_for_no_longer_than_patience(engine, clock, heard):
    engine.set(patience=2, lag=30)
    feed(engine, clock, ["One ", "two"], gap=0.5)
    clock.advance(5)
    feed(engine, clock, [" three"])
    clock.advance(5)
    assert heard.said == [(2.5, "One"), (2.75, "two"), (8, "three")]


def test_a_full_stop_shortens_the_wait_but_an_abbreviation_does_not(engine, clock, heard):
    engine.set(lag=30)
    feed(engine, clock, ["Ask", "Dr."], gap=0.9)
    assert not heard.said
    feed(engine, clock, ["Smith."], gap=5)
    assert heard.said[0] == (2.1, "Ask")


def test_an_open_feed_does_not_block_the_queue(engine, clock, heard):
    feed(engine, clock, ["One"])
    engine.say("Two")
    clock.advance(5)
    assert words(heard) == "One Two"


def test_a_control_moves_a_phrase_of_a_growing_text(engine, clock, heard):
    feed(engine, clock, ["One two three, " + "la " * LOOK_AHEAD], gap=0.1)
    engine.set(key=48)
    clock.advance(0.5)
    assert heard.pitches == [60, 48, 48]


def test_a_fed_text_can_be_looped(engine, clock, heard):
    engine.set(loop=True)
    feed(engine, clock, ["One", "two"], gap=0)
    engine.send("main", "flush")
    clock.advance(1.5)
    assert words(heard) == "One two One two"


def test_stop_drops_what_was_fed(engine, clock, heard):
    feed(engine, clock, ["One", "two"])
    engine.send("main", "stop")
    feed(engine, clock, ["three"])
    clock.advance(5)
    assert words(heard) == "three"


def test_a_feed_that_runs_too_far_ahead_is_refused(engine, heard):
    assert engine.send("main", "feed", "la " * (MAX_TEXT // 3))
    assert not engine.send("main", "feed", "la la la")
    assert "waiting" in heard.errors[0]


async def test_an_endless_stream_starts_at_once_and_is_held_back(engine, clock, heard):
    taken = 0

    async def endless():
        nonlocal taken
        while True:
            taken += 150
            yield "One two three. " * 10

    task = asyncio.create_task(engine.stream(endless()))
    await asyncio.sleep(0)
    clock.advance(0.1)
    task.cancel()
    assert words(heard) == "One" and taken < 10_000
