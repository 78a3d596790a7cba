"""Checks that two checkouts play the same performances, for a change that should alter no note.

    python benchmarks/same_notes.py OTHER_CHECKOUT [COUNT]

Each performance is a text, a stream or a frozen phrase, with its own style, seed, controls and moves.
"""

import asyncio
import json
import math
import os
import random
import subprocess
import sys
from dataclasses import astuple
from pathlib import Path

HERE = Path(__file__).resolve().parent
TEXTS = [
    *(HERE / "timing_sentences.txt").read_text(encoding="utf-8").splitlines(),
    "Der Mond ist aufgegangen, die goldnen Sternlein prangen. Wer hat das gesagt?",
    "En un lugar de la Mancha, de cuyo nombre no quiero acordarme, vivía un hidalgo.",
    "Nel mezzo del cammin di nostra vita mi ritrovai per una selva oscura.",
    "Мороз и солнце, день чудесный! Ещё ты дремлешь, друг прелестный.",
]
STYLES = ["neutral", "sermon", "sport", "actor", "journal", "sermon=0.3,sport=0.7"]
CONTROLS = [
    ("scale", "D dorian"), ("grid", 4), ("grid", 2), ("launch", "bar"), ("swing", 0.5), ("mood", "anger"),
    ("tempo", 1.4), ("key", 64), ("range", 2), ("range", 0), ("transpose", -5), ("variation", 0.8),
    ("grid_strength", 0.5), ("loop", 1), ("chord", "C E G"), ("bpm", 90), ("style", "sport"), ("verse", 1),
]  # fmt: skip
GLIDES = [("key", 70, 4), ("tempo", 2, 6), ("morph", "sermon", "sport", 1, 5), ("bpm", 160, 3)]
# A frozen phrase used to stay flat when `range` rose from 0.
MOVES = [move for move in CONTROLS if move[0] != "range"]
# How many fields of each event are compared: those that every release has.
FIELDS = {
    "PhraseEvent": 6,
    "WordEvent": 3,
    "PitchEvent": 3,
    "ReleaseEvent": 4,
    "RestEvent": 3,
    "DoneEvent": 2,
}


class Log:
    ahead = 0.0

    def __init__(self):
        self.rows = []

    def handle(self, event):
        kind = type(event).__name__
        if kind == "SyllableEvent":
            self.rows.append([kind, event.voice, event.language, astuple(event.syllable)[:12]])
        elif kind in FIELDS:
            self.rows.append([kind, astuple(event)[: FIELDS[kind]]])


async def perform(seed, planner):
    from melos_live.live.clock import VirtualClock
    from melos_live.live.engine import Engine

    chance, clock, log = random.Random(seed), VirtualClock(), Log()
    kind = ("text", "stream", "frozen")[seed % 3]
    async with Engine(clock=clock, planner=planner, seed=seed, style=chance.choice(STYLES)) as engine:
        engine.attach(log)
        for control in chance.sample(CONTROLS, chance.randrange(4)):
            engine.send("main", *control)
        text = " ".join(chance.sample(TEXTS, 2))
        if kind == "stream":
            for word in text.split():
                engine.send("main", "feed", word + " ")
                clock.advance(chance.choice([0.1, 0.3, 0.4, 0.4, 0.5, 2.5]))
            engine.send("main", "flush")
        else:
            engine.send("main", "say", text)
        frozen = [("freeze", chance.choice([1, 2, 3]))] * (kind == "frozen")
        glides = [chance.choice(GLIDES)] * (seed % 4 == 0)
        for move in [*frozen, *glides, *chance.sample(MOVES, chance.randrange(3)), ("freeze", 0)]:
            clock.advance(chance.uniform(1, 6))
            engine.send("main", *move)
        clock.advance(20)
    return log.rows


def same(one, other):
    if isinstance(one, list):
        return len(one) == len(other) and all(map(same, one, other))
    return math.isclose(one, other, abs_tol=1e-9) if isinstance(one, float) else one == other


def main():
    if sys.argv[1] == "--play":
        from melos_live.formats.models.shipped import load_planner

        planner = load_planner(())
        return print(json.dumps([asyncio.run(perform(seed, planner)) for seed in range(int(sys.argv[2]))]))
    command = [sys.executable, __file__, "--play", (sys.argv[2:] or ["210"])[0]]
    ours, theirs = (
        json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(checkout)}))
        for checkout in (HERE.parent, sys.argv[1])
    )
    differing = [seed for seed, pair in enumerate(zip(ours, theirs, strict=True)) if not same(*pair)]
    for seed in differing[:5]:
        pairs = zip([*ours[seed], []], [*theirs[seed], []], strict=False)
        print(seed, *next(pair for pair in pairs if not same(*pair)), sep="\n  ")
    notes = sum(row[0] == "SyllableEvent" for rows in ours for row in rows)
    print(f"{len(ours) - len(differing)} of {len(ours)} performances are the same, with {notes} notes")
    return sys.exit(bool(differing))


if __name__ == "__main__":
    main()
