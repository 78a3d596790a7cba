"""A short set, played through a real `serve` and JACK."""

import mido
import pytest

from melos_live.formats.plan_json import read_plan
from tests.support.jack import MidiPeer, held_and_bent
from tests.support.waiting import wait_for

SYLLABLE = "/melos/main/syllable"
CHANNEL_MESSAGES = ("note_on", "note_off", "pitchwheel", "control_change")


def next_syllables(server, count):
    """Those that start after all that was sent has been obeyed."""
    pongs = len(server.osc.at("/melos/pong"))
    server.send("/melos/ping")
    server.osc.wait("/melos/pong", pongs + 1)
    before = len(server.osc.at(SYLLABLE))
    return [it.args for it in server.osc.wait(SYLLABLE, before + count)[before : before + count]]


def by_channel(messages):
    kept = [it for it in messages if it.type in CHANNEL_MESSAGES]
    return {channel: [it.bytes() for it in kept if it.channel == channel] for channel in range(16)}


def test_scenes_a_frozen_phrase_under_chords_a_fade_and_its_take(serve, jack, closing, tmp_path):
    peer = closing(MidiPeer(jack))
    server = serve(
        *("--midi", "synth", "--midi-in", "keyboard", "--lang", "en", "--seed", 1, "--tempo", 2),
        *("--scenes", tmp_path / "scenes.toml", "--takes", tmp_path / "takes"),
        env=jack.env,
    )
    send, osc = server.send, server.osc
    send("/melos/record", 1)
    name = wait_for(lambda: "".join(it.args[0] for it in osc.at("/melos/take")))

    # Two scenes, an octave apart, and a glide from one to the other.
    send("/melos/range", 0)
    send("/melos/loop", 1)
    send("/melos/say", "The night is long and cold.")
    for scene, key in (("high", 67), ("low", 55)):
        send("/melos/key", key)
        send("/melos/store", scene)
    wait_for(lambda: next_syllables(server, 1)[0][0] == pytest.approx(55, abs=0.1))
    before = len(osc.at(SYLLABLE))
    send("/melos/recall", "high", 2.0)
    wait_for(lambda: osc.at(SYLLABLE)[-1].args[0] > 66.9)
    glide = [it.args[0] for it in osc.at(SYLLABLE)[before:]]
    assert sum(55.5 < pitch < 66.5 for pitch in glide) >= 3
    peer.send(0xC0, 1)
    wait_for(lambda: osc.at(SYLLABLE)[-1].args[0] < 55.1)

    # A frozen phrase follows the chords of a keyboard, the second of them held by the pedal.
    for control, value in (("range", 2), ("keys", "chord"), ("freeze", 1)):
        send(f"/melos/{control}", value)
    send("/melos/alto/say", "Yes.")
    next_syllables(server, 6)
    rounds = []
    for chord, pedal in (((60, 64, 67), 0), ((62, 66, 69), 127)):
        peer.send(0xB0, 64, pedal)
        for note in chord:
            peer.send(0x90, note, 90)
        for note in chord if pedal else ():
            peer.send(0x80, note, 0)
        classes = {note % 12 for note in chord}
        wait_for(lambda: round(next_syllables(server, 1)[0][0]) % 12 in classes)  # noqa: B023
        next_syllables(server, 2)
        syllables = next_syllables(server, 6)
        assert {round(it[0]) % 12 for it in syllables} <= classes
        rounds.append(sorted((it[5], round(it[1], 3)) for it in syllables))
        for note in chord:
            peer.send(0x80, note, 0)
    assert rounds[0] == rounds[1]

    send("/melos/level", 0.0, 1.5)
    wait_for(lambda: osc.at(SYLLABLE)[-1].args[2] == 0)
    send("/melos/*/stop")
    osc.wait("/melos/main/done")
    send("/melos/record", 0)
    assert server.close() == 0 and server.errors == []

    take = mido.MidiFile(tmp_path / "takes" / f"{name}.mid", charset="utf-8")
    wait_for(lambda: len(peer.of(*CHANNEL_MESSAGES)) >= sum(map(len, by_channel(take).values())))
    assert by_channel(take) == by_channel(peer.messages)
    assert [track.name for track in take.tracks] == ["main", "alto"]
    fade = [it.value for it in peer.of("control_change") if it.control == 7]
    assert len(fade) > 5 and fade == sorted(fade, reverse=True) and fade[-1] == 0
    assert held_and_bent(peer.messages) == (set(), set())
    plan = read_plan(tmp_path / "takes" / f"{name}.voice-1.json")
    assert [it.text for it in plan.syllables] == [it.args[5] for it in osc.at(SYLLABLE) if it.args[2]]
