"""How soon, how evenly and how cheaply a real `melos serve` plays, heard at a socket in this process.

    python benchmarks/timing.py                 all the parts, about 15 minutes
    python benchmarks/timing.py latency         say to first syllable, against Festival
    python benchmarks/timing.py onsets          16 busy voices, against isobar with one idle voice
    python benchmarks/timing.py choir           63 busy voices
    python benchmarks/timing.py recording       16 busy voices, with and without a take being recorded
    python benchmarks/timing.py drift           one voice for ten minutes, beside isobar
    python benchmarks/timing.py footprint       time to ready, memory, idle and one-voice CPU

Options after `--` go to `melos serve`. MELOS_REALTIME=0 keeps it at normal priority; isobar always gets the
same priority. It needs Linux or macOS, the `bench` extra, Festival, and an idle machine.
The exit status is 1 if a target is missed.
"""

import argparse
import os
import random
import sys
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from timing_peers import Receiver, Server, festival, isobar

# Twenty words each.
SENTENCES = Path(__file__).with_name("timing_sentences.txt").read_text("utf-8").splitlines()
VOICES = 16
ROUNDS = 3
WARM_UP = "This sentence wakes the program, and is not timed."
REST = 0.15  # Before each text, for both programs: on stage, a text comes to a process that was asleep.
STAMPS = ("arrived", "read")


def show(name, seconds, percentiles):
    """Prints the percentiles and returns them, in milliseconds."""
    figures = np.percentile(seconds, percentiles) * 1000
    row = "  ".join(f"p{rank} {figure:7.3f}" for rank, figure in zip(percentiles, figures, strict=True))
    print(f"  {name:34} {row} ms  (n = {len(seconds)})")
    return figures


def latency(_seconds, options):
    """Each round starts both programs afresh, so that neither has seen a sentence before."""
    ours, theirs, hot = [], [], []
    for _ in range(ROUNDS):
        with Server(*options) as server, festival() as targets:
            for text in [WARM_UP, *SENTENCES]:
                time.sleep(REST)
                sent = server.tell("say", text)
                answered = server.wait("syllable").read - sent
                server.hush()
                time.sleep(REST)
                found = targets(text)
                if text != WARM_UP:
                    ours.append(answered)
                    theirs.append(found)
            hot += map(targets, SENTENCES)
    median, _ = show("melos, say to first syllable", ours, (50, 95))
    peer, _ = show("Festival, text to targets", theirs, (50, 95))
    show("Festival again, with no rests", hot, (50, 95))
    return {f"median within 0.7 of Festival's (ratio {median / peer:.2f})": median <= 0.7 * peer}


def lateness(messages, stamp):
    """When each syllable of an unbroken text came, less the durations and rests announced before it."""
    elapsed, late = 0.0, []
    for message in messages:
        if message.name == "syllable":
            late.append(getattr(message, stamp) - getattr(messages[0], stamp) - elapsed)
            elapsed += message.arguments[1]
        elif message.name == "rest":
            elapsed += message.arguments[0]
    return np.array(late)


def onset_errors(texts, stamp):
    """A delay that is the same throughout a text is latency, so each text's median is taken out."""
    lates = [lateness(messages, stamp) for messages in texts]
    return np.concatenate([np.abs(late - np.median(late)) for late in lates if len(late) > 4])


def endless_texts():
    """The first half of one sentence with the second half of another; none comes twice in 900."""
    halves = [(first.split()[:10], second.split()[10:]) for first in SENTENCES for second in SENTENCES]
    random.Random(0).shuffle(halves)
    while True:
        yield from (" ".join(first + second) for first, second in halves)


def busy_voices(server, seconds, fresh, voices=VOICES):
    """The messages of each text. A voice gets a new one as soon as it is done."""
    texts = defaultdict(lambda: [[]])
    for number in range(voices):
        server.tell(f"v{number}/say", next(fresh))
    for message in server.during(seconds):
        texts[message.voice][-1].append(message)
        if message.name == "done":
            server.tell(f"{message.voice}/say", next(fresh))
            texts[message.voice].append([])
    server.hush()
    return [messages for voice in texts.values() for messages in voice]


def isobar_notes(seconds, priority):
    with Receiver() as receiver, isobar(receiver, priority):
        receiver.next()  # Its first note is sent as it starts up.
        return list(receiver.during(seconds))


def onsets(seconds, options):
    """The two take turns, so that both meet the same machine and neither disturbs the other."""
    ours, theirs, fresh, turn = [], [], endless_texts(), (seconds or 60) / ROUNDS
    with Server(*options) as server:
        print(f"  both have {'real-time' if server.priority else 'normal'} priority")
        for _ in range(ROUNDS):
            ours += busy_voices(server, turn, fresh)
            notes = isobar_notes(turn, server.priority)
            theirs += [notes[start : start + 30] for start in range(0, len(notes), 30)]
    figures = {
        (name, stamp): show(f"{name}, as {stamp}", onset_errors(texts, stamp), (50, 95, 99, 100))
        for stamp in STAMPS
        for name, texts in (("melos", ours), ("isobar", theirs))
    }
    (p50, p95, p99, _), peer = figures["melos", "arrived"], figures["isobar", "arrived"][2]
    return {"p50 within 0.1 ms": p50 <= 0.1, "p95 within 1 ms": p95 <= 1, "p99 within isobar's": p99 <= peer}


def choir(seconds, options):
    with Server(*options) as server:
        texts = busy_voices(server, seconds or 30, endless_texts(), 63)
    _, p95, _ = show("63 voices", onset_errors(texts, "arrived"), (50, 95, 99))
    return {"p95 within 0.12 ms": p95 <= 0.12}


def recording(seconds, options):
    """Turns with and without a take alternate, in one process."""
    texts, fresh, turn = {0: [], 1: []}, endless_texts(), (seconds or 30) / ROUNDS
    with TemporaryDirectory() as folder, Server("--takes", folder, *options) as server:
        for records in [0, 1] * ROUNDS:
            server.tell("record", records)
            texts[records] += busy_voices(server, turn, fresh)
    _, plain, _ = show("not recording", onset_errors(texts[0], "arrived"), (50, 95, 99))
    _, taken, _ = show("recording", onset_errors(texts[1], "arrived"), (50, 95, 99))
    return {"p95 no more than 0.02 ms later while recording": taken <= plain + 0.02}


def drift(seconds, options):
    """One anchor for the whole run: every late sentence and every rounding would add up."""
    seconds = seconds or 600
    with Server("--loop", *options) as server, ThreadPoolExecutor() as pool:
        theirs = pool.submit(isobar_notes, seconds, server.priority)
        server.tell("say", " ".join(SENTENCES))
        heard = {"melos": list(server.during(seconds)), "isobar": theirs.result()}
    moved = {}
    for name, messages in heard.items():
        first, *_, last = np.array_split(late := lateness(messages, "steady"), 10)
        moved[name] = (np.median(last) - np.median(first)) * 1000
        print(f"  {name:7} {moved[name]:+.3f} ms from the first tenth to the last ({len(late)} notes)")
        # After a stall the engine goes on from where it is, which shows as one step and not as a slope.
        steps = np.diff(late) * 1000
        for place in np.flatnonzero(steps > 20):
            print(f"    a stall of {steps[place]:.0f} ms, {place / len(late):.0%} of the way through")
    return {f"no drift in {seconds:g} s (under 0.1 ms)": abs(moved["melos"]) < 0.1}


def share_of_a_core(processes, wait):
    def used():
        return sum(sum(process.cpu_times()[:2]) for process in processes)

    before, start = used(), time.perf_counter()
    wait()
    return 100 * (used() - before) / (time.perf_counter() - start)


def footprint(seconds, options):
    """Memory is the sum of every process's resident set, which counts shared libraries once for each."""
    seconds, starts = seconds or 30, []
    for _ in range(5):
        with Server(*options) as server:
            starts.append(server.seconds_to_ready)
    with Server(*options) as server:
        root = psutil.Process(server.process.pid)
        tree = [root, *root.children(recursive=True)]
        time.sleep(5)  # It pronounces the commonest words first, once.
        idle = share_of_a_core(tree, lambda: time.sleep(seconds))
        server.tell("loop", 1)
        server.tell("say", "Longtemps, je me suis couché de bonne heure. " + " ".join(SENTENCES))
        playing = share_of_a_core(tree, lambda: list(server.during(seconds)))
        sizes = [process.memory_info().rss / 1e6 for process in tree]
    ready, parts = np.median(starts), " + ".join(f"{size:.0f}" for size in sizes)
    return {
        f"ready within 2 s: {ready:.2f} s (median of 5; slowest {max(starts):.2f})": ready <= 2,
        f"under 300 MB with both languages in use: {sum(sizes):.0f} MB ({parts})": sum(sizes) < 300,
        f"under 2% of a core when idle: {idle:.2f}%": idle < 2,
        f"under 15% with one voice: {playing:.1f}%": playing < 15,
    }


def main():
    parts = {part.__name__: part for part in (latency, onsets, choir, recording, drift, footprint)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", nargs="?", choices=parts)
    parser.add_argument("--seconds", type=float, help="how long to measure, in place of the part's own time")
    split = [*sys.argv, "--"].index("--")
    arguments, options = parser.parse_args(sys.argv[1:split]), sys.argv[split + 1 :]
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}, Python {sys.version.split()[0]}")
    missed = False
    for name in [arguments.part] if arguments.part else parts:
        print(name, flush=True)
        for target, met in parts[name](arguments.seconds, options).items():
            print(f"  {'met' if met else 'MISSED'}: {target}", flush=True)
            missed |= not met
    sys.exit(missed)


if __name__ == "__main__":
    main()
