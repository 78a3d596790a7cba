"""Time and memory for a chapter, for ten times that, and for a sentence of 5,000 words with no punctuation.

    python benchmarks/scaling.py DATA [--lang fr] [--words 5000]
    python benchmarks/scaling.py DATA --render 100 1000 [--to .mid] [--beside PYTHON]

Each case runs in a process of its own. Memory is the growth of its peak after the models are loaded. With
--render, it is `melos render` on so many kilobytes, and time and memory are those of the whole command.
"""

import argparse
import asyncio
import re
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import cycle, product
from multiprocessing import get_context
from pathlib import Path

import psutil
from streaming import treebank_sentences

from melos_live import api
from melos_live.live.clock import VirtualClock
from melos_live.live.events import DoneEvent, SyllableEvent


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def planned(text, language):
    api.plan("la la", lang=language)
    memory, start = peak_megabytes(), time.process_time()
    count = len(api.plan(text, lang=language, seed=1).syllables)
    return count, time.process_time() - start, peak_megabytes() - memory, ""


class Tally:
    ahead, syllables, done = 0.0, 0, False

    def handle(self, event):
        self.syllables += isinstance(event, SyllableEvent)
        self.done |= isinstance(event, DoneEvent)


async def _performed(text, language):
    clock = VirtualClock()
    async with api.Engine(clock=clock, lang=language, seed=1) as engine:
        engine.say("la la")
        clock.advance(9)
        engine.attach(tally := Tally())
        memory, start = peak_megabytes(), time.process_time()
        engine.say(text)
        clock.advance(0)
        first = f", first two phrases in {1000 * (time.process_time() - start):.0f} ms"
        while not tally.done:
            clock.advance(60)
        return tally.syllables, time.process_time() - start, peak_megabytes() - memory, first


def performed(text, language):
    return asyncio.run(_performed(text, language))


def rendered(text, suffix, python):
    """Memory is the greatest sum of the resident sets of its processes, looked at twenty times a second."""
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "text.txt"), Path(folder, f"music{suffix}")
        source.write_text(text, "utf-8")
        command = [python, "-P", "-m", "melos_live", "render", source, "--seed", "1", "-o", output]
        start, resident, used = time.perf_counter(), 0, {}
        process = psutil.Popen(command, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                tree = [process, *process.children()]
                resident = max(resident, sum(each.memory_info().rss for each in tree))
                used |= {each.pid: sum(each.cpu_times()[:2]) for each in tree}
            time.sleep(0.05)
        outcome = "refused" if process.returncode else f"a file of {output.stat().st_size / 1e6:.1f} MB"
    seconds = time.perf_counter() - start
    return f"{seconds:.1f} s, {sum(used.values()):.1f} s of CPU, a peak of {resident / 1e6:.0f} MB, {outcome}"


def prose(sentences, words):
    chosen = []
    for sentence in cycle(sentences):
        chosen.append(sentence)
        if (words := words - len(sentence.split())) <= 0:
            break
    return " ".join(chosen)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--lang", choices=["fr", "en"], default="en")
    parser.add_argument("--words", type=int, default=5000, help="in a chapter")
    parser.add_argument("--render", type=int, nargs="+", metavar="KB", help="sizes of text to render")
    parser.add_argument("--to", nargs="+", default=[".mid"], metavar="EXTENSION", help="what to render to")
    parser.add_argument("--beside", nargs=1, default=[], metavar="PYTHON", help="that of another release")
    options = parser.parse_args()
    sentences = [
        s for split in ("dev", "test") for s in treebank_sentences(options.data, options.lang, split)
    ]
    if options.render:
        for size, suffix, python in product(options.render, options.to, [sys.executable, *options.beside]):
            text = prose(sentences, 250 * size)[: 1000 * size]
            print(f"{size} kB to {suffix} by {python}: {rendered(text, suffix, python)}", flush=True)
        return
    texts = {
        f"{options.words} words": prose(sentences, options.words),
        f"{10 * options.words} words": prose(sentences, 10 * options.words),
        "5000 words, no punctuation": " ".join(
            re.findall(r"\w[\w']*", prose(sentences, 6000).lower())[:5000]
        ),
    }
    for name, text in texts.items():
        for way in (planned, performed):
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                count, seconds, memory, note = process.submit(way, text, options.lang).result()
            print(
                f"{name}, {way.__name__}: {count} syllables, {seconds:.1f} s of CPU "
                f"({1000 * seconds / count:.2f} ms each), +{memory:.1f} MB{note}",
                flush=True,
            )


if __name__ == "__main__":
    main()
