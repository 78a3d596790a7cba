"""With the shipped models, whatever their numbers."""

from dataclasses import replace
from statistics import median

import pytest

from melos_live import api
from melos_live.errors import InputError
from melos_live.formats.models.shipped import shipped_styles
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from tests.live.fakes import Recorder

TEXT = (
    "Longtemps, je me suis couché de bonne heure. (…) Parfois, à peine ma bougie éteinte, mes yeux se "
    "fermaient si vite que je n'avais pas le temps de me dire : « Je m'endors. »\n\nEst-ce vrai ? "
    + "et la mer monte et le vent tombe "
    * 9
)


async def performed(start, **controls):
    clock = VirtualClock()
    async with api.Engine(clock=clock, **controls) as engine:
        heard = Recorder(engine)
        clock.advance(12.345)
        start(engine)
        clock.advance(600)
    assert not heard.errors
    return [replace(syllable, start=syllable.start - 12.345) for syllable in heard.syllables]


def assert_same(played, planned):
    def times(syllables):
        return [time for s in syllables for time in (s.start, s.duration, s.pause)]

    def rest(syllables):
        return [replace(s, start=0, duration=0, pause=0) for s in syllables]

    assert rest(played) == rest(planned)
    assert times(played) == pytest.approx(times(planned), abs=1e-6)


@pytest.mark.parametrize(
    "controls",
    [
        {},
        {"style": "sermon=0.3,sport=0.7", "variation": 0.8, "tempo": 1.4, "verse": True},
        {"scale": "D dorian", "grid": 4, "bpm": 96},
        {"key": "A3", "transpose": -5, "level": 0.5, "pan": 1},
        {"chord": "C E G B", "scale": "blues", "grid": 2, "swing": 0.6, "meter": 3, "launch": "bar"},
        {"grid": "1/2", "bpm": 400, "transpose": 3.5},
        {
            "morph": "sermon sport 1.4",
            "scale": "blues",
            "scale_strength": 0.5,
            "grid": 3,
            "grid_strength": 0.6,
        },
    ],
)
async def test_say_performs_exactly_the_plan(controls):
    played = await performed(lambda engine: engine.send("main", "say", TEXT), seed=7, **controls)
    assert_same(played, api.plan(TEXT, seed=7, **controls).syllables)


async def test_a_file_read_in_chunks_is_the_same_text():
    chunks = [TEXT[start : start + 7] for start in range(0, len(TEXT), 7)]
    assert_same(
        await performed(lambda engine: engine.read(lambda: chunks), seed=7), api.plan(TEXT, seed=7).syllables
    )


async def test_perform_plays_what_arrange_gives():
    plan, controls = (
        api.plan(TEXT, seed=1),
        {"tempo": 2, "key": 48, "range": 0.5, "scale": "minor", "grid": 2},
    )
    assert_same(
        await performed(lambda engine: engine.perform(plan), **controls),
        api.arrange(plan, **controls).syllables,
    )


async def test_a_change_of_style_in_mid_phrase_makes_no_jump_in_pitch():
    clock = VirtualClock()
    async with api.Engine(clock=clock, seed=1, style="sermon") as engine:
        heard = Recorder(engine)
        engine.say("Longtemps, je me suis couché de bonne heure.")
        clock.advance(0.01)
        engine.set(style="sport", key=75)
        clock.advance(30)
    first, second, *_, last = heard.syllables
    assert second.contour[0] == pytest.approx(first.contour[-1], abs=0.1)
    assert last.pitch > 65 and len(heard.of(events.WordEvent)) == 8


async def test_sixteen_voices_each_perform_their_own_plan():
    clock, names = VirtualClock(), list(shipped_styles())
    text = "It was the best of times, it was the worst of times. Longtemps, je me suis couché de bonne heure."
    cast = {f"v{n}": {"seed": n, "style": names[n % len(names)], "tempo": 1 + n / 20} for n in range(16)}
    async with api.Engine(clock=clock) as engine:
        heard = Recorder(engine)
        for voice, controls in cast.items():
            engine.set(voice, **controls)
            engine.say(text, voice)
        clock.advance(60)
    for voice, controls in cast.items():
        played = [event.syllable for event in heard.of(events.SyllableEvent) if event.voice == voice]
        assert_same(played, api.plan(text, **controls).syllables)


async def test_a_text_fed_faster_than_it_is_planned_is_the_same_text():
    def feed(engine):
        for start in range(0, len(TEXT), 3):
            engine.send("main", "type", TEXT[start : start + 3])
        engine.send("main", "flush")

    assert_same(await performed(feed, seed=7), api.plan(TEXT, seed=7).syllables)


@pytest.mark.parametrize(("key", "rate"), [(45, 3), (65, 6)])
async def test_a_follower_speaks_at_the_key_and_rate_of_the_speaker(key, rate):
    def answer(engine):
        engine.listener("guest").speaker(key, 2, rate)
        engine.say(TEXT)

    played = await performed(answer, seed=7, follow="guest")
    assert median(syllable.pitch for syllable in played) == pytest.approx(key, abs=2)
    assert len(played) / sum(syllable.duration for syllable in played) == pytest.approx(rate, rel=0.3)


async def test_a_plan_follows_glides_as_the_engine_does():
    controls = {"seed": 7, "morph": "sermon sport 1 8", "transpose": "12 8"}
    clock = VirtualClock()
    async with api.Engine(clock=clock, **controls) as engine:
        heard = Recorder(engine)
        engine.say(TEXT)
        clock.advance(600)
    gliding = api.plan(TEXT, **controls).syllables
    assert_same(heard.syllables, gliding)
    start, goal = (
        api.plan(TEXT, seed=7, style=name, transpose=by) for name, by in [("sermon", 0), ("sport", 12)]
    )
    assert gliding[0].pitch == pytest.approx(start.syllables[0].pitch)
    assert gliding[-1].pitch == pytest.approx(goal.syllables[-1].pitch)


def test_a_plan_keeps_the_seed_that_was_drawn_for_it():
    plan = api.plan("Bonjour à tous.")
    assert api.plan("Bonjour à tous.", seed=plan.seed) == plan


def test_a_style_may_be_an_object():
    styles = shipped_styles()
    blended = api.plan(
        "Bonjour à tous.", style=api.blend([(styles["sermon"], 1), (styles["sport"], 3)]), seed=1
    )
    assert blended.syllables == api.plan("Bonjour à tous.", style={"sermon": 1, "sport": 3}, seed=1).syllables


def test_a_misspelt_control_is_refused():
    with pytest.raises(InputError, match="'tempo'"):
        api.plan("Bonjour", temp=2)
