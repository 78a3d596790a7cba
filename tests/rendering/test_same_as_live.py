"""Offline rendering gives the notes that an engine plays."""

import asyncio
import random
from dataclasses import replace
from functools import partial

import pytest

import melos_live
from melos_live.automation.cue_table import Action, Counted, Cue
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.rendering import render as rendering
from melos_live.rendering.controls import ShowControls
from melos_live.rendering.offline import play_offline
from melos_live.rendering.render import render, render_plan
from tests.support.plans import plan_of, syllable

TEXTS = (
    "The rain has stopped, and we open the door.",
    "Are you coming? Yes! The boats begin to lift.",
    "Longtemps, je me suis couché de bonne heure.",
    "No.",
)
SHARED = {"bpm": (90, 133, "70 3"), "meter": (3, 5), "swing": (0.4,)}
OWN = {
    "style": ("sermon", "sport"),
    "tempo": (0.7, 1.6, "2 3"),
    "key": (50, 67, "72 2"),
    "range": (0, 2),
    "transpose": (3, "-12 4"),
    "scale": ("D dorian", "C major"),
    "grid": (2, 3, 4),
    "grid_strength": (0.5,),
    "launch": ("bar",),
    "loop": (1,),
    "channel": (1, 2, 7),
    "level": (0.5, "0 2"),
    "seed": (1, 2),
}


def some_of(choices, chance, dice):
    return {name: dice.choice(values) for name, values in choices.items() if dice.random() < chance}


def random_part(dice):
    text = dice.choice(TEXTS)
    if dice.random() < 0.6:
        return text
    plan, late = melos_live.plan(text, seed=dice.randrange(99)), dice.choice((0.0, 0.0, 1.3))
    return replace(plan, syllables=tuple(replace(it, start=it.start + late) for it in plan.syllables))


def random_show(seed):
    dice = random.Random(seed)
    names = dice.sample(("main", "alto", "bass", "tenor"), dice.randint(1, 4))
    parts = {name: random_part(dice) for name in names}
    # An opening silence is kept only in a file, and has a test of its own.
    parts[names[0]] = dice.choice((dice.choice(TEXTS), melos_live.plan(dice.choice(TEXTS), seed=seed)))
    controls = some_of(SHARED, 0.3, dice) | some_of(OWN, 0.15, dice) | {"seed": seed}
    voices = {name: some_of(OWN, dice.choice((0, 0.3)), dice) for name in names}
    show = ShowControls((), controls, voices)
    loops = any(show.settings_of(name).loop for name in names)
    return parts, show, dice.uniform(6, 12) if loops or dice.random() < 0.2 else None


class Notes:
    ahead = 0.0

    def __init__(self, engine):
        self.engine, self.by_voice = engine, {}

    def handle(self, event):
        if isinstance(event, events.SyllableEvent):
            self.by_voice.setdefault(event.voice, []).append(
                (self.engine.channel(event.voice), event.syllable)
            )


async def played(parts, show, seconds):
    """What a port hears when the show is started as `melos play` starts it."""
    clock = VirtualClock()
    async with Engine(clock=clock, planner=show.planner, **show.controls) as engine:
        for name, controls in show.voices.items():
            engine.set(name, **controls)
        notes = Notes(engine)
        engine.attach(notes)
        plans = {name: part for name, part in parts.items() if not isinstance(part, str)}
        first = min((plan.syllables[0].start for plan in plans.values()), default=0)
        for name, plan in plans.items():
            if wait := (plan.syllables[0].start - first) / engine.settings(name).tempo:
                clock.call_at(wait, partial(engine.perform, plan, name))
            else:
                engine.perform(plan, name)
        for name in [name for name in parts if name not in plans]:
            engine.say(parts[name], name)
        while clock.now() < (seconds or 30):
            clock.advance(0.37)
    return notes.by_voice


@pytest.mark.parametrize("seed", range(40))
def test_a_show_is_rendered_as_it_is_played(seed):
    parts, show, seconds = random_show(seed)
    end = seconds or 30
    live = asyncio.run(played(parts, show, seconds))
    lines = render(parts, show, seconds=seconds).lines
    assert {line.name for line in lines} == live.keys()
    for line in lines:
        heard = [(channel, it) for channel, it in live[line.name] if it.start <= end - 0.01]
        for note, (channel, it) in zip(line.plan.syllables, heard, strict=True):
            assert (line.channel, note.text) == (channel, it.text)
            expected = it.start, min(it.end, end), it.pitch, it.velocity
            assert (note.start, note.end, note.pitch, note.velocity) == pytest.approx(expected, abs=1e-9)
            assert it.end > end or note.contour == pytest.approx(it.contour, abs=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_the_fast_path_gives_what_the_engine_gives(seed, monkeypatch):
    dice = random.Random(seed)
    still = {
        name: [it for it in values if not (isinstance(it, str) and it[-1].isdigit())]
        for name, values in (SHARED | OWN).items()
        if name not in ("loop", "level")
    }
    show = ShowControls((), some_of(still, 0.35, dice) | {"seed": seed})
    parts = {"main": "\n\n".join(dice.choices(TEXTS, k=5))}
    monkeypatch.setattr(rendering, "play_offline", None)
    fast, slow = render(parts, show), play_offline(parts, show)
    assert replace(fast, lines=()) == replace(slow, lines=())

    def described(rendition):
        (line,) = rendition.lines
        heading = replace(line, plan=replace(line.plan, syllables=()), languages=list(line.languages), mix=())
        numbers = [(it.start, it.duration, it.pause, it.pitch, *it.contour) for it in line.plan.syllables]
        rest = [replace(it, start=0, duration=0, pause=0, pitch=0, contour=()) for it in line.plan.syllables]
        return (heading, list(line.mix), rest), [number for row in numbers for number in row]

    assert described(fast)[0] == described(slow)[0]
    assert described(fast)[1] == pytest.approx(described(slow)[1], abs=1e-9)


@pytest.mark.parametrize(("controls", "seconds"), [({}, None), ({}, 9), ({"pan": 1}, None)])
def test_a_plan_keeps_its_opening_silence(controls, seconds):
    plan = plan_of(syllable(2.0, 0.5), syllable(2.5, 0.5))
    (line,) = render({"main": plan}, ShowControls((), {"tempo": 2, **controls}), seconds=seconds).lines
    assert [it.start for it in line.plan.syllables] == [1.0, 1.25]


def test_a_plan_keeps_its_own_phrases():
    plan = plan_of(*(replace(syllable(start, 1.0), boundary="major", phrase=0) for start in (0.0, 1.0)))
    assert render_plan(plan, ShowControls()) == plan


def test_a_cue_moves_a_control_at_its_time():
    plan = plan_of(*(syllable(start, 1.0) for start in (0.0, 1.0, 2.0)))
    cue = Cue(Counted("after", 1.5), (Action("main", "transpose", (12,)),))
    (line,) = render({"main": plan}, ShowControls(cues=(cue,))).lines
    assert [it.pitch - plan.syllables[0].pitch for it in line.plan.syllables] == [0, 0, 12]


async def test_it_renders_inside_a_running_event_loop():
    assert len(render_plan("Yes and no.", ShowControls((), {"key": "70 1"})).syllables) == 3
