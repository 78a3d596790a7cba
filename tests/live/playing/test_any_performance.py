"""Seeded random performances, with the shipped models and a planner that takes its time."""

import random
from itertools import pairwise

import pytest

from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.live.planning.in_process import PlanningInProcess
from melos_live.score import Syllable
from tests.live.any_message import any_command, any_control
from tests.live.fakes import FakePlanner, Recorder

TEXTS = [
    "Longtemps, je me suis couché de bonne heure. Est-ce vrai ? Oui.",
    "It was the best of times, it was the worst of times, and in 1984 we had nothing before us at all.",
    "les amis arrivent et la mer monte et le vent tombe sur les anciens arbres du port",
    "Non !",
]
MANNERS = [
    ("tempo", 0.5), ("tempo", 3), ("key", 70), ("key", "auto"), ("range", 0), ("range", 2),
    ("style", "sport"), ("morph", "sermon", "sport", 1.5, 2), ("variation", 1), ("phrasing", -1),
]  # fmt: skip
HARMLESS = [
    *MANNERS, ("pause",), ("resume",), ("resume",), ("mode", "tap"), ("mode", "auto"), ("tap",), ("tap",),
    ("grid", 4), ("grid", "off"), ("bpm", 200), ("scale", "blues"), ("alternatives", 3), ("patience", 0.1),
    ("chord", "C E G"), ("transpose", -7, 1), ("swing", 0.5), ("meter", 3), ("launch", "bar"),
    ("grid", "1/2"), ("level", 0, 2), ("solo", 1), ("keys", "notes"), ("keys", "tap"),
    ("note", 60, 90), ("note", 60, 0),
]  # fmt: skip
DRASTIC = [
    ("stop",), ("again",), ("loop", 1), ("loop", 0), ("remove",), ("panic",), ("pick", 2), ("flush",),
    ("say", "…"), ("lang", "en"), ("follow", "alto"), ("freeze", 2), ("freeze", 0), ("store", "a"),
    ("recall", "a", 1),
    *((name, text) for name in ("say", "interrupt", "feed") for text in TEXTS),
]  # fmt: skip
SEEDS = range(6)


def plan_slowly(monkeypatch, clock, chance):
    def begin_slowly(planning, job):
        done = clock.now() + chance.choice([0.002, 0.002, 0.01, 0.03, 0.2])
        planning._timer = clock.call_at(done, lambda: planning._finish(planning._runner.answer(job)))

    monkeypatch.setattr(PlanningInProcess, "_begin", begin_slowly)


@pytest.fixture(params=SEEDS)
async def stage(request, monkeypatch):
    clock, chance = VirtualClock(), random.Random(request.param)
    plan_slowly(monkeypatch, clock, chance)
    async with Engine(clock=clock, seed=request.param) as engine:
        yield engine, clock, chance, Recorder(engine)


def wait(clock, chance):
    (clock.stall if chance.random() < 0.05 else clock.advance)(chance.choice([0, 0.01, 0.1, 0.3, 1]))


def play_out(engine, clock):
    for message in [("loop", 0), ("freeze", 0), ("mode", "auto"), ("keys", "tap"), ("resume",), ("flush",)]:
        engine.send("*", *message)
    clock.advance(3000)


def assert_well_ended(engine, heard):
    for voice in {event.voice for event in heard.of(events.SyllableEvent)}:
        own = [e for e in heard.of(events.SyllableEvent, events.ReleaseEvent) if e.voice == voice]
        for one, following in pairwise([*own, None]):
            assert isinstance(one, events.ReleaseEvent) or isinstance(following, events.ReleaseEvent)
        assert all(one.time <= other.time + 1e-9 for one, other in pairwise(own))
        last = [e for e in heard.of(events.SyllableEvent, events.DoneEvent) if e.voice == voice][-1]
        assert isinstance(last, events.DoneEvent)
    assert not [error for error in heard.errors if "skipped" in error]


@pytest.mark.parametrize("way", ["say", "feed"])
def test_whatever_moves_each_word_is_said_once_and_in_order(stage, way):
    engine, clock, chance, heard = stage
    text = " ".join(chance.sample(TEXTS, 3))
    fragments = [word + " " for word in text.split()] if way == "feed" else [text]
    for step in range(60):
        for fragment in fragments[step : step + 1]:
            engine.send("main", way, fragment)
        engine.send("main", *chance.choice(HARMLESS))
        wait(clock, chance)
    play_out(engine, clock)
    written = [word for word in text.replace(",", "").replace(".", "").split() if word not in "?!"]
    assert [event.text for event in heard.of(events.WordEvent)] == written
    assert_well_ended(engine, heard)


def test_however_the_manner_moves_the_pitch_never_jumps_within_a_phrase(stage):
    engine, clock, chance, heard = stage
    engine.say(" ".join(TEXTS))
    for _ in range(40):
        engine.send("main", *chance.choice(MANNERS))
        wait(clock, chance)
    play_out(engine, clock)
    steps = [two.contour[0] - one.contour[-1] for one, two in pairwise(heard.syllables) if not one.pause]
    assert max(map(abs, steps)) < 0.01


def test_any_messages_leave_every_note_ended(stage):
    engine, clock, chance, heard = stage
    Recorder(engine, ahead=chance.choice([0, 0.1]))
    for _ in range(80):
        engine.send(chance.choice(["main", "alto", "*"]), *chance.choice(chance.choice([HARMLESS, DRASTIC])))
        wait(clock, chance)
    play_out(engine, clock)
    assert_well_ended(engine, heard)


def visit(ear, clock, chance):
    """A living speaker's syllable, which may end a phrase or never be reported."""
    ear.onset(60, 0.5)
    clock.advance(0.1)
    if chance.random() < 0.9:
        boundary = chance.choice(["none", "major"])
        ear.syllable(Syllable("", "", (0, 0), 0, False, boundary, 0, 0.1, 0, 60, (60,) * 5, 0.5))
    else:
        ear.silence()


@pytest.mark.parametrize("seed", range(60))
async def test_any_controls_and_commands_of_the_table_leave_every_note_ended(seed, monkeypatch):
    clock, chance = VirtualClock(), random.Random(seed)
    plan_slowly(monkeypatch, clock, chance)
    async with Engine(clock=clock, planner=FakePlanner(), lang="en", seed=seed) as engine:
        heard = Recorder(engine, ahead=chance.choice([0, 0.1]))
        ear = engine.listener("mic") if seed % 2 else None
        for _ in range(150):
            voice, draw = chance.choice(["main", "alto", "*"]), chance.random()
            if draw < 0.4:
                engine.send(voice, *any_command(chance, ["One two, three.", "Now", "la la ", "…"]))
            elif draw < 0.8:
                name, *arguments = any_control(chance)
                engine.send(voice, *(("lang", "en") if name == "lang" else (name, *arguments)))
            elif draw < 0.9:
                engine.send(voice, "freeze", chance.choice([0, 1, 2]))
            elif ear:
                visit(ear, clock, chance)
            wait(clock, chance)
        clock.advance(3)
        for message in [("tempo", 10), ("grid", "off"), ("lag", 1)]:
            engine.send("*", *message)
        play_out(engine, clock)
        assert not any(voice.busy for voice in engine._voices.by_name.values())
        for voice in ("main", "alto", "mic"):
            kinds = events.SyllableEvent, events.OnsetEvent, events.ReleaseEvent
            own = [e for e in heard.of(*kinds) if e.voice == voice]
            own = [e for e in own if not (isinstance(e, events.SyllableEvent) and e.heard)]
            ends = [isinstance(event, events.ReleaseEvent) for event in own]
            assert ends[-1:] != [False]
            assert voice == "mic" or all(one or following for one, following in pairwise(ends))
    assert all(s.duration > 0 and s.pause >= 0 and 0 <= s.pitch <= 127 for s in heard.syllables)
    assert all(0 <= s.velocity <= 1 for s in heard.syllables)
    assert not [error for error in heard.errors if "skipped" in error or "failed" in error]
