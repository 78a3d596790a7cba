import math

import pytest

from melos_live.automation.mappings import Mappings
from melos_live.errors import InputError
from melos_live.formats.show.values import MappingRow
from melos_live.live import events


@pytest.fixture
def sensor(engine, clock):
    """Makes a mapping from OSC, and gives what sends it a message."""

    def sensor(to, **row):
        ((_, mapping),) = Mappings(engine, [MappingRow("osc:/it", to, **row)]).of("osc")
        return lambda message: (mapping.take(message), clock.advance(0))

    return sensor


def test_a_sensor_is_scaled_clamped_and_laid_over_the_fader(engine, heard, sensor):
    send, tempos = sensor("main/tempo", input=(0, 400), output=(0.5, 2)), []
    for distance in (200, -5, 1e9):
        send([distance])
        tempos.append(engine.settings().tempo)
    engine.set(tempo=3)
    engine.send("main", "store", "a")
    assert tempos == [1.25, 0.5, 2] and engine.settings().tempo == 2
    assert engine.state()["main"]["tempo"] == (3,)
    assert engine.stored_scenes.by_name["a"].voices["main"].controls["tempo"] == 3
    assert [it.atoms for it in heard.of(events.ControlEvent)] == [(3,)]
    assert heard.of(events.LayerEvent)[0].atoms == (1.25,)


@pytest.mark.parametrize(
    ("to", "output", "name", "atoms"),
    [
        ("mood anger", (), "mood", ("anger", 0.75)),
        ("morph sermon sport", (), "style", ("sermon", 0.25, "sport", 0.75)),
        ("scale", ("C major", "A minor", "blues"), "scale", ("blues",)),
        ("style", ("sermon", "sport"), "style", ("sport",)),
        ("mute", (), "mute", (1,)),
        ("channel", (1, 4), "channel", (3,)),
        ("key", (72, 48), "key", (54,)),
    ],
)
def test_any_kind_of_control_can_be_mapped(engine, sensor, to, output, name, atoms):
    sensor(to, output=output)([0.75])
    assert engine.settings().atoms(name) == atoms


def test_a_mapping_for_all_reaches_later_voices_and_the_beat(engine, clock):
    rows = MappingRow("osc:/a", "*/level"), MappingRow("osc:/b", "bpm", output=(60, 100))
    for _, mapping in Mappings(engine, rows).of("osc"):
        mapping.take(0.5)
    clock.advance(0)
    engine.set("alto", bpm=150, key=50)
    assert engine.mix("alto")[0] == 0.5 and engine.beat.bpm == 80


def test_a_mapped_morph_outlasts_its_fader(engine, sensor):
    engine.set(morph="sermon sport 0")
    sensor("morph")([1])
    engine.set(morph="off")
    assert engine.settings().style == (("sport", 1),)


def test_smoothing_goes_most_of_the_way_in_its_time_and_then_rests(engine, clock, heard, sensor):
    send = sensor("level", smooth=1)
    send([0])
    send([1])
    clock.advance(0.97)
    assert engine.settings().level == pytest.approx(0.95, abs=0.01)
    clock.advance(3)
    count = len(heard.arrivals)
    clock.advance(60)
    assert engine.settings().level == 1 and len(heard.arrivals) == count


def test_bad_values_are_skipped_and_reported_once(engine, heard, sensor):
    send = sensor("level", field="room.distance")
    send({"room": {"distance": "0.25"}})
    for bad in ("far", [], {"room": 3}, {"room": {"distance": math.nan}}, {"room": {"distance": None}}):
        send(bad)
    assert engine.settings().level == 0.25
    assert len(heard.errors) == 1 and heard.errors[0].startswith("mappings[1], from osc:/it")


def test_the_live_voice_moves_a_control(engine, clock):
    rows = [MappingRow("mic/pitch", "key", output=(40, 70)), MappingRow("mic/velocity", "level")]
    Mappings(engine, [*rows, MappingRow("mic/rate", "tempo", (2, 6), (0.5, 1.5))], ["mic"]).start()
    ear = engine.listener("mic")
    ear.speaker(50, 2, 5)
    ear.onset(50, 0.3)
    ear.pitch(55)
    clock.advance(0)
    assert (engine.settings().key, engine.settings().level, engine.settings().tempo) == (55, 0.3, 1.25)


def test_a_sine_keeps_its_period_and_a_drift_wanders_smoothly(engine, clock):
    Mappings(engine, [MappingRow("sine 20", "level"), MappingRow("drift 20", "variation")]).start()
    levels, drift = [], []
    for _ in range(400):
        clock.advance(0.5)
        levels.append(engine.settings().level)
        drift.append(engine.settings().variation)
    expected = [(1 - math.cos(math.pi * step / 20)) / 2 for step in range(1, 401)]
    assert levels == pytest.approx(expected, abs=0.02)
    assert max(drift) - min(drift) > 0.5 and max(map(abs, map(float.__sub__, drift, drift[1:]))) < 0.1


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (MappingRow("wind", "tempo"), r"mappings\[1\].from: 'wind' is no source"),
        (MappingRow("mic/pitch", "tempo"), "does not listen"),
        (MappingRow("mqtt:a/#/b", "tempo"), "whole level"),
        (MappingRow("sine", "tempo"), "needs a number"),
        (MappingRow("sine 5", "main/tmepo"), r"mappings\[1\].to: .*'tempo'"),
        (MappingRow("sine 5", "style"), "list its values"),
        (MappingRow("sine 5", "tempo", (1, 1)), r"mappings\[1\].input"),
        (MappingRow("sine 5", "tempo", output=(0, 2)), r"mappings\[1\].output: tempo: 0 is out of range"),
    ],
)
def test_a_mistake_is_named_with_its_key(engine, row, message):
    with pytest.raises(InputError, match=message):
        Mappings(engine, [row])
