"""How long a streamed word waits for its sound, and how near the melody stays to the whole text's plan.

    python benchmarks/streaming.py DATA [--sentences 60] [--split dev] [--plot lag.png]

Treebank sentences are fed in passages of three, on the virtual clock: a word at a time, and a key at a time.
The exit status is 1 if a target is missed. `timing.py latency` measures `say` against Festival.
"""

import argparse
import asyncio
import lzma
import re
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from melos_live import api
from melos_live.live.clock import VirtualClock
from melos_live.live.events import PhraseEvent, SyllableEvent

TREEBANKS = {"fr": "fr_gsd", "en": "en_ewt"}
WORD_GAP, KEY_GAP = 0.4, 0.25
LAGS = (0.25, 0.5, 1, 1.5, 2, 3, 5)


class Result(NamedTuple):
    median: float
    p95: float
    agreement: float
    phrases: float
    split: int


def treebank_sentences(data, language, split):
    path = data / "treebanks" / f"{TREEBANKS[language]}-{split}.conllu.xz"
    with lzma.open(path, "rt", encoding="utf-8") as file:
        return [line.removeprefix("# text = ").strip() for line in file if line.startswith("# text = ")]


def passages(data, language, split, count):
    every = (" ".join(sentence.split()) for sentence in treebank_sentences(data, language, split))
    fitting = [each for each in every if 8 <= len(each.split()) <= 30 and each[-1] in ".?!"]
    sentences = fitting[:: max(len(fitting) // count, 1)][:count]
    return [" ".join(sentences[start : start + 3]) for start in range(0, len(sentences), 3)]


class Heard:
    ahead = 0.0

    def __init__(self):
        self.notes, self.phrases = [], 0

    def handle(self, event):
        self.phrases += isinstance(event, PhraseEvent)
        if isinstance(event, SyllableEvent):
            self.notes.append(event.syllable)


def by_word(syllables):
    words = {}
    for syllable in syllables:
        words.setdefault(syllable.span, []).append(syllable)
    return words


async def streamed(text, typed, controls):
    """What was heard, and when each character arrived."""
    clock, arrivals = VirtualClock(), []
    async with api.Engine(clock=clock, **controls) as engine:
        engine.attach(heard := Heard())
        for fragment in text if typed else re.findall(r"\S+ ?", text):
            engine.send("main", "type" if typed else "feed", fragment)
            arrivals += [clock.now()] * len(fragment)
            clock.advance(KEY_GAP if typed else WORD_GAP)
        engine.send("main", "flush")
        clock.advance(300)
    return heard, arrivals


def measure(texts, typed=False, **controls):
    """Agreement is the mean of each passage's r, over the syllables that both readings have."""
    waits, agreements, phrases, split = [], [], np.zeros(2), 0
    for seed, text in enumerate(texts):
        heard, arrivals = asyncio.run(streamed(text, typed, controls | {"seed": seed}))
        whole = api.plan(text, seed=seed, **controls)
        said, planned = by_word(heard.notes), by_word(whole.syllables)
        waits += [notes[0].start - arrivals[end - 1] for (_, end), notes in said.items()]
        pairs = [
            (one.pitch, other.pitch)
            for span, notes in planned.items()
            for one, other in zip(notes, said.get(span, ()), strict=False)
        ]
        agreements.append(np.corrcoef(np.array(pairs).T)[0, 1])
        phrases += heard.phrases, len(whole.phrases)
        split += sum(
            text[start - 1 : start].isalpha() or text[end : end + 1].isalpha() for start, end in said
        )
    return Result(*np.percentile(waits, (50, 95)), np.mean(agreements), phrases[0] / phrases[1], split)


def show(name, result):
    print(
        f"  {name:20} wait {result.median:.2f} s, p95 {result.p95:.2f} s; pitch r {result.agreement:.3f}; "
        f"{result.phrases:.2f} times the phrases; {result.split} words split",
        flush=True,
    )
    return result


def plot(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for language, results in curves.items():
        waits, agreements = [it.median for it in results], [it.agreement for it in results]
        (line,) = axes.plot(waits, agreements, "o-", label={"fr": "French", "en": "English"}[language])
        for lag, point in zip(LAGS, zip(waits, agreements, strict=True), strict=True):
            offset = (4, -12) if language == "fr" else (-12, 6)
            axes.annotate(f"{lag:g}", point, offset, textcoords="offset points", color=line.get_color())
    axes.set(xlabel="Median wait from a word to its sound (s)", ylabel="Pitch r with the whole text's plan")
    axes.set_title("2.5 words a second; each point is marked with its lag", fontsize=10)
    axes.legend(loc="lower right")
    axes.grid(alpha=0.3)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--sentences", type=int, default=60)
    parser.add_argument("--split", choices=["dev", "test"], default="test")
    parser.add_argument("--plot", type=Path, help="also try several lags, and draw wait against agreement")
    options, curves, missed = parser.parse_args(), {}, False
    for language in TREEBANKS:
        print(language)
        texts = passages(options.data, language, options.split, options.sentences)
        fed, typed = show("2.5 words a second", measure(texts)), show("4 keys a second", measure(texts, True))
        targets = {
            "fed: median wait within 1.5 s": fed.median <= 1.5,
            "fed: p95 within 3 s": fed.p95 <= 3,
            "fed: pitch r of 0.75": fed.agreement >= 0.75,
            "fed: at most 1.5 times the phrases": fed.phrases <= 1.5,
            "typed: median wait within 1.5 s": typed.median <= 1.5,
            "typed: no word split": not typed.split,
        }
        for target, met in targets.items():
            print(f"  {'met' if met else 'MISSED'}: {target}")
            missed |= not met
        if options.plot:
            curves[language] = [show(f"lag {lag:g}", measure(texts, lag=lag)) for lag in LAGS]
    if options.plot:
        plot(curves, options.plot)
    sys.exit(missed)


if __name__ == "__main__":
    main()
