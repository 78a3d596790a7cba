"""This benchmark counts the turns that spoken sentences and other noises make, and times their ends.

    python benchmarks/hearing/turns.py DATA [--development] [--noises FOLDER] [--live ANSWER]

Each sentence is followed by four seconds of a quiet room. The ear hears them unpaced, and the engine runs on
a virtual clock. With --live they go through the real `melos serve --microphone-file`, and the delay runs from
the end of speech to the answer's first note on OSC. Any other option, such as --song 1, goes to that command.
"""

import argparse
import asyncio
import csv
import random
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np
import soundfile
from pythonosc.osc_message import OscMessage

from melos_live.formats.audio import read_audio
from melos_live.hearing.heard import Habits, Pitch
from melos_live.hearing.listener import Listener
from melos_live.hearing.spectra import RATE, STEP
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.ports.microphone.relay import Relay

DEVELOPMENT = ("english/bdl", "speech/de/kerstin", "speech/nl/flemishguy", "speech/ru/nsh", "speech/en/queen")
TEST = (
    "speech/it/commonvoice",
    "speech/de/emodb",
    "speech/nl/nathalie",
    "speech/es/drascula",
    "english/kathleen",
)
GAP, ROOM = 4.0, 3e-4


def sentences(folder, count):
    """Gives recordings of one sentence each, of three words or more."""
    if (index := folder / "index.tsv").exists():
        with index.open(encoding="utf-8") as file:
            rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
            texts = {folder / row["file"]: row["text"] for row in rows}
    else:
        texts = {path: path.with_suffix(".txt").read_text() for path in sorted(folder.glob("*.opus"))}
    whole = [
        path for path, text in texts.items() if re.fullmatch(r"([^.?!…\s]+ ){2,}[^.?!…]+[.?!]?\s*", text)
    ]
    return random.Random(0).sample(whole, count)


def joined(paths):
    """Gives the sound, and when each recording starts and when its speech ends: 30 dB below its peak."""
    parts, spans, at = [np.zeros(round(GAP * RATE))], [], GAP
    for path in paths:
        sound = read_audio(path, RATE)[0]
        power = (sound[: len(sound) // 160 * 160].reshape(-1, 160) ** 2).mean(axis=1)
        spans.append((at, at + (np.flatnonzero(power > power.max() / 1000)[-1] + 1) * STEP))
        parts += [sound, parts[0]]
        at += len(sound) / RATE + GAP
    sound = np.concatenate(parts)
    return sound + np.random.default_rng(0).normal(0, ROOM, len(sound)), spans


async def turns_in(sound):
    """Gives the time at which each turn is over."""
    listener, times = Listener(RATE), []
    async with Engine(clock=VirtualClock()) as engine:
        relay = Relay(ear := engine.listener("mic"))
        ear.turns.on_turn.append(lambda turn: times.append(turn.time - began))
        began = engine.clock.now()
        for block in np.split(sound, range(160, len(sound), 160)):
            engine.clock.advance(STEP)
            for heard in listener.push(block):
                relay.take(heard.pitch if isinstance(heard, Pitch) else heard)
    return times


def served(sound, spans, answer, options):
    """Gives the times of the turns and of the answers' phrases, counted on the sound.

    The first `speaker` messages, which no port delays, say when the file began.
    """
    listener, arrivals = Listener(RATE), defaultdict(list)
    blocks = enumerate(
        np.split(opening := sound[: round(spans[0][1] * RATE)], range(160, len(opening), 160)), 1
    )
    due = [count * STEP for count, block in blocks for it in listener.push(block) if isinstance(it, Habits)]
    with tempfile.TemporaryDirectory() as folder, socket.socket(type=socket.SOCK_DGRAM) as inbox:
        soundfile.write(file := Path(folder) / "visitors.wav", sound, RATE)
        inbox.bind(("127.0.0.1", 0))
        inbox.settimeout(0.2)
        command = [sys.executable, "-m", "melos_live", "serve", "--microphone-file", file, "--answer", answer]
        command += ["--listen", "127.0.0.1:0", "--osc", f"127.0.0.1:{inbox.getsockname()[1]}", *options]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as show:
            try:
                show.stdout.readline()
                end = time.perf_counter() + len(sound) / RATE
                while time.perf_counter() < end:
                    with suppress(TimeoutError):
                        data = inbox.recv(65536)
                        arrivals[OscMessage(data).address].append(time.perf_counter())
            finally:
                show.terminate()
    began = min(came - at for came, at in zip(arrivals["/melos/mic/speaker"], due, strict=False))
    return [np.array(arrivals[f"/melos/{name}"]) - began for name in ("mic/turn", "main/phrase")]


def by_sentence(times, spans):
    starts = [start for start, _ in spans]
    return [[it for it in times if start <= it < end] for start, end in pairwise([*starts, np.inf])]


def score(turns, spans):
    """Gives the delay of each sentence that made exactly one turn."""
    pairs = zip(by_sentence(turns, spans), spans, strict=True)
    return [own[0] - end for own, (_, end) in pairs if len(own) == 1]


def summary(delays, count):
    median, worst = np.percentile(delays or [np.nan], [50, 90])
    return f"{len(delays)} of {count}, after {median:.2f} s (median), {worst:.2f} s (p90)"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--development", action="store_true", help="the speakers who set the thresholds")
    parser.add_argument("--sentences", type=int, help="of each corpus; 24, or 4 with --live")
    parser.add_argument("--noises", type=Path, help="a folder of sounds that are no speech")
    parser.add_argument("--live", choices=("echo", "words"))
    options, others = parser.parse_known_args()
    count, corpora = (
        options.sentences or (4 if options.live else 24),
        DEVELOPMENT if options.development else TEST,
    )
    chosen = {name: sentences(options.corpora / name, count) for name in corpora}
    if options.noises:
        sound, spans = joined(paths := sorted(options.noises.iterdir()))
        pairs = zip(paths, by_sentence(asyncio.run(turns_in(sound)), spans), strict=True)
        print(f"Of {len(paths)} noises, these made a turn:", *(path.name for path, own in pairs if own))
    elif options.live:
        sound, spans = joined([path for paths in chosen.values() for path in paths])
        turns, notes = served(sound, spans, options.live, others)
        print("One turn:", summary(score(turns, spans), len(spans)))
        answers = [notes[notes >= turn][0] for turn in turns if any(notes >= turn)]
        print("One answer:", summary(score(answers, spans), len(spans)))
    else:
        delays = []
        for name, paths in chosen.items():
            sound, spans = joined(paths)
            delays += (own := score(asyncio.run(turns_in(sound)), spans))
            print(f"{name}: {summary(own, count)}", flush=True)
        print("One turn:", summary(delays, count * len(chosen)))


if __name__ == "__main__":
    main()
