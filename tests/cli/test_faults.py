"""The real command, while the world around it fails."""

import itertools
import signal
import socket
import time

import pytest

from tests.support.jack import MidiPeer
from tests.support.waiting import free_port, wait_for

WORDS = ["un", "deux", "trois", "quatre", "cinq", "six", "sept", "huit", "neuf", "dix"]
COUNTING = " ".join(WORDS)
# Notes so long and flat that one is nearly always sounding, with no bend to show that the engine lives.
DRONE = (
    "la " * 50,
    "--lang",
    "fr",
    "--tempo",
    0.1,
    "--range",
    0,
    "--midi",
    "synth",
    "--legato",
    "--no-audio",
)


@pytest.fixture
def synth(jack, closing):
    return closing(MidiPeer(jack))


@pytest.fixture
def without_nohup():
    """If the tests run under nohup, the command inherits that, and rightly ignores a hang-up."""
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGHUP, before)


def words_of(server):
    server.osc.wait("/melos/main/done")
    return [message.args[0] for message in server.osc.at("/melos/main/word")]


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_signal_ends_every_note(jack, synth, melos, osc, without_nohup, name):
    player = melos("play", *DRONE, "--osc", osc.address, env=jack.env)
    wait_for(lambda: synth.sounding)
    player.process.send_signal(getattr(signal, name))
    assert player.finish() == (-9 if name == "SIGKILL" else 0)
    wait_for(lambda: not synth.sounding)
    assert not player.errors
    if name != "SIGKILL":
        assert osc.wait("/melos/main/done")


def test_a_suspended_engine_leaves_no_note_hanging_and_then_goes_on(jack, synth, serve):
    server = serve(*DRONE, env=jack.env)
    wait_for(lambda: synth.sounding)
    server.process.send_signal(signal.SIGSTOP)
    try:
        wait_for(lambda: not synth.sounding)
    finally:
        server.process.send_signal(signal.SIGCONT)
    wait_for(lambda: synth.sounding)
    assert server.close() == 0 and not server.errors
    wait_for(lambda: not synth.sounding)


def test_after_a_suspension_nothing_is_lost_or_sent_in_a_burst(serve):
    server = serve(COUNTING, "--lang", "fr", "--tempo", 2, "--variation", 0)
    server.osc.wait("/melos/main/syllable")
    server.process.send_signal(signal.SIGSTOP)
    time.sleep(2)
    resumed, heard = time.time(), len(server.osc.syllables())
    server.process.send_signal(signal.SIGCONT)
    assert words_of(server) == WORDS
    # A slow machine can only make the end later.
    left = server.osc.at("/melos/main/syllable")[heard + 1 :]
    assert server.osc.at("/melos/main/done")[0].time - resumed >= sum(it.args[1] for it in left)


@pytest.mark.parametrize("way", ["osc", "mqtt"])
def test_a_thousand_control_messages_a_second(serve, mosquitto, way):
    broker = mosquitto()
    watcher = broker.watch()
    server = serve("--lang", "fr", "--tempo", 2, "--mqtt", broker.url)
    watcher.wait("melos/status")
    server.send("/melos/say", COUNTING)
    start = time.monotonic()
    for step in itertools.takewhile(lambda _: not server.osc.at("/melos/main/done"), range(60_000)):
        time.sleep(max(start + step / 1000 - time.monotonic(), 0))
        name, value = ("key", 40 + step % 30) if step % 2 else ("morph", f"sermon sport {step % 100 / 100}")
        if way == "osc":
            server.send(f"/melos/{name}", value)
        else:
            watcher.post(f"melos/{name}", value)
    assert step < 59_999 and words_of(server) == WORDS
    assert server.close() == 0 and not [line for line in server.errors if "MQTT broker" not in line]


def test_a_broker_that_stops_answering_holds_up_neither_the_music_nor_the_end(serve, mosquitto):
    broker = mosquitto()
    watcher = broker.watch()
    server = serve("--lang", "fr", "--tempo", 4, "--mqtt", broker.url)
    watcher.wait("melos/status")
    watcher.close()
    broker.freeze()
    server.send("/melos/say", COUNTING)
    assert words_of(server) == WORDS
    assert server.close() == 0 and all(line.startswith("melos: ") for line in server.errors)


def test_one_failing_port_does_not_stop_the_others(jack, synth, serve, mosquitto):
    broker = mosquitto()
    server = serve("--lang", "fr", "--tempo", 4, "--midi", "synth", "--mqtt", broker.url, env=jack.env)
    broker.stop()
    synth.close()
    wait_for(lambda: all(port in "".join(server.errors) for port in ("MQTT", "MIDI")))
    server.send("/melos/say", COUNTING)
    assert words_of(server) == WORDS
    assert server.close() == 0 and all(line.startswith("melos: ") for line in server.errors)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_while_it_starts_is_no_crash(melos, osc, name):
    server = melos("serve", "--listen", port := free_port(socket.SOCK_DGRAM), "--osc", osc.address, "--audio")
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.connect(("127.0.0.1", port))
        wait_for(lambda: is_taken(probe))
    server.process.send_signal(getattr(signal, name))
    assert server.finish() == 0 and all(line.startswith("melos: ") for line in server.errors)


def is_taken(probe):
    """A UDP port that nobody holds refuses the message before."""
    try:
        for _ in range(2):
            probe.send(b"/melos/ping\0")
            time.sleep(0.01)
    except ConnectionError:
        return False
    return True
