import json

import pytest

from melos_live.live import events
from melos_live.ports.resume import ResumeFile
from melos_live.ports.scene_file.tables import table_of
from tests.support.engines import virtual_engine
from tests.support.visitors import SENTENCE, notes_of, speak, take_turn

LONG = "one two three four five six " * 12


def words(heard):
    return " ".join(it.text for it in heard.of(events.WordEvent))


def turns(heard):
    return heard.of(events.TurnEvent)


def test_an_echo_for_all_voices_comes_once_and_under_the_voices_controls(engine, heard):
    engine.listener("mic")
    engine.send("*", "answer", "echo")
    engine.set(transpose=12)
    take_turn(engine)
    assert [it.pitch for it in notes_of(heard)] == [it + 12 for it in SENTENCE]
    assert notes_of(heard)[0].start == pytest.approx(turns(heard)[0].time)
    assert not notes_of(heard, "mic")
    # Or the loudspeakers would repeat each syllable into the microphone.
    assert {it.sound for it in heard.of(events.SyllableEvent, events.OnsetEvent) if it.voice == "mic"} == {
        "off"
    }


def test_the_listening_voice_answers_if_it_is_asked_itself(engine, heard):
    engine.listener("mic")
    engine.set("mic", answer="echo")
    take_turn(engine)
    assert (len(notes_of(heard, "mic")), notes_of(heard)) == (4, [])


def test_a_sung_echo_does_not_wait_for_a_bar(engine, heard, clock):
    engine.set(answer="echo", song=1)
    engine.listener("mic").turns.loudspeakers = None
    for pitches, wait in (SENTENCE, 8.3), (SENTENCE * 6, 1.1), (SENTENCE, 8.7):
        heard.arrivals.clear()
        take_turn(engine, pitches, wait)
        notes = [it for it in notes_of(heard) if it.start >= turns(heard)[0].time]
        assert all(it.sung and it.source for it in notes)
        assert notes[0].start - turns(heard)[0].time < 0.05


@pytest.mark.parametrize("length", [40, 11])  # The second ends in the last note's pause.
def test_a_new_answer_breaks_off_the_last(engine, heard, length):
    engine.listener("mic").turns.loudspeakers = None
    engine.set(answer="echo")
    take_turn(engine, (50,) * length, wait=1.5)
    take_turn(engine, (60, 60, 60))
    assert notes_of(heard)[-3].start == pytest.approx(turns(heard)[1].time)
    assert [it.pitch for it in notes_of(heard)[-4:]] == [50, 60, 60, 60]
    assert len(heard.done) == 1


def test_words_are_only_ever_text(engine, heard):
    engine.set(answer="words")
    take_turn(engine, words="{anger} *stop* / now")
    marked = notes_of(heard)
    heard.arrivals.clear()
    take_turn(engine, words="anger stop now")
    assert words(heard) == "anger stop now"
    assert [(it.text, it.accent, it.boundary, it.pitch) for it in marked] == [
        (it.text, it.accent, it.boundary, it.pitch) for it in notes_of(heard)
    ]


def test_a_text_waits_for_visitors_takes_their_melody_and_goes_round(engine, heard, clock):
    engine.set(answer="text", verse=True)
    engine.say("The night is long\nand dark as wine. We wait here still.")
    clock.advance(10)
    assert not (notes_of(heard) or engine.busy)
    for line in ["The night is long", "and dark as wine", "We wait here still", "The night is long"]:
        heard.arrivals.clear()
        take_turn(engine)
        assert words(heard) == line
        assert [it.pitch for it in notes_of(heard)] == pytest.approx(SENTENCE)


def test_a_text_under_way_stops_to_wait(engine, heard, clock):
    engine.say("One two. Three four. Five six.")
    clock.advance(1.1)
    engine.set(answer="text")
    clock.advance(5)
    heard.arrivals.clear()
    take_turn(engine)
    assert words(heard) == "Three four"


def test_memory_brings_back_an_earlier_visitor(engine, heard):
    engine.set(answer="memory")
    take_turn(engine, (50, 50, 50), wait=60)
    assert not notes_of(heard)
    for _ in range(5):
        take_turn(engine, (60, 60, 60))
    assert [it.pitch for it in notes_of(heard)] == [50] * 15


def test_an_answer_comes_between_two_readings_of_a_loop(engine, heard, clock):
    engine.listener("mic").turns.loudspeakers = None
    engine.set(answer="words", loop=True)
    engine.say("tick tock")
    take_turn(engine, words="hello")
    assert words(heard).count("hello") == 1
    assert "tock hello tick" in words(heard)


@pytest.mark.parametrize("delay", [0.05, 0.4])
def test_it_does_not_answer_its_own_loudspeakers(engine, heard, clock, delay):
    engine.set(answer="echo")
    speak(engine)
    while not notes_of(heard):
        clock.advance(0.01)
    clock.advance(delay)
    take_turn(engine, (62, 49, 53, 60))  # However badly it is heard.
    assert len(turns(heard)) == 1
    assert len(heard.of(events.OnsetEvent)) == 4
    take_turn(engine)
    assert len(turns(heard)) == 2


@pytest.mark.parametrize(("pitches", "count"), [(SENTENCE, 1), ((60, 60, 48, 60), 0)])
def test_a_visitor_is_heard_over_a_voice_that_the_microphone_does_not_reach(
    engine, heard, clock, pitches, count
):
    engine.listener("mic")
    engine.say(LONG, "wall")
    clock.advance(15)
    take_turn(engine, pitches)
    assert len(turns(heard)) == count


def test_a_voice_that_the_microphone_hears_never_counts_as_out_of_reach(engine, heard):
    engine.listener("mic")
    engine.say(LONG, "wall")
    for _ in range(7):
        take_turn(engine, wait=2)
    assert engine.busy and not turns(heard)


@pytest.mark.parametrize("answer", ["echo", "words", "text", "memory", "off"])
async def test_neither_a_scene_nor_the_saved_state_holds_a_visitor(tmp_path, answer):
    async with virtual_engine(answer=answer, lang="en") as (engine, _):
        file = ResumeFile(engine, tmp_path / "state.json", "")
        engine.say("Come in. Sit down.")
        file.take_up()
        engine.clock.advance(5)
        for _ in range(2):
            take_turn(engine, (55.125,) * 3, words="my secret")
        if answer == "off":
            engine.send("main", "clip", "mic:1")
        engine.clock.advance(3)
        engine.set(freeze=1)
        engine.clock.advance(3)
        assert engine.busy
        engine.send("main", "store", "now")
        await file.save(1.0)
        written = json.dumps(table_of(engine.stored_scenes.by_name["now"])) + file._path.read_text()
    assert "Come in" in written
    assert not any(it in written for it in ("secret", "55.125", "frozen", "mic:1"))


async def test_a_text_that_waits_is_resumed_at_its_line(tmp_path):
    for expected in ("Come in", "Sit down"):
        async with virtual_engine(answer="text", lang="en") as (engine, heard):
            file = ResumeFile(engine, tmp_path / "state.json", "")
            engine.say("Come in. Sit down. Stay.")
            file.take_up()
            take_turn(engine)
            await file.save(1.0)
            assert (words(heard), heard.errors) == (expected, [])
