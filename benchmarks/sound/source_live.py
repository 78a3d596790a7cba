"""Whether four `source` voices keep up on a sound card, and what a long recording costs.

    python benchmarks/sound/source_live.py RECORDING [--seconds 20] [--hour]

It needs JACK. The voices sing the recording at 48 kHz in a loop, in four keys, on one grid. A note is late if
its samples reach the mixer after its vowel was due, and a block is late if the card has run dry.
`--hour` has `melos play` sing an hour of it, and adds up the memory (PSS) of all its processes, on Linux.
"""

import argparse
import asyncio
import atexit
import os
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
import soundfile

import melos_live
from melos_live.formats.audio import read_audio
from melos_live.live.engine import Engine
from melos_live.ports.audio.devices import open_output
from melos_live.ports.audio.playback import Playback
from melos_live.ports.audio.player import Player, affects_sound
from melos_live.ports.audio.sounds import LiveSounds
from melos_live.sound.catalogue import EARLIEST, SOUNDS

sys.path.insert(0, str(Path(__file__).parents[2]))
from tests.support.jack import Jack

RATE = 48_000


class Card:
    """This is the audio process's own chain, kept in this process so that its lateness can be counted."""

    def __init__(self):
        self._stream, self.dry, self.spare = open_output("system", SOUNDS["source"].buffered), 0, []
        self.samplerate, self.channels, self.latency = RATE, 2, self._stream.latency
        self.playback = Playback(self, SOUNDS["source"].buffered)
        self.sounds = LiveSounds(RATE, print)
        self.ahead = self.playback.latency + SOUNDS["source"].computing + EARLIEST
        self._player = Player(self, self.playback.mixer)
        self.tell, self.close = self.sounds.tell, self._stream.close

    def write(self, block):
        ran_dry = self._stream.write(block)
        self.dry += bool(ran_dry and self.spare)
        return ran_dry

    def handle(self, event):
        if affects_sound(event):
            self._player.play(event)

    def sing(self, note, deliver):
        def timed(samples, ending, early):
            mixer = self.playback.mixer
            self.spare.append(((mixer.sample_at(note.time) - mixer.position) / RATE, early / RATE))
            deliver(samples, ending, early)

        self.sounds.sing(note, timed)


async def choir(plan, seconds):
    card = Card()
    card.sounds.load("source")
    await card.sounds.loaded_within(120)
    async with Engine(sound="source", loop=1, scale="C major", grid=4, clips={"it": plan}) as engine:
        engine.attach(card)
        for name, key in {"main": 48, "tenor": 55, "alto": 64, "soprano": 72}.items():
            engine.set(name, key=key)
            engine.send(name, "clip", "it")
        await asyncio.sleep(seconds)
    await card.sounds.close()
    card.playback.close()
    late, clipped = (
        sum(spare < 0 for spare, _ in card.spare),
        sum(spare < early for spare, early in card.spare),
    )
    print(
        f"{len(card.spare)} notes: {late} late, {clipped} with a consonant shortened; {card.dry} late blocks"
    )


def family(pid):
    """Gives the megabytes of each of the command's processes, by the name of its module."""
    sizes, parent = {}, psutil.Process(pid)
    for process in (parent, *parent.children(recursive=True)):
        with suppress(psutil.Error, ValueError):
            command = process.cmdline()
            sizes[command[command.index("-m") + 1], process.pid] = process.memory_full_info().pss / 2**20
    return sizes


def play_an_hour(jack, sound, path, seconds):
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        while file.frames < 3600 * RATE:
            file.write(sound)
    options = ("--sound", "source", "--scale", "C major", "--audio-device", "system")
    melos = jack.popen(sys.executable, "-m", "melos_live", "play", path, *options, stdout=subprocess.DEVNULL)
    loading, playing, started = [], [], time.perf_counter()
    while len(playing) < seconds and melos.poll() is None:
        sizes = family(melos.pid)
        has_begun = playing or any(name.endswith("singing_process") for name, _ in sizes)
        (playing if has_begun else loading).append(sum(sizes.values()))
        if len(playing) == 1:
            wall, used = time.perf_counter() - started, sum(psutil.Process(melos.pid).cpu_times()[:2])
            print(f"An hour is ready in {wall:.0f} s, and {used:.0f} s of processor time", flush=True)
        time.sleep(1)
    melos.terminate()
    melos.wait()
    if len(playing) < seconds:
        sys.exit(f"melos play ended early, with status {melos.returncode}.")
    print(f"It takes {max(loading):.0f} MB to load, and {max(playing):.0f} MB to play")
    print(", ".join(f"{name} {size:.0f}" for (name, _), size in sizes.items()))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("recording", type=Path)
    parser.add_argument("--seconds", type=float, help="20, or with --hour 120, so that the caches fill")
    parser.add_argument("--hour", action="store_true")
    options = parser.parse_args()
    jack = Jack(period=256, synchronous=False)
    atexit.register(jack.close)  # PortAudio also closes at exit, and aborts if its server has gone first.
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= jack.env
        sound, path = read_audio(options.recording, RATE)[0], Path(folder) / "long.wav"
        if options.hour:
            play_an_hour(jack, sound, path, options.seconds or 120)
            return
        soundfile.write(path, [*sound.tolist() * (60 * RATE // len(sound) + 1)][: 60 * RATE], RATE)
        wall, processor = time.perf_counter(), time.process_time()
        plan = melos_live.load(path)
        wall, processor = time.perf_counter() - wall, time.process_time() - processor
        print(f"A minute is ready in {wall:.1f} s, and {processor:.1f} s of processor time")
        asyncio.run(choir(plan, options.seconds or 20))
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"Singing and planning took {used.ru_utime + used.ru_stime:.1f} s; load {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
