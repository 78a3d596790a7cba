"""The engine's output is wired to its own input, through JACK."""

import subprocess
import sys
import time
from pathlib import Path

import pytest


def wire_every_output_to_every_input(jack):
    ports = [it for it in jack.ports() if not it.startswith("system:")]
    pairs = [(one, other) for one in ports if ":out_0" in one for other in ports if ":in_0" in other]
    assert len(pairs) >= 2, ports
    for pair in pairs:
        jack.run("jack_connect", *pair)


@pytest.mark.parametrize(
    "options", [("--sound", "source", "--song", 1), ("--sound", "synth", "--room", 0.6), ("--sound", "bell")]
)
def test_it_never_answers_itself(serve, jack, options):
    devices = "--audio-device", "system", "--microphone-device", "system"
    show = serve("--audio", *devices, "--answer", "echo", *options, env=jack.env)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    module = "tests.visitors.visitor_on_jack"
    with jack.popen(sys.executable, "-m", module, cwd=Path(__file__).parents[2], **pipes) as visitor:
        assert visitor.stdout.readline() == "ready\n"
        wire_every_output_to_every_input(jack)
        for count in (1, 2):
            print(file=visitor.stdin, flush=True)
            show.osc.wait("/melos/main/done", count)
            time.sleep(5)  # There is no event to wait for: nothing is to happen.
            assert len(show.osc.at("/melos/mic/turn")) == len(show.osc.at("/melos/main/done")) == count
        # With no answer to pass them over, its own notes show that the microphone does hear it.
        onsets = len(show.osc.at("/melos/mic/onset"))
        for message in (
            ("/melos/mic/sound", "off"),
            ("/melos/main/answer", "off"),
            ("/melos/main/clip", "mic:1"),
        ):
            show.send(*message)
        show.osc.wait("/melos/mic/onset", onsets + 1)
        show.osc.wait("/melos/main/done", 3)
        time.sleep(3)
        assert len(show.osc.at("/melos/mic/turn")) == 2
    assert not show.osc.at("/melos/error")
