from dataclasses import replace

import pytest

from melos_live.live import events
from melos_live.live.visitors.turns import MOST_SECONDS, MOST_TURNS
from melos_live.ports.addresses import EVENTS, output_of
from tests.support.visitors import SENTENCE, notes_of, speak, take_turn


def test_a_pause_in_mid_sentence_ends_no_turn(engine, heard, clock):
    speak(engine, (55, 56, 58))
    clock.advance(0.35)
    speak(engine)
    ended = clock.now() - 0.15
    clock.advance(5)
    [turn] = heard.of(EVENTS["turn"])
    assert 0.5 < turn.time - ended < 0.85
    assert (output_of(turn).path(turn), output_of(turn).values(turn)) == ("mic/turn", (pytest.approx(1.9), 7))
    first = engine.clips.plan("mic:1").syllables
    assert first[0].start == 0
    assert first[2].pause == first[2].source.heard.pause == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("pitches", "voiced"), [((60,), 0.12), ((50, 50, 50, 50), 0.0), ((62, 61), 0.08), ((44,) * 5, 0.08)]
)
def test_a_sound_with_little_voice_in_it_is_no_turn(engine, heard, clock, pitches, voiced):
    speak(engine, pitches, voiced)
    clock.advance(5)
    assert not heard.of(events.TurnEvent)


def test_a_knock_after_a_sentence_does_not_lengthen_it(engine, heard, clock):
    speak(engine)
    speak(engine, (70,), voiced=0.0)
    clock.advance(5)
    assert [it.syllables for it in heard.of(events.TurnEvent)] == [4]


def test_one_who_never_pauses_has_turns_and_their_sound_is_bounded(engine, heard):
    speak(engine, SENTENCE * 2600)
    kept = engine.listener("mic").turns.kept
    assert all(20 < it.seconds < 26 for it in heard.of(events.TurnEvent))
    assert MOST_SECONDS - 30 < sum(len(it.tape_seconds) for it in kept) <= MOST_SECONDS


def test_the_last_turns_are_clips(engine, heard, clock):
    for count in range(MOST_TURNS + 5):
        take_turn(engine, (40 + count / 10,) * 3, wait=2)
    assert engine.clips.plan("mic:200").syllables[0].pitch == 40.5
    assert len({engine.clips.plan("mic:any").syllables[0].pitch for _ in range(20)}) > 10
    engine.send("main", "clip", "mic:2")
    clock.advance(3)
    assert [(it.pitch, it.source.tape) for it in notes_of(heard)] == [(pytest.approx(60.3), "microphone")] * 3


@pytest.mark.parametrize("name", ["mic:2", "mic:0", "mic:201", "mic:-1", "mic:²", "mic:", "other:1"])
def test_a_turn_that_is_not_there_is_refused(engine, heard, name):
    take_turn(engine)
    assert not engine.send("main", "clip", name)
    assert name in heard.errors[0]


def test_a_paused_microphone_has_no_turns(engine, heard):
    engine.listener("mic")
    engine.send("mic", "pause")
    take_turn(engine)
    engine.send("mic", "resume")
    take_turn(engine)
    assert len(heard.of(events.TurnEvent)) == 1


def test_a_turn_takes_the_syllables_of_its_words(engine, heard, clock):
    take_turn(engine)
    turns = engine.listener("mic").turns
    turn = turns.kept[-1]
    aligned = [
        replace(it.source.heard, text=text, span=(0, 5), source=it.source)
        for it, text in zip(turn.plan.syllables[1:3], ("hel", "lo"), strict=True)
    ]
    turns.give_words(turn, "hello", "en")
    turns.give_syllables(turn, aligned)
    engine.send("main", "clip", "mic:1")
    clock.advance(3)
    assert [(it.voice, it.text, it.language) for it in heard.of(events.TextEvent)] == [("mic", "hello", "en")]
    assert [(it.text, it.source.heard.start) for it in notes_of(heard)] == [
        (it.text, it.start) for it in aligned
    ]
    assert [it.text for it in heard.of(events.WordEvent)] == ["hello"]
