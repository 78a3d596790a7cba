"""How many of a whole sentence's boundaries survive when it is fed word by word.

    python benchmarks/streaming.py ../shared/data [--sentences 60] [--split dev]

The words come more slowly than they are spoken, so that every phrase is committed with the least look-ahead.
Only boundaries inside sentences count, and a boundary must be of the same kind to match.
"""

import argparse
import asyncio
import lzma
from collections import Counter
from pathlib import Path
from statistics import median

from melos_live import api
from melos_live.live.clock import VirtualClock
from melos_live.live.events import SyllableEvent
from melos_live.live.planning.jobs import LOOK_AHEAD

TREEBANKS = {"fr": "fr_gsd", "en": "en_ewt"}
WORD_GAP = 0.5


def treebank_sentences(data, language, split):
    with lzma.open(
        data / "treebanks" / f"{TREEBANKS[language]}-{split}.conllu.xz", "rt", encoding="utf-8"
    ) as file:
        return [line.removeprefix("# text = ").strip() for line in file if line.startswith("# text = ")]


class Notes(list):
    ahead = 0.0

    def handle(self, event):
        if isinstance(event, SyllableEvent):
            self.append(event.syllable)


def boundaries(syllables):
    return {
        (syllable.span[0], syllable.boundary) for syllable in syllables[:-1] if syllable.boundary != "none"
    }


async def compare(sentences, **controls):
    clock, counts, waits = VirtualClock(), Counter(), []
    async with api.Engine(clock=clock, **controls) as engine:
        engine.attach(notes := Notes())
        for seed, sentence in enumerate(sentences):
            notes.clear()
            engine.set(seed=seed)
            start = clock.now()
            for word in sentence.split():
                engine.send("main", "feed", word + " ")
                clock.advance(WORD_GAP)
            engine.send("main", "flush")
            clock.advance(120)
            whole = api.plan(" ".join(sentence.split()), seed=seed, **controls).syllables
            expected, found = boundaries(whole), boundaries(notes)
            for name, places in [("whole", expected), ("fed", found), ("both", expected & found)]:
                counts.update((name, kind) for _, kind in places)
                counts[name, "all"] += len(places)
            waits.append(1 + (notes[0].start - start) // WORD_GAP)
    return counts, median(waits)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--sentences", type=int, default=60)
    parser.add_argument("--split", choices=["dev", "test"], default="test")
    parser.add_argument("--style", default="neutral")
    options = parser.parse_args()
    print(f"look-ahead {LOOK_AHEAD} words; {options.sentences} sentences of 15 to 45 words a language")
    for language in TREEBANKS:
        every = treebank_sentences(options.data, language, options.split)
        fitting = [sentence for sentence in every if 15 <= len(sentence.split()) <= 45]
        sentences = fitting[:: max(len(fitting) // options.sentences, 1)][: options.sentences]
        for variation in (0.0, 0.3):
            counts, wait = asyncio.run(
                compare(sentences, lang=language, variation=variation, style=options.style)
            )
            figures = ", ".join(
                f"{kind} {counts['both', kind] / counts['whole', kind]:.1%} of {counts['whole', kind]}"
                for kind in ("all", "major", "minor")
            )
            extra = 1 - counts["both", "all"] / counts["fed", "all"]
            print(f"{language} variation {variation}: kept {figures}; {extra:.1%} new; from word {wait:g}")


if __name__ == "__main__":
    main()
