"""How closely a real `melos serve` keeps to another program's beat.

python -m benchmarks.sync link [SECONDS]   A second Link peer, in a network namespace (needs root).
python -m benchmarks.sync midi [ROUNDS]    Stop, Song Position and Continue over JACK.

An onset's time is its arrival by OSC. Its error is measured from the other program's own grid.
"""

import json
import os
import random
import sys
import time
from contextlib import ExitStack, closing

import mido
import numpy as np

from melos_live.ports.midi.devices import backend_name
from melos_live.processes.priority import real_time
from tests.support.jack import Jack
from tests.support.link_session import SYLLABLE, TEXT
from tests.support.melos import Server
from tests.support.namespace import Namespace
from tests.support.osc import OscReceiver

BPM, PERIOD = 110, 256
TICK = 60 / BPM / 24


def show(name, errors):
    size = np.abs(errors) * 1000
    print(
        f"{name}: median {np.median(size):.2f} ms, p95 {np.percentile(size, 95):.2f} ms, "
        f"worst {size.max():.2f} ms, of {len(size)} onsets"
    )


def link(seconds=20):
    with closing(Namespace()) as namespace:
        seen = json.loads(namespace.run(sys.executable, "-m", "tests.support.link_session", seconds))
    for stage in ("steady", "after the peer's change", "after the engine's change"):
        show(stage, seen[stage])
    show("entries, from the bar line", [seen["from the bar"], seen["from the bar, after a stop"]])


def run_clock(daw, beats):
    """Returns the time of the first tick."""
    start = time.time() + 0.002
    with real_time():
        for count in range(beats * 24):
            time.sleep(max(start + count * TICK - time.time(), 0))
            daw.send(mido.Message("clock"))
    return start


def midi(rounds=12):
    chance, first, later, unwanted = random.Random(1), [], [], 0
    with ExitStack() as stack:
        jack = stack.enter_context(closing(Jack(PERIOD)))
        os.environ.update(jack.env)
        daw = stack.enter_context(
            closing(mido.Backend(backend_name()).open_output("clock", client_name="Daw"))
        )
        osc = stack.enter_context(closing(OscReceiver()))
        # One step a beat, so that a wrong Song Position shows.
        options = ("--midi-in", "Daw", "--grid", 1, "--loop", "--lang", "en", "--seed", 1)
        server = stack.enter_context(closing(Server(osc, *options)))
        daw.send(mido.Message("start"))
        run_clock(daw, 2)
        server.send("/melos/say", TEXT)
        run_clock(daw, 4)
        for _ in range(rounds):
            daw.send(mido.Message("stop"))
            time.sleep(0.1)
            stopped = len(osc.at(SYLLABLE))
            time.sleep(chance.uniform(0.3, 1.2))
            sixteenths, before = chance.randrange(2000), len(osc.at(SYLLABLE))
            unwanted += before - stopped
            daw.send(mido.Message("songpos", pos=sixteenths))
            daw.send(mido.Message("continue"))
            start = run_clock(daw, 8)
            beats = [sixteenths / 4 + (it.time - start) * BPM / 60 for it in osc.at(SYLLABLE)[before:]]
            errors = [(beat - round(beat)) * 60 / BPM for beat in beats]
            first, later = first + errors[:1], later + errors[1:]
    show("first onset after Continue", first)
    show("later onsets", later)
    print(f"onsets while stopped: {unwanted}; JACK's period is {PERIOD / 48:.1f} ms")


if __name__ == "__main__":
    {"link": link, "midi": midi}[sys.argv[1]](*map(int, sys.argv[2:]))
