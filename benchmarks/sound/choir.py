"""Sixteen voices in a room play through JACK, and what reaches its ports is recorded and searched for gaps.

    python benchmarks/sound/choir.py [--seconds 60] [--speakers 8] [--sounds synth pluck ...] [--stall]

The room never falls silent, so a run of zeros in every channel is a block that came late. The server does
not wait for its clients, and its overruns are counted too. `--stall` stops the sound's process for a moment,
to show that this is found.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil
import soundfile

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.support.jack import Jack

TEXT = "The wind rises over the hill, and the birds leave the old oak. Who left the door open?"
GAP = 16  # Samples.


def show(sounds, speakers):
    voices = (
        f'[voices.v{number}]\ntext = "{TEXT}"\nsound = "{sounds[number % len(sounds)]}"\nloop = true\n'
        f"room = 0.5\nkey = {45 + 2 * number}\nplace = {number / 16}\n"
        f"pan = {number % 5 / 2 - 1}\nseed = {number}\n"
        for number in range(16)
    )
    return f'[audio]\nenabled = true\ndevice = "system"\nspeakers = {speakers}\n' + "".join(voices)


def cpu_seconds(processes):
    return np.array([sum(process.cpu_times()[:2]) for process in processes])


def record(jack, engine, path, options):
    """Gives the share of a core that each of the engine's processes took meanwhile."""
    while (
        len(ports := [it for it in jack.ports() if it.startswith("PortAudio") and ":out" in it])
        < options.speakers
    ):
        if engine.poll() is not None:
            sys.exit("The engine did not start.")
        time.sleep(0.5)
    time.sleep(10)  # Until every voice has come in.
    processes = [parent := psutil.Process(engine.pid), *parent.children(recursive=True)]
    names = [
        "engine",
        *(
            next((it for it in each.cmdline() if it.startswith("melos_live.")), "other")
            for each in processes[1:]
        ),
    ]
    logged = len((log := path.with_name("jack.log")).read_text())
    before, began = cpu_seconds(processes), time.perf_counter()
    command = ("jack_rec", "-f", path, "-d", options.seconds, "-b", 32, "-B", 1 << 20, *ports)
    recorder = jack.popen(*command, stdout=subprocess.DEVNULL)
    if options.stall:
        while not path.exists():
            time.sleep(0.1)
        time.sleep(1)
        (card := processes[names.index("melos_live.ports.audio.process")]).suspend()
        time.sleep(0.2)
        card.resume()
    recorder.wait()
    overruns = [line for line in log.read_text()[logged:].splitlines() if "XRun" in line]
    own = sum("PortAudio" in line for line in overruns)
    print(f"JACK's overruns: {len(overruns)}, of which {own} name the sound")
    return list(zip(names, (cpu_seconds(processes) - before) / (time.perf_counter() - began), strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--speakers", type=int, default=8)
    parser.add_argument("--sounds", nargs="+", default=["synth", "pluck", "bell", "pad"])
    parser.add_argument("--stall", action="store_true")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        Path(folder, "jack.log").open("w") as log,
        closing(Jack(512, False, options.speakers, log)) as jack,
    ):
        (config := Path(folder, "show.toml")).write_text(show(options.sounds, options.speakers))
        command = ("-m", "melos_live", "serve", "--config", config, "--listen", "127.0.0.1:0")
        engine = jack.popen(sys.executable, *command, stdout=subprocess.DEVNULL)
        try:
            shares = record(jack, engine, path := Path(folder, "heard.wav"), options)
        finally:
            engine.terminate()
            engine.wait()
        samples, rate = soundfile.read(path, dtype="float32", always_2d=True)
    samples = samples[rate // 10 :]  # The recorder connects its ports one by one.
    edges = np.flatnonzero(np.diff(np.pad(~samples.any(axis=1), 1)))
    print(f"Late blocks in {len(samples) / rate:.0f} s: {np.sum(edges[1::2] - edges[::2] >= GAP)}")
    print(f"Peak {np.abs(samples).max():.2f}; each channel's level: {samples.std(axis=0).round(2)}")
    print(f"Share of a core: {sum(share for _, share in shares):.2f}; load {psutil.getloadavg()[0]:.1f}")
    print(*(f"  {name}: {share:.2f}" for name, share in shares), sep="\n")


if __name__ == "__main__":
    main()
