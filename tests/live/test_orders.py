"""A sound that makes each phrase whole, and takes its time."""

import random
from itertools import pairwise

import pytest

from melos_live.live import events

TEXT = "One two three, four five six, one two three, four five six."


class SlowSound:
    def __init__(self, engine, seconds):
        self.orders, self._clock, self._seconds = [], engine.clock, seconds
        engine.set(sound="natural")
        engine.render_with(self)

    def __call__(self, voice, notes, language, timbre, made):
        self.orders.append((self._clock.now() + self._seconds, notes, timbre))
        self._clock.call_at(self.orders[-1][0], made)

    def has_made(self, note):
        def sound(it):
            return it.span, it.pitch, it.duration, it.contour

        return any(
            when <= note.start + 1e-9 and sound(note) in map(sound, notes) for when, notes, _ in self.orders
        )


def phrase_starts(heard):
    return [round(event.time, 3) for event in heard.of(events.PhraseEvent)]


def test_a_quick_sound_delays_only_the_first_phrase(engine, clock, heard):
    sound = SlowSound(engine, 0.6)
    engine.set(timbre="af_sky")
    engine.say(TEXT)
    clock.advance(20)
    assert phrase_starts(heard) == [0.6, 1.85, 3.1, 4.35]
    assert [timbre for *_, timbre in sound.orders] == ["af_sky"] * 4 and not heard.errors


@pytest.mark.parametrize("other", ["synth", "speech", "off"])
def test_a_voice_with_another_sound_orders_nothing_and_does_not_wait(engine, clock, heard, other):
    sound = SlowSound(engine, 0.6)
    engine.set(sound=other)
    engine.say(TEXT)
    clock.advance(20)
    assert phrase_starts(heard) == [0, 1.25, 2.5, 3.75] and not sound.orders


def test_a_voice_stops_waiting_when_it_is_given_another_sound(engine, clock, heard):
    SlowSound(engine, 100)
    engine.say(TEXT)
    clock.advance(1)
    engine.set(sound="synth")
    clock.advance(20)
    assert len(heard.syllables) == 12 and phrase_starts(heard)[0] < 1.3


def test_a_slow_one_lengthens_the_pauses_says_so_once_and_breaks_no_phrase(engine, clock, heard):
    SlowSound(engine, 2)
    engine.say(TEXT)
    clock.advance(20)
    assert phrase_starts(heard) == [2, 4, 6, 8]
    assert all(two.start == pytest.approx(one.end) for one, two in pairwise(heard.syllables) if not one.pause)
    assert len(heard.errors) == 1 and "a pause grew" in heard.errors[0]


@pytest.mark.parametrize("control", [{"key": 48}, {"chord": "Db"}])
def test_a_control_acts_from_the_next_phrase(engine, clock, heard, control):
    SlowSound(engine, 0.3)
    engine.say(TEXT)
    clock.advance(0.7)
    engine.set(**control)
    clock.advance(20)
    assert heard.pitches == [60] * 3 + [control.get("key", 61)] * 9


def test_a_control_that_never_rests_holds_nothing_up(engine, clock, heard):
    SlowSound(engine, 0.6)
    engine.set(key=50)
    engine.say(TEXT)
    engine.send("main", "key", 70, 10)
    clock.advance(20)
    assert phrase_starts(heard) == [0.6, 1.85, 3.1, 4.35] and heard.pitches[-1] > 54


def test_a_late_phrase_waits_for_the_next_beat(engine, clock, heard):
    SlowSound(engine, 1.9)
    engine.set(grid=4, bpm=120)
    engine.say(TEXT)
    clock.advance(20)
    beats = [(start - phrase_starts(heard)[0]) / 0.5 for start in phrase_starts(heard)]
    assert len(beats) == 4 and beats == pytest.approx([round(beat) for beat in beats])


def test_a_stream_is_made_in_whole_phrases(engine, clock, heard):
    sound = SlowSound(engine, 0.3)
    for word in ["One", "two", "three,", "four", "five"]:
        engine.send("main", "feed", word)
        clock.advance(0.8)
    clock.advance(9)
    assert [len(notes) for _, notes, _ in sound.orders] == [3, 2] and len(heard.syllables) == 5 and heard.done


@pytest.mark.parametrize("seed", range(25))
def test_whatever_is_done_only_what_was_made_is_played_and_every_word_is(engine, clock, heard, seed):
    chance = random.Random(seed)
    sound = SlowSound(engine, chance.choice([0.05, 0.5, 2]))
    moves = [
        ("key", 50), ("key", 70, 3), ("tempo", 2), ("tempo", 0.7), ("grid", 4), ("grid", "off"), ("bpm", 90),
        ("scale", "blues"), ("pause",), ("resume",), ("resume",), ("freeze", 1), ("freeze", 2), ("freeze", 0),
        ("mode", "tap"), ("mode", "auto"), ("tap",), ("level", 0.5),
    ]  # fmt: skip
    words = f"{TEXT} {TEXT}".split()
    fragments = [word + " " for word in words] if seed % 2 else [" ".join(words)]
    for step in range(40):
        for fragment in fragments[step : step + 1]:
            engine.send("main", "feed" if seed % 2 else "say", fragment)
        engine.send("main", *chance.choice(moves))
        clock.advance(chance.choice([0, 0.1, 0.3, 1]))
    for message in [("freeze", 0), ("mode", "auto"), ("resume",), ("flush",)]:
        engine.send("main", *message)
    clock.advance(200)
    assert all(map(sound.has_made, heard.syllables))
    assert len({syllable.span for syllable in heard.syllables}) == len(words)
    assert len(heard.of(events.ReleaseEvent)) == len(heard.syllables) and heard.done[-1] > heard.said[-1][0]


@pytest.mark.parametrize("controls", [{"song": 1}, {"grid": 2}])
def test_an_ordered_phrase_follows_the_chords_of_its_own_bars(engine, clock, heard, controls):
    SlowSound(engine, 0.3)
    engine.set(chords="C F# D Ab Bb", **controls)
    engine.say(TEXT * 2)
    clock.advance(60)
    strong = [it for it in heard.syllables if round(engine.beat.position(it.start), 3) % 2 == 0]
    chords = [engine.settings().progression.at(engine.beat.position(it.start) / 4) for it in strong]
    assert len(strong) > 5
    assert all(round(it.pitch) % 12 in chord.classes for it, chord in zip(strong, chords, strict=True))
