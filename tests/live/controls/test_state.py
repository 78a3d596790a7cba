"""What `state` reports, sent back, restores the voices."""

import json
import random
from dataclasses import replace

import pytest
from pythonosc.osc_message import OscMessage
from pythonosc.osc_message_builder import build_msg

from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.controls.parsing import parse, to_atoms
from melos_live.live.controls.table import CONTROLS
from melos_live.live.engine import Engine
from melos_live.ports.mqtt.payloads import arguments_of, publication_of
from melos_live.ports.osc import wire
from tests.live.any_message import any_control
from tests.live.fakes import STYLES, FakePlanner, Recorder


def as_it_is(event):
    return event.atoms


def over_osc(event):
    """Out through our writer, round another program that holds 32-bit floats, and in through our reader."""
    held = OscMessage(wire.pack("/state", event.atoms)).params
    [(_, arguments)] = wire.unpack(build_msg("/control", held).dgram)
    return arguments


def over_mqtt(event):
    return arguments_of(event.name, json.dumps(publication_of(event)[1]).encode())


@pytest.fixture
def scala(tmp_path):
    path = tmp_path / "thirteen steps.scl"
    path.write_text("A tritave\n4\n27/25\n25/21\n435.084\n3/1\n")
    return path


def answers(engine):
    heard = Recorder(engine)
    engine.send("main", "state")
    return [event for event in heard.of(events.ControlEvent) if event.asked]


@pytest.mark.parametrize("way", [as_it_is, over_osc, over_mqtt])
@pytest.mark.parametrize("seed", range(25))
async def test_any_sequence_of_controls_survives_state_and_back(seed, way, scala):
    chance = random.Random(seed)

    def disturb(engine):
        for _ in range(chance.randrange(60)):
            voice = chance.choice(["main", "alto", "*"])
            if chance.random() < 0.05:
                engine.set(voice, scale=f"D3 {scala}")
            else:
                engine.send(voice, *any_control(chance))
            engine.clock.advance(chance.choice([0, 0, 0.3]))

    async with Engine(clock=VirtualClock(), planner=FakePlanner()) as first:
        disturb(first)
        state, reported = first.state(), answers(first)
        settings = {voice: first.settings(voice) for voice in first.voices}
    async with Engine(clock=VirtualClock(), planner=FakePlanner()) as second:
        disturb(second)
        chance.shuffle(reported)
        assert all(second.send(event.voice, event.name, *way(event)) for event in reported)
        second.clock.advance(10)
        restored = second.state()
        for voice, controls in state.items():
            for name, atoms in controls.items():
                near = [pytest.approx(it, 1e-6, 1e-5) if isinstance(it, float) else it for it in atoms]
                assert list(restored[voice][name]) == near, name
            assert way is over_osc or second.settings(voice) == settings[voice]


def test_the_messages_drawn_reach_every_control(engine):
    chance = random.Random(0)
    messages = [any_control(chance) for _ in range(1000)]
    assert {message[0] for message in messages if engine.send("main", *message)} == set(CONTROLS)


def test_the_largest_scala_file_is_reported_by_its_notes_and_never_by_its_path(engine, tmp_path):
    path = tmp_path / "fine.scl"
    path.write_text("Fine\n1200\n" + "\n".join(f"{step + 1001}/1000" for step in range(1200)))
    engine.set(scale=path)
    [event] = [event for event in answers(engine) if event.name == "scale"]
    assert event.atoms[:2] == ("tuning", "fine")
    for way in (over_osc, over_mqtt):
        assert engine.send("alto", "scale", *way(event))
        assert engine.settings("alto").scale.degrees == pytest.approx(
            engine.settings().scale.degrees, abs=1e-5
        )


def test_a_style_whose_name_has_spaces_comes_back_in_a_blend():
    styles = {**STYLES, "my own": replace(STYLES["sport"], name="my own")}
    blend = (("my own", 0.25), ("sport", 0.75))
    assert parse(CONTROLS["style"], to_atoms(CONTROLS["style"], blend), styles) == blend


def test_a_later_voice_takes_the_last_style_and_no_older_morph(engine, clock, heard):
    engine.send("*", "morph", "sermon", "sport", 1, 2)
    clock.advance(3)
    engine.send("*", "style", "neutral")
    engine.send("alto", "say", "One two three")
    clock.advance(3)
    assert heard.pitches == [60, 60, 60]
    assert engine.state()["alto"]["morph"] == ("sermon", "sport", "off")


def test_a_later_voice_joins_a_glide_where_it_is(engine, clock):
    engine.send("*", "morph", "sermon", "sport", 1, 2)
    clock.advance(1)
    engine.set("alto", tempo=1)
    assert engine.settings("alto").morph.position == pytest.approx(0.5)
    clock.advance(1)
    assert engine.settings("alto").style == (("sport", 1.0),)


def test_a_position_for_all_moves_each_voice_between_its_own_pair(engine):
    assert not engine.send("*", "morph", 0.5)
    engine.send("main", "morph", "sermon", "sport", 0)
    engine.send("alto", "morph", "neutral", "sport", 0)
    assert engine.send("*", "morph", 0.5)
    assert engine.settings("main").style == (("sermon", 0.5), ("sport", 0.5))
    assert engine.settings("alto").style == (("neutral", 0.5), ("sport", 0.5))
