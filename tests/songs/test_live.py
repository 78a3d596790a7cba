"""`song` works as the engine plays: on texts, streams, frozen phrases and plans."""

from dataclasses import replace

import numpy as np
import pytest

from melos_live.live.engine import Engine
from melos_live.live.events import HarmonyEvent
from melos_live.ports.scene_file.song import song_table, with_song
from tests.live.fakes import Recorder
from tests.songs.poems import SECOND, STANZA, pitches, sung

POEM = f"{STANZA}\n\n{SECOND}"


def places(engine, syllables):
    return [round(engine.beat.position(it.start), 3) % 4 for it in syllables]


def gaps(syllables):
    return np.diff([it.start for it in syllables]).round(4).tolist()


@pytest.mark.parametrize("controls", [{}, {"chords": "Dm Bb F A7"}, {"meter": "6/8", "swing": 0.5}])
def test_it_sings_at_once_what_a_file_holds(engine, clock, controls):
    heard = Recorder(engine)
    engine.set(song=1, **controls)
    clock.advance(3.3)
    engine.say(POEM)
    clock.advance(90)
    planned = sung(POEM, **controls).syllables
    assert heard.syllables[0].start == pytest.approx(3.3, abs=0.01)
    assert (pitches(heard.syllables), gaps(heard.syllables)) == (pitches(planned), gaps(planned))


def test_a_second_voice_waits_for_its_pickup(engine, clock):
    engine.set(song=1)
    engine.set("alto", song=1, chords="C F G C")
    engine.say(POEM)
    clock.advance(4.8)
    heard = Recorder(engine)
    engine.say(STANZA, "alto")
    clock.advance(40)
    alto = [
        event.syllable for _, event in heard.arrivals if event.voice == "alto" and hasattr(event, "syllable")
    ]
    assert places(engine, alto)[:2] == [3, 0]
    assert np.mean([it.pitch == it.sung.note for it in alto]) > 0.9  # It knew which chords were coming.


def test_moving_it_acts_by_the_next_phrase(engine, clock):
    heard = Recorder(engine)
    engine.say(POEM)
    clock.advance(0.5)
    engine.set(song=1)
    clock.advance(12)
    count = len(heard.syllables)
    engine.set(song=0)
    clock.advance(60)
    notes = heard.syllables
    assert len(notes) == 56
    assert all(it.sung.line.in_bars and it.pitch % 1 == 0 for it in notes[8:count])
    assert not any(it.sung for it in notes[count + 1 :])


def test_a_line_keeps_its_bars_while_other_controls_move(engine, clock):
    heard = Recorder(engine)
    engine.set(song=1, scale="C major")
    engine.say(STANZA)
    for key in range(55, 70):
        clock.advance(0.9)
        engine.set(key=key)
    clock.advance(30)
    assert places(engine, heard.syllables) == [it.sung.place % 4 for it in heard.syllables]
    assert heard.syllables[-1].pitch % 12 == 0


@pytest.mark.parametrize("wait", [0.05, 0.4, 1.5])
def test_a_stream_is_sung_in_bars(engine, clock, wait):
    heard = Recorder(engine)
    engine.set(song=1, patience=5)
    for word in STANZA.split():
        engine.send("main", "feed", word + " ")
        clock.advance(wait)
    engine.send("main", "flush")
    clock.advance(60)
    notes = heard.syllables
    assert (len(notes), heard.errors) == (28, [])
    assert np.mean([place % 2 == 0 for place in places(engine, [it for it in notes if it.accent])]) >= 0.75
    assert notes[-1].pitch % 12 == 0


def test_a_frozen_tune_repeats_exactly_and_can_be_spoken_again(engine, clock):
    heard = Recorder(engine)
    engine.set(song=1)
    engine.say(STANZA)
    clock.advance(5)
    engine.set(freeze=2)
    clock.advance(20)
    notes = heard.syllables
    assert (pitches(notes[14:28]), places(engine, notes[14:28])) == (
        pitches(notes[:14]),
        places(engine, notes[:14]),
    )
    engine.set(key="D4")
    clock.advance(24)
    assert {it % 12 for it in pitches(heard.syllables[-14:])} == {(it + 2) % 12 for it in pitches(notes[:14])}
    engine.set(song=0, key="auto")
    clock.advance(20)
    assert set(pitches(heard.syllables[-14:])) == set(pitches(sung(song=0).syllables[:14]))


def test_frozen_speech_turns_into_song(engine, clock):
    heard = Recorder(engine)
    engine.set(freeze=1)
    engine.say("The fastest train from Chicago.")
    clock.advance(5)
    engine.set(song=1)
    clock.advance(30)
    notes = heard.syllables[-16:]
    assert all(it.sung and it.pitch % 1 == 0 for it in notes)
    assert (pitches(notes[:8]), places(engine, notes[:8])) == (pitches(notes[8:]), places(engine, notes[8:]))


@pytest.mark.parametrize("has_words", [True, False])
def test_a_ready_made_plan_is_sung(engine, clock, has_words):
    plan, heard = sung(song=0, verse=1), Recorder(engine)
    if not has_words:
        plan = replace(
            plan, text="", syllables=tuple(replace(it, text="", span=(0, 0)) for it in plan.syllables)
        )
    engine.set(song=1, compass="soprano", scale="G major")
    engine.perform(plan)
    clock.advance(60)
    notes = heard.syllables
    assert len(notes) == len(plan.syllables)
    assert (notes[-1].pitch, notes[-1].duration >= 1.5) == (67, True)
    assert all(60 <= it.pitch <= 81 for it in notes)
    assert np.mean([place % 2 == 0 for place in places(engine, [it for it in notes if it.accent])]) >= 0.75
    assert [it.sung.line.number for it in notes if not it.sung.index] == list(range(len(plan.phrases)))


def test_the_compass_holds_a_played_key_and_a_living_speaker(engine, clock):
    heard = Recorder(engine)
    engine.set(compass="alto", keys="notes")
    engine.say(STANZA)
    clock.advance(1)
    engine.send("main", "note", 100, 90)
    engine.set("mic", compass="alto")
    ear = engine.listener("mic")
    ear.onset(60, 0.5)
    ear.pitch(100)
    clock.advance(1)
    assert max(event.pitch for _, event in heard.arrivals if hasattr(event, "pitch")) == 74
    assert pitches(heard.syllables) == [74]


def test_a_scene_keeps_a_frozen_line():
    line = sung().phrases[0].syllables
    read = with_song([replace(it, sung=None) for it in line], song_table(line))
    assert [it.sung.line for it in read] == [it.sung.line for it in line]
    assert pitches(it.sung.spoken for it in read) == pitches(it.sung.spoken for it in line)
    with pytest.raises(ValueError):
        with_song(list(line), song_table(line) | {"onsets": [0]})


async def test_the_choices_are_not_taken_for_the_performer_s(clock, planner):
    async with Engine(clock=clock, planner=planner, song=1) as engine:
        assert (engine.state()["main"]["scale"], engine.settings().scale.name) == (("off",), "C major")


def test_a_progression_starts_on_the_first_downbeat(engine, clock):
    heard = Recorder(engine)
    engine.set(song=1, chords="Dm Bb F A7")
    clock.advance(3.3)
    engine.say(STANZA)
    clock.advance(30)
    pickup, downbeat = heard.syllables[:2]
    changes = [(it.time, it.chord.symbol) for it in heard.of(HarmonyEvent)[:2]]
    assert changes == [(pytest.approx(pickup.start), "A7"), (pytest.approx(downbeat.start), "Dm")]
