"""A stream is spoken inside its open phrase."""

import random

import pytest

from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from tests.live.fakes import Recorder


def words(heard):
    return " ".join(event.text for event in heard.of(events.WordEvent))


def send(engine, clock, command, fragments, gap):
    for fragment in fragments:
        assert engine.send("main", command, fragment)
        clock.advance(gap)


@pytest.fixture
async def real():
    """With the shipped models."""
    async with Engine(clock=(clock := VirtualClock()), variation=0, seed=0) as engine:
        yield engine, clock, Recorder(engine)


@pytest.mark.parametrize("lag", [0.3, 0.6, 1])
def test_a_word_waits_for_its_lag_and_no_longer(engine, clock, heard, lag):
    engine.set(lag=lag, patience=9)
    send(engine, clock, "feed", ["One", "two", "three"], 0.8)
    clock.advance(3)
    assert heard.said == [(lag, "One"), (round(lag + 0.8, 3), "two"), (round(lag + 1.6, 3), "three")]


def test_a_voice_in_full_flow_does_not_stop_for_a_word_that_has_waited_half_its_lag(engine, clock, heard):
    send(engine, clock, "feed", ["One", "two", "three", "four", "five"], 0.4)
    assert heard.said[:3] == [(1, "One"), (1.25, "two"), (1.5, "three")]


@pytest.mark.parametrize("gap", [0.8, 3])
def test_a_slow_writer_makes_one_phrase_with_every_note_ended(engine, clock, heard, gap):
    send(engine, clock, "feed", ["One", "two", "three", "four."], gap)
    clock.advance(5)
    assert [syllable.boundary for syllable in heard.syllables] == ["none", "none", "none", "major"]
    (phrase,) = heard.of(events.PhraseEvent)
    assert phrase.unfinished and phrase.text.startswith("One")
    assert len(heard.of(events.ReleaseEvent)) == 4 and heard.done[-1] > heard.said[-1][0]


@pytest.mark.parametrize(("gap", "shortest"), [(0.3, 0.5 / 3), (0.001, 0.5)])
def test_pauses_shrink_for_a_writer_who_is_a_little_ahead_but_not_for_a_flood(
    engine, clock, heard, gap, shortest
):
    send(engine, clock, "feed", ["one", "two,"] * 12, gap)
    clock.advance(60)
    assert len(heard.syllables) == 24
    assert min(syllable.pause for syllable in heard.syllables if syllable.pause) == pytest.approx(shortest)


def test_after_a_long_silence_the_words_start_a_new_phrase(engine, clock, heard):
    send(engine, clock, "feed", ["One", "two"], 60)
    assert [phrase.text for phrase in heard.of(events.PhraseEvent)] == ["One", "two"]


@pytest.mark.parametrize("command", ["type", "feed"])
def test_no_patience_is_so_short_that_it_splits_a_word(engine, clock, heard, command):
    engine.set(patience=0.05, lag=0.1)
    send(engine, clock, command, "the ", 0.01)
    send(engine, clock, command, "cat walked 3.50 miles", 0.4)
    clock.advance(9)
    assert words(heard) == "the cat walked 3.50 miles"
    assert len(heard.of(events.PhraseEvent)) <= 2


def test_a_typist_who_has_really_stopped_is_heard_and_loses_nothing(engine, clock, heard):
    send(engine, clock, "type", ["One wa", "lked", " ", "far"], 9)
    assert words(heard) == "One wa lked far"


@pytest.mark.parametrize(
    ("keys", "gap", "said"),
    [
        ("One cat \b\b\b\bdog ", 0.1, "One dog"),
        ("One tw\b\bsix ", 0.1, "One six"),
        (["One two three four. Five six. Seven ", "\b" * 11 + "ten "], 0.1, "One two three four Five ten"),
        (["One two three. ", "\b\b and four"], 0.1, "One two three and four"),
        (["One cat ", "\b\b\b\b", "dog "], 3, "One cat dog"),
        (["\b\b", "One ", "\x7f" * 9], 0.1, ""),
    ],
)
def test_a_backspace_takes_back_what_has_not_sounded(engine, clock, heard, keys, gap, said):
    send(engine, clock, "type", keys, gap)
    clock.advance(9)
    assert words(heard) == said and not heard.errors
    assert not engine._voices.by_name["main"].busy


@pytest.mark.parametrize("seed", range(30))
def test_however_it_is_typed_and_mended_the_final_text_is_what_is_said(engine, clock, heard, seed):
    """The typist mends slips at once, and only ever hesitates between words."""
    chance = random.Random(seed)
    engine.set(lag=chance.choice([0.2, 1, 5]), patience=chance.choice([0.3, 1, 3]))
    text = "One two, three four five. Six and seven and eight and nine or ten or so? Yes.\n\nNo more"
    for key in text:
        if chance.random() < 0.15:
            send(engine, clock, "type", [chance.choice(["x", "zz. Oh "])], 0)
            typed = engine._voices.by_name["main"]._fed[0].buffer.tail
            send(engine, clock, "type", ["\b" * (1 if typed.endswith("x") else 7)], 0)
        send(engine, clock, "type", [key], chance.choice([0, 0.05, 0.25, 0.25, 2.5 * (key == " ")]))
    engine.send("main", "flush")
    clock.advance(60)
    assert words(heard) == " ".join(word.strip(",.?") for word in text.split())
    assert len(heard.of(events.ReleaseEvent)) == len(heard.syllables) and not heard.errors


def test_a_tap_takes_a_word_that_is_still_waiting(engine, clock, heard):
    engine.set(mode="tap", lag=5, patience=9)
    send(engine, clock, "feed", ["One"], 0.1)
    engine.send("main", "tap")
    clock.advance(0.1)
    assert heard.said == [(0.1, "One")]


def test_an_open_phrase_keeps_to_the_grid(engine, clock, heard):
    engine.set(grid=4, bpm=120)
    send(engine, clock, "feed", ["One", "two", "three", "four"], 0.77)
    clock.advance(5)
    steps = [(start - heard.said[0][0]) / 0.125 for start, _ in heard.said]
    assert len(steps) == 4 and steps == pytest.approx([round(step) for step in steps])
    assert {syllable.duration for syllable in heard.syllables} == {0.25}


def test_the_forecast_names_each_word_before_it_sounds(engine, clock, heard):
    send(engine, clock, "feed", ["One", "two", "three"], 0.8)
    clock.advance(3)
    foreseen = set()
    for event in heard.of(events.PlannedEvent, events.WordEvent):
        if isinstance(event, events.PlannedEvent):
            foreseen = set(event.words)
        else:
            assert event.text in foreseen


def test_an_unfinished_phrase_neither_falls_nor_slows_and_a_late_full_stop_still_falls(real):
    engine, clock, heard = real
    text = "The old boats were waiting in the harbour"
    send(engine, clock, "feed", text.split(), 0.4)
    clock.advance(5)
    unfinished = heard.syllables[-1]
    engine.send("main", "stop")
    send(engine, clock, "feed", text.split(), 0.4)
    clock.advance(0.3)
    send(engine, clock, "feed", ".", 5)
    finished = heard.syllables[-1]
    assert (unfinished.boundary, unfinished.pause, finished.boundary) == ("none", 0, "major")
    assert finished.pitch < unfinished.pitch - 1 and finished.duration > 1.15 * unfinished.duration


def test_the_melody_is_carried_on_over_a_wait(real):
    engine, clock, heard = real
    send(engine, clock, "feed", ["The", "old", "boats", "were", "waiting"], 2.5)
    notes = heard.syllables
    assert len(notes) == 6
    assert [note.contour[0] for note in notes[1:]] == pytest.approx(
        [n.contour[-1] for n in notes[:-1]], abs=0.01
    )


@pytest.mark.parametrize(
    ("before", "stream", "languages"),
    [
        ("", "On the table", ["en"]),
        ("", "Silence", ["en"]),
        ("", "Mr. Smith paid 3.50", ["en"]),
        ("", "Je suis là", ["fr"]),
        ("", "Longtemps je dors", ["fr"]),
        ("", "Le chat dort", ["fr"]),
        ("", "Über allen Gipfeln", ["en", "de"]),
        ("It was the best of times.", "On the table", ["en"] * 3),
        ("It was the best of times.", "Silence", ["en"]),
        ("Longtemps, je me suis couché de bonne heure.", "Silence", ["fr"]),
        ("It was the best of times.", "On ne sait jamais pourquoi", ["en", "fr"]),
    ],
)
def test_a_stream_opens_in_the_last_language_until_it_shows_otherwise(
    real, monkeypatch, before, stream, languages
):
    engine, clock, heard = real
    monkeypatch.setattr("locale.getlocale", lambda: (None, None))
    if before:
        engine.say(before)
    clock.advance(9)
    heard.arrivals.clear()
    send(engine, clock, "feed", stream.split(), 1.5)
    clock.advance(5)
    spoken = heard.of(events.SyllableEvent)
    assert words(heard).replace(". ", " ") == stream.replace(". ", " ")
    assert (spoken[0].language, spoken[-1].language) == (languages[0], languages[-1])
