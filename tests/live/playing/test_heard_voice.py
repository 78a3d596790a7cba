from melos_live.live import events
from melos_live.score import Syllable

HEARD = Syllable("", "", (0, 0), 0, False, "none", 0.0, 0.2, 0.0, 60.8, (60.8,) * 5, 0.5)


def speak(ear, clock):
    ear.onset(60.8, 0.5)
    for pitch in (61.1, 61.6):
        clock.advance(0.1)
        ear.pitch(pitch)
    ear.syllable(HEARD)
    clock.advance(1)


def test_a_living_voice_goes_through_the_scale_and_holds_its_note(engine, clock, heard):
    engine.set("mic", scale="C major")
    speak(engine.listener("mic"), clock)
    assert [event.pitch for event in heard.of(events.OnsetEvent, events.PitchEvent)] == [60, 60, 62]
    assert heard.pitches == [60] and heard.of(events.SyllableEvent)[0].heard
    assert heard.of(events.ReleaseEvent) == [events.ReleaseEvent("mic", 0.2)]


def test_a_grid_holds_a_syllable_back_to_the_next_step(engine, clock, heard):
    engine.set("mic", grid=2)
    clock.advance(0.1)
    speak(engine.listener("mic"), clock)
    kinds = events.OnsetEvent, events.PitchEvent, events.ReleaseEvent
    assert [round(at, 3) for at, event in heard.arrivals if isinstance(event, kinds)] == [
        0.25,
        0.35,
        0.45,
        0.45,
    ]


def test_key_and_range_move_a_living_voice(engine, heard):
    engine.set("mic", key=48, range=2)
    ear = engine.listener("mic")
    ear.speaker(60, 2, 4)
    ear.pitch(61)
    assert heard.of(events.PitchEvent)[0].pitch == 50


def test_pause_mutes_it_and_ends_its_note(engine, clock, heard):
    ear = engine.listener("mic")
    ear.onset(60, 0.5)
    engine.send("mic", "pause")
    speak(ear, clock)
    assert len(heard.of(events.OnsetEvent)) == len(heard.of(events.ReleaseEvent)) == 1
    engine.send("mic", "resume")
    speak(ear, clock)
    assert len(heard.of(events.OnsetEvent)) == 2


def test_a_text_voice_follows_the_speaker(engine, clock, heard):
    engine.set(follow="mic")
    engine.listener("mic").speaker(key=45, range=4, rate=2)
    engine.say("One")
    clock.advance(5)
    engine.set(follow="off")
    engine.say("Two")
    clock.advance(5)
    assert [(s.duration, s.contour[0], s.pitch) for s in heard.syllables] == [(0.5, 43, 45), (0.25, 59, 60)]
    assert heard.of(events.SpeakerEvent) == [events.SpeakerEvent("mic", 0, 45, 4, 2)]
