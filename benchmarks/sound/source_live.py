"""Whether four `source` voices keep up on a sound card, and what a long recording costs.

    python benchmarks/sound/source_live.py RECORDING [--seconds 20] [--hour]

It needs JACK. The voices sing the recording at 48 kHz in a loop, in four keys, on one grid. A note is late if
its samples reach the mixer after its vowel was due, and a block is late if the card has run dry.
`--hour` has `melos play` sing an hour of it, and adds up the memory (PSS) of all its processes, on Linux.
"""

import argparse
import asyncio
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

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


def megabytes(pid):
    with suppress(OSError, TypeError):
        own = int(re.search(r"Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1]) / 1024
        children = (
            it
            for task in Path(f"/proc/{pid}/task").iterdir()
            for it in (task / "children").read_text().split()
        )
        return own + sum(map(megabytes, children))
    return 0.0


def play_an_hour(jack, sound, path, seconds):
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        while file.frames < 3600 * RATE:
            file.write(sound)
    options = ("--sound", "source", "--scale", "C major", "--audio-device", "system")
    melos = jack.popen(sys.executable, "-m", "melos_live", "play", path, *options, stdout=subprocess.DEVNULL)
    loading, playing = [0.0], []
    while len(playing) < seconds and melos.poll() is None:
        time.sleep(1)
        has_begun = playing or (len(loading) % 5 == 0 and any("PortAudio" in it for it in jack.ports()))
        (playing if has_begun else loading).append(megabytes(melos.pid))
    melos.terminate()
    melos.wait()
    print(f"An hour takes {max(loading):.0f} MB to load, and {max(playing):.0f} MB to play")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("recording", type=Path)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--hour", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, closing(Jack(period=256, synchronous=False)) as jack:
        os.environ |= jack.env
        sound, path = read_audio(options.recording, RATE)[0], Path(folder) / "long.wav"
        if options.hour:
            play_an_hour(jack, sound, path, options.seconds)
            return
        soundfile.write(path, [*sound.tolist() * (60 * RATE // len(sound) + 1)][: 60 * RATE], RATE)
        wall, processor = time.perf_counter(), time.process_time()
        plan = melos_live.load(path)
        wall, processor = time.perf_counter() - wall, time.process_time() - processor
        print(f"A minute is ready in {wall:.1f} s, and {processor:.1f} s of processor time")
        asyncio.run(choir(plan, options.seconds))
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"Singing and planning took {used.ru_utime + used.ru_stime:.1f} s; load {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
