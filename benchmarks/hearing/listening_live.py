"""Delay and CPU of the real `melos listen`, from a JACK input to OSC. Needs jackd.

    python benchmarks/hearing/listening_live.py DATA [--seconds 30]

A buzz steps by a minor third. The delay runs from the step's sample, as a sound card would have taken it in,
to the first OSC pitch that is nearer the new note. Then speech plays, and all of the command's processes
are charged for it. Both are also measured on the listener alone, with no waiting between blocks.
"""

import argparse
import multiprocessing
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
from pythonosc.osc_message import OscMessage

from melos_live.contour.units import to_hertz
from melos_live.formats.audio import read_audio
from melos_live.hearing.heard import Pitch
from melos_live.hearing.listener import Listener
from melos_live.hearing.spectra import STEP
from melos_live.hearing.survey import pieces
from melos_live.training.hearing import clips

RATE, PERIOD = 48_000, 256
JACK = {"JACK_DEFAULT_SERVER": f"listening{os.getpid()}", "JACK_NO_AUDIO_RESERVATION": "1"}
# Seconds. Each buzz follows a silence, and the odd length lets the steps fall anywhere within a frame.
STARTS, STEPS, ENDS = 0.15, 0.45, 0.6503


class Source:
    """A JACK client named PortAudio, which notes when each period of its sound is handed over."""

    def __init__(self):
        import sounddevice

        self._sound, self._handed = np.zeros(0), []
        self.stream = sounddevice.OutputStream(RATE, PERIOD, "system", 1, callback=self._fill)

    def play(self, sound, inbox):
        """When each period was handed over, and the (time, pitch) pairs that came back."""
        self._handed, self._sound, pitches = [], sound, []
        while len(self._sound):
            try:
                data, now = inbox.recv(1024), time.perf_counter()
            except TimeoutError:
                continue
            if (message := OscMessage(data)).address.endswith("/pitch"):
                pitches.append((now, message.params[0]))
        return self._handed, np.array(pitches)

    def _fill(self, out, frames, *_):
        if len(block := self._sound[:frames]):
            self._handed.append(time.perf_counter())
            self._sound = self._sound[frames:]
        out[:, 0] = np.pad(block, (0, frames - len(block)))


def play_within(sound):
    """As `Source.play`, but straight into the listener, on the sound's own clock."""
    listener, size = Listener(RATE), round(RATE * STEP)
    pitches = [
        (count * STEP, item.pitch)
        for count, block in enumerate(pieces(sound, size), 1)
        for item in listener.push(block)
        if isinstance(item, Pitch)
    ]
    return np.arange(PERIOD, len(sound) + PERIOD, PERIOD) / RATE, np.array(pitches)


def delay(play):
    lows, times = np.linspace(42, 62, 30), np.arange(round(ENDS * RATE)) / RATE
    phases = [2 * np.pi * np.cumsum(to_hertz(low + 3 * (times >= STEPS))) / RATE for low in lows]
    buzzes = [sum(np.sin(rank * phase) / rank for rank in range(1, 12)) for phase in phases]
    handed, heard = play((0.1 * (times >= STARTS) * np.array(buzzes)).ravel())
    delays = []
    for index, low in enumerate(lows):
        period, offset = divmod(index * len(times) + round(STEPS * RATE), PERIOD)
        step = handed[period] - (PERIOD - offset) / RATE
        delays.append(1000 * (heard[(heard[:, 0] > step) & (heard[:, 1] > low + 1.5), 0][0] - step))
    return f"median {np.median(delays):.0f} ms, worst {max(delays):.0f} ms"


def cpu_seconds(process):
    return np.array([sum(each.cpu_times()[:2]) for each in (process, *process.children(recursive=True))])


def measure(speech):
    source = Source()
    with source.stream, socket.socket(type=socket.SOCK_DGRAM) as inbox:
        inbox.bind(("127.0.0.1", 0))
        inbox.settimeout(0.1)
        options = ["--device", "PortAudio", "--osc", f"127.0.0.1:{inbox.getsockname()[1]}"]
        with psutil.Popen(
            [sys.executable, "-m", "melos_live", "listen", *options], stdout=subprocess.PIPE
        ) as ear:
            try:
                ear.stdout.readline()
                print(f"Delay from JACK to OSC: {delay(lambda sound: source.play(sound, inbox))}")
                before = cpu_seconds(ear)
                source.play(speech, inbox)
                shares = (cpu_seconds(ear) - before) * RATE / len(speech)
                print(f"CPU of the command: {shares.sum():.1%} of a core, {shares.max():.1%} in one process")
            finally:
                ear.terminate()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--seconds", type=int, default=30, help="of speech")
    options = parser.parse_args()
    paths = clips.held_out(options.corpora, clips.UNSEEN_SPEAKER)[: options.seconds // 4 + 1]
    speech = np.concatenate([read_audio(path, RATE)[0] for path in paths])[: options.seconds * RATE]
    print(f"Delay of the listener alone: {delay(play_within)}")
    started = time.thread_time()
    play_within(speech)
    print(f"CPU of the listener alone, unpaced: {(time.thread_time() - started) * RATE / len(speech):.1%}")
    os.environ.update(JACK, JACK_NO_START_SERVER="1")
    server = f"jackd -n {JACK['JACK_DEFAULT_SERVER']} -r -S -d dummy -r {RATE} -p {PERIOD}"
    with subprocess.Popen(server.split(), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as jack:
        try:
            subprocess.run(["jack_wait", "--wait", "--timeout", "30"], capture_output=True, check=True)
            child = multiprocessing.Process(target=measure, args=(speech,))
            child.start()  # PortAudio must have gone before the server does
            child.join()
        finally:
            jack.terminate()


if __name__ == "__main__":
    main()
