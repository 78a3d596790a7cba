"""How soon, how evenly and how cheaply a real `melos serve` plays, heard at a socket in this process.

    python benchmarks/timing.py                 all the parts, about 15 minutes
    python benchmarks/timing.py start           from the command `melos play` to its first note
    python benchmarks/timing.py latency         say to first syllable, against Festival
    python benchmarks/timing.py onsets          16 busy voices, recording and not, against isobar with one
    python benchmarks/timing.py choir           63 busy voices
    python benchmarks/timing.py drift           one voice for ten minutes, beside isobar
    python benchmarks/timing.py footprint       time to ready, memory, idle and one-voice CPU

`--beside PYTHON` names the interpreter of another installed release, which then takes turns with this one.
Options after `--` go to `melos`. MELOS_REALTIME=0 keeps it at normal priority; isobar always gets the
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
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from timing_peers import Receiver, Server, festival, isobar, seconds_to_first_note

# Twenty words each.
SENTENCES = Path(__file__).with_name("timing_sentences.txt").read_text("utf-8").splitlines()
VOICES = 16
ROUNDS = 3
SETTLING = 5  # Seconds. A new server pronounces the commonest words first, once.
WARM_UP = "This sentence wakes the program, and is not timed."
REST = 0.15  # Before each text, for both programs: on stage, a text comes to a process that was asleep.
FRENCH = "Longtemps, je me suis couché de bonne heure."
OURS, OTHER = "melos", "the other release"


def show(name, seconds, percentiles):
    """Prints the percentiles and returns them, in milliseconds."""
    figures = np.percentile(seconds, percentiles) * 1000
    row = "  ".join(f"p{rank} {figure:7.3f}" for rank, figure in zip(percentiles, figures, strict=True))
    print(f"  {name:34} {row} ms  (n = {len(seconds)})")
    return figures


def start(_seconds, options, releases):
    targets = {}
    for language, text in (("English", SENTENCES[0]), ("French", FRENCH)):
        waits = defaultdict(list)
        for _ in range(7):
            for name, python in releases.items():
                waits[name].append(seconds_to_first_note(text, options, python))
        medians = {name: show(f"{name}, {language}", own, (0, 50, 100))[1] for name, own in waits.items()}
        if OTHER in medians:
            ratio = medians[OURS] / medians[OTHER]
            targets[f"{language} within 0.6 of the other release's time (ratio {ratio:.2f})"] = ratio <= 0.6
    return targets


def latency(_seconds, options, releases):
    """Each round starts both programs afresh, so that neither has seen a sentence before."""
    ours, theirs, hot = defaultdict(list), [], []
    for name, python in list(releases.items()) * ROUNDS:
        with Server(*options, python=python) as server, festival() as targets:
            for text in [WARM_UP, *SENTENCES]:
                time.sleep(REST)
                sent = server.tell("say", text)
                answered = server.wait("syllable").read - sent
                server.hush()
                time.sleep(REST)
                found = targets(text)
                if text != WARM_UP:
                    ours[name].append(answered)
                    theirs.append(found)
            hot += map(targets, SENTENCES)
    medians = {name: show(f"{name}, from say", own, (50, 95))[0] for name, own in ours.items()}
    peer, _ = show("Festival, text to targets", theirs, (50, 95))
    show("Festival again, with no rests", hot, (50, 95))
    return {f"median ahead of Festival's (ratio {medians[OURS] / peer:.2f})": medians[OURS] < peer}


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


def onset_errors(texts):
    """A delay that is the same throughout a text is latency, so each text's median is taken out."""
    lates = [lateness(messages, "arrived") for messages in texts]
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


def onsets(seconds, options, releases):
    """All take turns, so that they meet the same machine and none disturbs another."""
    texts, fresh, turn = defaultdict(list), endless_texts(), (seconds or 60) / ROUNDS
    with ExitStack() as stack:
        takes = stack.enter_context(TemporaryDirectory())
        servers = start_servers(stack, ["--takes", takes, *options], releases)
        priority = servers[OURS].priority
        print(f"  all have {'real-time' if priority else 'normal'} priority")
        for _ in range(ROUNDS):
            for name, server in servers.items():
                texts[name] += busy_voices(server, turn, fresh)
                server.tell("record", 1)
                texts[f"{name}, recording"] += busy_voices(server, turn, fresh)
                server.tell("record", 0)
            notes = isobar_notes(turn, priority)
            texts["isobar"] += [notes[start : start + 30] for start in range(0, len(notes), 30)]
    figures = {name: show(name, onset_errors(own), (50, 95, 99, 100)) for name, own in texts.items()}
    (p50, p95, p99, _), taken, peer = figures[OURS], figures[f"{OURS}, recording"], figures["isobar"]
    return {
        "p50 within 0.1 ms": p50 <= 0.1,
        "p95 within 1 ms": p95 <= 1,
        "p99 within isobar's": p99 <= peer[2],
        "p95 no more than 0.02 ms later while recording": taken[1] <= p95 + 0.02,
        "p99 within isobar's while recording": taken[2] <= peer[2],
    }


def start_servers(stack, options, releases):
    servers = {
        name: stack.enter_context(Server(*options, python=python)) for name, python in releases.items()
    }
    time.sleep(SETTLING)
    return servers


def choir(seconds, options, releases):
    texts, fresh = defaultdict(list), endless_texts()
    with ExitStack() as stack:
        for name, server in list(start_servers(stack, options, releases).items()) * ROUNDS:
            texts[name] += busy_voices(server, (seconds or 30) / ROUNDS, fresh, 63)
    figures = {name: show(name, onset_errors(own), (50, 95, 99)) for name, own in texts.items()}
    return {"p95 within 0.12 ms": figures[OURS][1] <= 0.12}


def drift(seconds, options, _releases):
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


def footprint(seconds, options, releases):
    starts = defaultdict(list)
    for name, python in list(releases.items()) * 7:
        with Server(*options, python=python) as server:
            starts[name].append(server.seconds_to_ready)
    figures = {}
    for name, python in releases.items():
        ready = show(f"{name}, to ready", starts[name], (0, 50, 100))[1] / 1000
        figures[name] = ready, *memory_and_cpu(seconds or 15, options, python)
    ready, memory, idle, playing = figures[OURS]
    targets = {
        "ready within 2 s": ready <= 2,
        "under 300 MB with both languages in use": memory < 300,
        "under 2% of a core when idle": idle < 2,
        "under 15% with one voice": playing < 15,
    }
    if OTHER in figures:
        targets["ready as soon as the other release"] = ready <= figures[OTHER][0]
        targets["in no more memory"] = memory <= figures[OTHER][1]
    return targets


def memory_and_cpu(seconds, options, python):
    """Memory is the sum of every process's resident set, which counts shared libraries once for each."""
    with Server(*options, python=python) as server:
        root = psutil.Process(server.process.pid)
        tree = [root, *root.children(recursive=True)]
        time.sleep(SETTLING)
        idle = share_of_a_core(tree, lambda: time.sleep(seconds))
        server.tell("loop", 1)
        server.tell("say", " ".join([FRENCH, *SENTENCES]))
        playing = share_of_a_core(tree, lambda: list(server.during(seconds)))
        sizes = [process.memory_info().rss / 1e6 for process in tree]
    parts = " + ".join(f"{size:.0f}" for size in sizes)
    print(f"    {sum(sizes):.0f} MB ({parts}); of a core, {idle:.2f}% idle and {playing:.1f}% with one voice")
    return sum(sizes), idle, playing


def main():
    parts = {part.__name__: part for part in (start, latency, onsets, choir, drift, footprint)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", nargs="?", choices=parts)
    parser.add_argument("--seconds", type=float, help="how long to measure, in place of the part's own time")
    parser.add_argument("--beside", metavar="PYTHON", help="the interpreter of another installed release")
    split = [*sys.argv, "--"].index("--")
    arguments, options = parser.parse_args(sys.argv[1:split]), sys.argv[split + 1 :]
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}, Python {sys.version.split()[0]}")
    releases = {OURS: sys.executable} | ({OTHER: arguments.beside} if arguments.beside else {})
    missed = False
    for name in [arguments.part] if arguments.part else parts:
        print(name, flush=True)
        for target, met in parts[name](arguments.seconds, options, releases).items():
            print(f"  {'met' if met else 'MISSED'}: {target}", flush=True)
            missed |= not met
    sys.exit(missed)


if __name__ == "__main__":
    main()
