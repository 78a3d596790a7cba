import sys
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

from melos_live.errors import InputError, MelosError
from melos_live.formats.show.values import Knob, Midi
from melos_live.ports.midi import patchbay
from melos_live.ports.midi.devices import check_present, match, open_port, port_names
from melos_live.ports.midi.knobs import knob_value
from melos_live.ports.midi.listener import MidiListener
from melos_live.ports.midi.sender import MidiSender
from tests.support.engines import virtual_engine
from tests.support.jack import MidiPeer
from tests.support.waiting import until


@pytest.fixture
def peer(jack, closing, monkeypatch, request):
    for name, value in jack.env.items():
        monkeypatch.setenv(name, value)
    if hasattr(request, "param"):
        monkeypatch.setenv("MIDO_BACKEND", f"{request.param}/UNIX_JACK")
    return closing(MidiPeer(jack))


BOTH_LIBRARIES = pytest.mark.parametrize(
    "peer", ["mido.backends.rtmidi", "melos_live.ports.midi.supriya_backend"], indirect=True
)


@asynccontextmanager
async def engine_into(output="synth", **settings):
    async with virtual_engine() as (engine, recorder), MidiSender(engine, Midi(output, **settings)) as sender:
        if settings.get("clock"):
            sender.start_clock()
        yield engine, recorder


def notes(peer):
    return [(it.type[5:], it.channel, it.note) for it in peer.of("note_on", "note_off")]


def test_ports_by_part_of_their_name():
    names = ["IAC Bus 1", "IAC Bus 10", "Fluid"]
    assert (match("flu", names, "output"), match("IAC Bus 1", names, "output")) == ("Fluid", "IAC Bus 1")
    with pytest.raises(InputError, match="Several"):
        match("iac", names, "output")
    with pytest.raises(InputError, match=r"'moog'.*Fluid"):
        match("moog", names, "output")


@pytest.mark.parametrize(
    ("system", "before", "after"),
    [("linux", "Uno:Uno MIDI 1 20:0", "Uno:Uno MIDI 1 24:0"), ("win32", "Uno 2", "Uno 1")],
)
def test_a_whole_name_still_matches_once_the_system_has_renumbered_it(monkeypatch, system, before, after):
    monkeypatch.setattr(sys, "platform", system)
    assert match(before, ["Through 0", after], "output") == after


def test_windows_is_told_of_loopmidi(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError, match="loopMIDI"):
        open_port("output", "virtual")
    with pytest.raises(InputError, match=r"loopMIDI.*restart the Windows MIDI Service"):
        match("Melos", ["Microsoft GS Wavetable Synth 0"], "output")


def test_windows_names_are_matched_without_their_index(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert match("melos", ["Melos 1", "Melos in 2"], "output") == "Melos 1"
    port = SimpleNamespace(name="Melos 1", _rt=SimpleNamespace(get_ports=lambda: ["Uno 1", "Melos 2"]))
    check_present(port, "output", "Melos")
    port._rt.get_ports = lambda: ["Melos in 1"]
    with pytest.raises(MelosError, match="has gone"):
        check_present(port, "output", "Melos")


def test_alsas_connections_are_read(monkeypatch, tmp_path):
    (tmp_path / "clients").write_text(
        'Client 128 : "Melos" [User Legacy]\n  Port   0 : "Melos" (R-e-) [In]\n'
        "    Connecting To: 14:0, 130:1[r:0]\n  Output pool :\n"
        'Client 130 : "FLUID" [User]\n  Port   1 : "Synth in" (-We-)\n    Connected From: 128:0[r:0]\n'
    )
    monkeypatch.setattr(patchbay, "_ALSA_CLIENTS", tmp_path / "clients")
    alsa = patchbay.AlsaPatchbay()
    assert {port: alsa.peers(port) for port in alsa.ports()} == {
        "128:0 Melos": {"14:0", "130:1"},
        "130:1 Synth in": {"128:0"},
    }


def test_without_a_midi_library_one_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    monkeypatch.setitem(sys.modules, "supriya_midi", None)
    monkeypatch.delitem(sys.modules, "mido.backends.rtmidi", raising=False)
    with pytest.raises(MelosError, match="pip install supriya-midi"):
        port_names("output")


@pytest.mark.parametrize(
    ("knob", "values"),
    [
        (Knob(1, "tempo"), [0.1, 1, 10]),
        (Knob(1, "key", low=72, high=48), [72, 60, 48]),
        (Knob(1, "morph"), [0, 0.5, 1]),
        (Knob(1, "loop"), [0, 1, 1]),
        (Knob(1, "style"), ["a", "b", "c"]),
    ],
)
def test_a_knob_spans_its_control(knob, values):
    assert [knob_value(knob, position, "abc", ()) for position in (0, 64, 127)] == pytest.approx(values)


async def test_a_pedal_taps_once_and_a_button_every_time():
    async with virtual_engine(mode="tap") as (engine, recorder):
        listener = MidiListener(engine, Midi(map=(Knob(64, "tap"),)))
        engine.say("la la la la la la")
        counts = []
        for positions in ([20, 70, 100, 127, 90, 0], [127, 127]):
            for position in positions:
                engine.clock.advance(0.3)
                listener.obey((0xB0, 64, position), 0.0)
            engine.clock.advance(0.3)
            counts.append(len(recorder.syllables))
    assert counts == [1, 3]


async def test_incoming_clock_sets_the_tempo():
    async with virtual_engine() as (engine, _):
        listener = MidiListener(engine, Midi())
        listener.obey((0xFA,), 0.0)
        for _ in range(96):
            listener.obey((0xF8,), engine.clock.now())
            engine.clock.advance(60 / 90 / 24)
        assert engine.settings().bpm == pytest.approx(90, abs=0.1)


async def test_a_daws_transport_holds_the_text_and_moves_the_beat():
    async with virtual_engine(grid=1) as (engine, recorder):
        listener, clock = MidiListener(engine, Midi()), engine.clock

        def run(ticks, *messages):
            for message in messages:
                listener.obey(message, clock.now())
            for _ in range(ticks):
                listener.obey((0xF8,), clock.now())
                clock.advance(0.025)

        run(40, (0xFA,))
        engine.say("un deux trois six cinq")
        run(40)
        run(0, (0xFC,))
        clock.advance(1.07)
        run(40, (0xF2, 2, 1), (0xFB,))  # Half a beat before the 34th.
        run(0, (0xFC,))
        clock.advance(0.93)
        run(10, (0xFA,))
    assert recorder.said == [(1.2, "un"), (1.8, "deux"), (3.37, "trois"), (3.97, "six"), (5, "cinq")]


async def test_a_program_change_or_a_knob_recalls_a_scene():
    async with virtual_engine() as (engine, recorder):
        listener = MidiListener(engine, Midi(map=(Knob(20, "recall"),)))
        listener.obey((0xC0, 5), 0.0)
        for key in (50, 60, 70):
            engine.set(key=key)
            engine.send("main", "store", f"at{key}")
        keys = []
        for message in [(0xC0, 1), (0xB0, 20, 0), (0xB0, 20, 127)]:
            listener.obey(message, 0.0)
            keys.append(engine.settings().key)
    assert (keys, recorder.errors) == ([60, 50, 70], [])


async def test_the_clock_stops_with_pause_goes_on_from_its_place_and_starts_again_after_stop(peer):
    async with engine_into(clock=True) as (engine, _):
        for command in ("say un deux trois quatre", "pause", "resume", "stop", "say cinq"):
            engine.send("main", *command.split(" ", 1))
            engine.clock.advance(0.3)
    await until(lambda: len(peer.of("stop")) == 3)
    transport = [it.bytes() for it in peer.of("start", "stop", "continue", "songpos")]
    assert transport == [[0xFA], [0xFC], [0xF2, 3, 0], [0xFB], [0xFC], [0xFA], [0xFC]]


async def test_a_real_port_gets_a_channel_a_voice_and_clock(peer, monkeypatch):
    if sys.platform == "linux" and not Path("/dev/snd/seq").exists():
        monkeypatch.delenv("MIDO_BACKEND")  # JACK is then found by itself.
    async with engine_into(clock=True) as (engine, _):
        engine.set("alto", key=67)
        engine.say("Bonjour")
        engine.clock.advance(0.3)
        engine.say("Oui", "alto")
        engine.clock.advance(0.69)
    await until(lambda: peer.of("stop"))
    assert notes(peer) == [
        ("on", 0, 60),
        ("off", 0, 60),
        ("on", 0, 60),
        ("on", 1, 67),
        ("off", 0, 60),
        ("off", 1, 67),
    ]
    types = [it.type for it in peer.of("control_change", "pitchwheel", "note_on")]
    assert types[:8] == ["control_change"] * 6 + ["pitchwheel", "note_on"]
    assert len(peer.of("start")) == 1 and len(peer.of("clock")) == pytest.approx(48, abs=1)


@BOTH_LIBRARIES
async def test_a_virtual_port_tells_a_late_listener_of_mpe(peer, jack):
    async with engine_into("virtual:Voix", mpe=True, legato=True) as (engine, _):
        jack.run("jack_connect", "Melos:Voix", "Peer:synth")
        jack.run("jack_lsp", "--connections")  # By its answer, the connection is in force.
        engine.say("Bonjour")
        engine.clock.advance(2)
        await until(lambda: len(notes(peer)) >= 4)
    assert [(it.control, it.value) for it in peer.of("control_change")[:3]] == [(101, 0), (100, 6), (6, 15)]
    assert [kind for kind, _, _ in notes(peer)[:4]] == ["on", "on", "off", "off"]


@BOTH_LIBRARIES
async def test_a_real_keyboard_taps_and_turns_a_control(peer):
    midi = Midi(input="keyboard", map=(Knob(74, "variation"),))
    async with virtual_engine(partial(MidiListener, midi=midi), mode="tap") as (engine, recorder):
        engine.say("un deux")
        engine.clock.advance(5)
        for message in [(0x90, 40, 100), (0x90, 40, 0), (0xB0, 74, 127)]:
            peer.send(*message)
        await until(lambda: engine.settings().variation == 1)
        engine.clock.advance(5)
    assert [it.text for it in recorder.syllables] == ["un"]


@BOTH_LIBRARIES
async def test_a_device_vanishes_and_returns(peer, jack, closing):
    async with engine_into() as (engine, recorder):
        engine.say("un deux")
        engine.clock.advance(0.1)
        await until(lambda: peer.sounding)
        peer.close()
        await until(lambda: recorder.errors)
        returned = closing(MidiPeer(jack))
        await until(lambda: "is back" in recorder.errors[-1])
        engine.clock.advance(2)
    await until(lambda: len(notes(returned)) == 3)
    assert notes(returned) == [("off", 0, 60), ("on", 0, 60), ("off", 0, 60)]
    assert len(returned.of("control_change")) == 6


async def test_a_keyboard_vanishes_and_returns(peer, jack, closing):
    midi = Midi(input="keyboard", map=(Knob(74, "variation"),))
    async with virtual_engine(partial(MidiListener, midi=midi)) as (engine, recorder):
        peer.close()
        await until(lambda: recorder.errors)
        returned = closing(MidiPeer(jack))
        await until(lambda: "is back" in recorder.errors[-1])
        returned.send(0xB0, 74, 127)
        await until(lambda: engine.settings().variation == 1)
