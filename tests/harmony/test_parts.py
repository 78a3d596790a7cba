"""Parts follow their leader on a virtual clock, with the real planner and the shipped model."""

from dataclasses import replace

import pytest

import melos_live
from melos_live.errors import InputError
from melos_live.formats.models.shipped import load_planner
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.music.harmony.symbols import parse_chord
from melos_live.music.melisma import with_notes
from melos_live.ports.addresses import answer_of, is_output
from melos_live.score import Excerpt
from tests.live.fakes import Recorder

TEXT = "The tide comes in, and the boats begin to lift. Nobody on the quay has noticed. The gulls are asleep."
PARTS = ("alto", "tenor", "bass")


class Stage:
    def __init__(self, engine):
        self.engine, self.heard, self.wait = engine, Recorder(engine), engine.clock.advance
        self.send = engine.send

    def notes(self, voice):
        return [it.syllable for it in self.heard.of(events.SyllableEvent) if it.voice == voice]

    def times(self, voice):
        kinds = (
            events.SyllableEvent,
            events.ReleaseEvent,
            events.WordEvent,
            events.RestEvent,
            events.DoneEvent,
        )
        return [(type(it), round(it.time, 6)) for it in self.heard.of(*kinds) if it.voice == voice]

    @property
    def chords(self):
        return [
            (round(it.time, 3), it.chord and it.chord.symbol) for it in self.heard.of(events.HarmonyEvent)
        ]

    def assert_together(self):
        assert self.notes("main")
        for part in PARTS:
            assert self.times(part) == self.times("main")
            assert [it.text for it in self.notes(part)] == [it.text for it in self.notes("main")]
        for chord in zip(*map(self.notes, ("main", *PARTS)), strict=True):
            pitches = [it.pitch for it in chord]
            assert pitches == sorted(pitches, reverse=True)
        assert not self.heard.errors


@pytest.fixture(scope="module")
def planner():
    return load_planner()


@pytest.fixture
async def solo(planner):
    controls = {"seed": 1, "lang": "en", "scale": "C major", "key": "G4", "grid": 2}
    async with Engine(clock=VirtualClock(), planner=planner, **controls) as engine:
        yield Stage(engine)


@pytest.fixture
def choir(solo):
    for part in PARTS:
        assert solo.send(part, "part", part, "main")
    return solo


@pytest.mark.parametrize(
    "controls",
    [
        {},
        {"song": 1},
        {"scale": "off", "grid": "off"},
        {"chords": "C Am F G7"},
        {"chords": "auto", "song": 1},
    ],
)
def test_parts_sing_the_leaders_words_at_its_onsets(choir, controls):
    choir.engine.set(**controls)
    choir.engine.say(TEXT)
    choir.wait(60)
    choir.assert_together()
    assert choir.notes("main")[0].start == 0


@pytest.mark.parametrize(
    "script",
    [
        [("freeze", 1), 9, ("freeze", 0)],
        [("pause",), 2, ("resume",)],
        [("stop",), 1, ("say", "Again it comes.")],
        [("interrupt", "Something else.")],
        [("loop", 1), 25, ("loop", 0)],
        [("mode", "tap"), *[it for _ in range(9) for it in (("tap",), 0.11)], ("mode", "auto")],
        [("keys", "notes"), 1, ("note", 71, 90), 0.4, ("note", 71, 0), 0.2, ("note", 74, 9), 0.2, ("stop",)],
        [("tempo", 2, 3), ("key", 72, 3), ("bpm", 90), 1, ("scale", "D minor"), ("chord", "D F A")],
        [("loop", 1), ("store", "a"), ("stop",), 1, ("recall", "a"), 5, ("stop",)],
        [("stop",), *[it for word in TEXT.split() for it in (("feed", word + " "), 0.3)], ("flush",)],
        [("panic",)],
    ],
)
def test_parts_follow_whatever_the_leader_does(choir, script):
    choir.engine.say(TEXT)
    for step in [1.3, *script, 60]:
        choir.send("main", *step) if isinstance(step, tuple) else choir.wait(step)
    choir.assert_together()


def test_a_frozen_phrase_keeps_its_parts(choir):
    choir.engine.say(TEXT)
    choir.wait(1)
    choir.send("main", "freeze", 1)
    choir.wait(30)
    sung = {(it.id, it.pitch) for it in choir.notes("tenor")}
    assert len(sung) == len(dict(sung)) < len(choir.notes("tenor")) / 2


@pytest.mark.parametrize("is_one_long_phrase", [False, True])
def test_each_note_of_a_part_was_forecast(choir, is_one_long_phrase):
    if is_one_long_phrase:
        plan = melos_live.plan(" ".join([TEXT] * 4), seed=1)
        syllables = tuple(replace(it, phrase=0, boundary="none") for it in plan.syllables)
        choir.engine.perform(replace(plan, syllables=syllables))
    else:
        choir.engine.set(song=1, chords="C F G C")
        choir.engine.say(TEXT)
    choir.wait(60)
    forecast = {}
    for event in choir.heard.of(events.PlannedEvent, events.SyllableEvent):
        if event.voice == "alto" and isinstance(event, events.PlannedEvent):
            forecast = {it.id: it.pitch for it in event.syllables}
        elif event.voice == "alto":
            assert forecast[event.syllable.id] == event.syllable.pitch


def test_a_part_keeps_the_audio_and_the_melisma(choir):
    plan = melos_live.plan("Oh, sing.", seed=1)
    first, last = (replace(it, source=Excerpt("tape.wav", it)) for it in plan.syllables)
    first = with_notes(replace(first, duration=1.0), [(0, 67), (0.5, 74)])
    choir.send("high", "part", "double", "main")
    choir.engine.set("high", transpose=12)
    choir.engine.perform(replace(plan, syllables=(first, replace(last, start=2.0))))
    choir.wait(9)
    assert [it.source for it in choir.notes("bass")] == [first.source, last.source]
    led = choir.notes("main")[0]
    assert [it.pitch - 12 for it in choir.notes("high")[0].notes] == [it.pitch for it in led.notes] != []


def test_a_part_obeys_its_own_controls(choir):
    choir.engine.set("alto", compass="E4 A4", level=0.5, sound="bell")
    choir.engine.set("low", part="double bass", transpose=-12)
    choir.engine.say(TEXT)
    choir.wait(60)
    assert all(64 <= it.pitch <= 69 for it in choir.notes("alto"))
    assert {(it.gain, it.sound) for it in choir.heard.of(events.SyllableEvent) if it.voice == "alto"} == {
        (0.5, "bell")
    }
    assert [it.pitch + 12 for it in choir.notes("low")] == [it.pitch for it in choir.notes("bass")]


def test_what_is_set_for_all_voices_counts_once(choir):
    choir.engine.set("*", transpose=2, compass="soprano")
    choir.engine.say(TEXT, "*")
    choir.wait(60)
    choir.assert_together()


@pytest.mark.parametrize("command", [("stop",), ("pause",), ("part", "off"), ("remove",)])
def test_a_part_can_drop_out_alone(choir, command):
    choir.engine.say(TEXT)
    choir.wait(1.1)
    choir.send("alto", *command)
    choir.wait(60)
    assert len(choir.notes("alto")) < 6 < len(choir.notes("tenor")) == len(choir.notes("main"))
    assert sum(kind is events.ReleaseEvent for kind, _ in choir.times("alto")) == len(choir.notes("alto"))


def test_a_part_joins_in_mid_phrase(solo):
    solo.engine.say(TEXT)
    solo.wait(1.1)
    solo.send("alto", "part", "alto")
    solo.wait(60)
    assert [it.start for it in solo.notes("alto")] == [
        it.start for it in solo.notes("main") if it.start > 1.1
    ]


def test_parts_go_with_a_living_speaker(choir):
    choir.engine.set("alto", part="alto mic")
    listener = choir.engine.listener("mic")
    choir.engine.set("mic", key="auto", grid="off")
    listener.onset(67.0, 0.5)
    choir.wait(0.2)
    listener.silence()
    own = [it for it in choir.heard.of(events.OnsetEvent, events.ReleaseEvent) if it.voice == "alto"]
    assert [getattr(it, "pitch", None) for it in own] == [64, None]


def test_the_leader_waits_for_a_part_whose_sound_is_made_by_the_phrase(choir):
    ordered = []

    def make(voice, notes, language, timbre, done):
        ordered.extend((it.id, it.pitch) for it in notes)
        choir.engine.clock.call_at(choir.engine.clock.now() + 0.4, done)

    choir.engine.render_with(make)
    choir.engine.set("alto", sound="natural")
    choir.engine.say(TEXT)
    choir.wait(60)
    choir.assert_together()
    assert choir.notes("main")[0].start >= 0.4
    assert {(it.id, it.pitch) for it in choir.notes("alto")} <= set(ordered)


def test_a_missing_leader_is_told_once_and_followed_when_it_comes(solo):
    solo.send("alto", "part", "alto", "poet")
    solo.send("bass", "part", "bass", "poet")
    solo.wait(1)
    assert len(solo.heard.errors) == 1 and "no voice 'poet'" in solo.heard.errors[0]
    solo.engine.say(TEXT, "poet")
    solo.wait(60)
    assert len(solo.notes("alto")) == len(solo.notes("poet"))


def test_a_circle_and_words_for_a_part_are_refused(choir):
    with pytest.raises(InputError, match="main follows alto follows main"):
        choir.engine.set(part="bass alto")
    assert not choir.send("tenor", "part", "tenor", "tenor")
    assert not choir.send("tenor", "part", "baritone")
    assert not choir.send("tenor", "say", "Hello")
    assert "plays a part with main" in choir.heard.errors[-1]
    assert choir.engine.settings("tenor").part == ("tenor", "main")


def test_a_progression_goes_out_on_its_bar_lines_and_is_played(solo):
    solo.engine.set(chords="C | Am F | G7/B")
    solo.engine.set("keys", part="chords main")
    solo.wait(0.7)
    solo.engine.say(TEXT)
    solo.wait(60)
    assert solo.chords[:5] == [(0.7, "C"), (2.7, "Am"), (3.7, "F"), (4.7, "G7/B"), (6.7, "C")]
    assert [round(it.start, 3) for it in solo.notes("keys")] == [time for time, _ in solo.chords]
    for note, (_, symbol) in zip(solo.notes("keys"), solo.chords, strict=True):
        chord = parse_chord(symbol)
        assert note.pitch % 12 == chord.bass
        assert {it % 12 for it in note.chord} == set(chord.classes)
    assert solo.chords[-1][0] < solo.heard.done[0]
    assert answer_of(solo.heard.of(events.HarmonyEvent)[0]) == ("harmony", ("C", 48.0, 52.0, 55.0))
    assert is_output(["harmony"])


def test_a_held_chord_wins(choir):
    choir.engine.set(chords="C F G C", keys="chord")
    for key in (62, 66, 69):
        choir.send("main", "note", key, 90)
    choir.engine.say(TEXT)
    choir.wait(60)
    assert {it.pitch % 12 for it in choir.heard.syllables} == {2, 6, 9}
    assert [symbol for _, symbol in choir.chords] == ["D"]


def test_the_chords_that_go_out_are_those_that_the_choir_sings(choir):
    choir.engine.set(chords="auto", song=1)
    choir.engine.say(TEXT)
    choir.wait(60)
    for note in choir.notes("bass"):
        symbol = [symbol for time, symbol in choir.chords if time <= note.start + 1e-3][-1]
        assert note.pitch % 12 in parse_chord(symbol).classes
    assert choir.chords[-1][1] == "C"
