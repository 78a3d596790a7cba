"""Whether a long take grows the memory of the engine's process or the recorder's.

python -m benchmarks.takes [MINUTES] [VOICES]

Voices loop on the virtual clock, through the real recorder and its process. They loop a ready-made plan, so
that the planner's own memory stays out of it. It prints the peak of each tenth of the take.
"""

import asyncio
import sys
import tempfile
from pathlib import Path

import numpy as np
import psutil

from melos_live import api
from melos_live.formats.plan_json import read_plan
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.music.notes import NoteForm
from melos_live.ports.midi.stream import MidiStream
from melos_live.ports.takes.recorder import TakeRecorder

TEXT = "It was the best of times, it was the worst of times, it was the age of wisdom."
STEP = 5


async def record(folder, minutes, voices):
    plan, sizes = api.plan(TEXT, seed=1), []
    async with (
        Engine(clock=VirtualClock(), loop=True) as engine,
        TakeRecorder(engine, folder, MidiStream(engine, NoteForm())) as recorder,
    ):
        ours = psutil.Process()
        (child,) = ours.children()
        recorder.record(True)
        for number in range(voices):
            engine.perform(plan, f"voice{number}")
        for _ in range(minutes * 60 // STEP):
            engine.clock.advance(STEP)
            # In real time the recorder is never behind. Here it has to be waited for.
            spent = None
            while spent != (spent := child.cpu_times()) or child.status() != psutil.STATUS_SLEEPING:
                await asyncio.sleep(0.03)
            sizes.append([process.memory_info().rss / 1e6 for process in (ours, child)])
        cpu = sum(child.cpu_times()[:2]) / (minutes * 60)
    return sizes, cpu


def main(minutes=60, voices=4):
    with tempfile.TemporaryDirectory() as name:
        sizes, cpu = asyncio.run(record(Path(name), minutes, voices))
        for process, column in zip(("engine", "recorder"), zip(*sizes, strict=True), strict=True):
            tenths = " ".join(f"{tenth.max():.1f}" for tenth in np.array_split(np.array(column), 10))
            print(f"{process}: {tenths} MB")
        plans = [read_plan(path) for path in Path(name).glob("*.json")]
        for kind in ("mid", "json"):
            print(f"{kind}: {sum(path.stat().st_size for path in Path(name).glob(f'*.{kind}')) / 1e6:.1f} MB")
    syllables, seconds = sum(len(plan.syllables) for plan in plans), max(plan.duration for plan in plans)
    print(f"{syllables} syllables in {seconds:.0f} s, for which the recorder took {cpu:.1%} of a core")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
