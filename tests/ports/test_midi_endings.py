"""However a performance ends, a MIDI monitor holds no note and every bend is centred."""

import os
import signal
from pathlib import Path

import pytest

from tests.support.jack import MidiPeer, held_and_bent
from tests.support.waiting import wait_for

SLOWLY = ("--tempo", 0.1, "--lang", "en", "--seed", 1)


@pytest.fixture
def peer(jack, closing):
    return closing(MidiPeer(jack))


def hold_a_bent_note(server, peer):
    server.send("/melos/say", "Long ago and far away")
    wait_for(lambda: all(held_and_bent(peer.messages)))


def wait_until_clean(peer):
    wait_for(lambda: held_and_bent(peer.messages) == (set(), set()), "notes to end and bends to be centred")


def port_process(server):
    pid = server.process.pid
    children = " ".join(path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")).split()
    return next(int(it) for it in children if b"ports.midi" in Path(f"/proc/{it}/cmdline").read_bytes())


@pytest.mark.parametrize("form", ["--detached", "--mpe"])
def test_after_done_stop_pause_and_panic(serve, jack, peer, form):
    server = serve("--midi", "synth", form, *SLOWLY, env=jack.env)
    for command in ("pause", "stop", "panic"):
        hold_a_bent_note(server, peer)
        server.send(f"/melos/{command}")
        wait_until_clean(peer)
        server.send("/melos/stop")
    wait_for(lambda: sum(it.control in (120, 123) for it in peer.of("control_change")) == 32)
    notes = len(peer.of("note_on"))
    server.send("/melos/tempo", 3)
    server.send("/melos/say", "Long ago")
    wait_for(lambda: len(peer.of("note_on")) == notes + 3)
    wait_until_clean(peer)


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_after_a_signal(serve, jack, peer, name):
    server = serve("--midi", "synth", "--midi-clock", *SLOWLY, env=jack.env)
    hold_a_bent_note(server, peer)
    server.process.send_signal(getattr(signal, name))
    wait_until_clean(peer)
    wait_for(lambda: peer.of("start", "stop")[-1].type == "stop")


@pytest.mark.parametrize("port", ["synth", "virtual"])
def test_after_the_ports_process_is_killed(serve, jack, peer, port):
    server = serve("--midi", port, "--midi-clock", *SLOWLY, env=jack.env)
    if port == "virtual":
        jack.run("jack_connect", "Melos:Melos", "Peer:synth")
    wait_for(lambda: peer.of("start"), "a late listener to be sent Start")
    hold_a_bent_note(server, peer)
    os.kill(port_process(server), signal.SIGKILL)
    server.send("/melos/pause")
    wait_until_clean(peer)
    back = wait_for(lambda: [line for line in server.errors if "is back" in line])[0]
    assert back.endswith("with its connections") == (port == "virtual")
    server.send("/melos/resume")
    wait_for(lambda: peer.of("continue") and peer.sounding)
