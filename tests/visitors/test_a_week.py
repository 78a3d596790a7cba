"""The example installation runs for a week on the virtual clock."""

import gc
import random
import sys
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from melos_live.automation.cues import Cues
from melos_live.automation.mappings import Mappings
from melos_live.cli.show import show_of
from melos_live.cli.voice_setup import setup_of
from melos_live.live import events
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from melos_live.live.visitors.turns import MOST_TURNS
from tests.live.fakes import FakePlanner
from tests.support.visitors import take_turn

FOLDER = Path(__file__).parents[2] / "examples" / "06_installation"
MIDNIGHT, HOUR, DAY = datetime(2031, 3, 3), 3600, 86400


class Tally:
    """This port only counts, so that it does not grow itself."""

    ahead, takes_pitch = 0.0, False

    def __init__(self):
        self.sounding, self.notes, self.hours, self.errors = {}, Counter(), set(), set()
        self.turns, self.longest = 0, 0.0

    def handle(self, event):
        match event:
            case events.OnsetEvent() | events.SyllableEvent(heard=False):
                assert event.voice not in self.sounding  # A port's failure comes back as an error.
                self.sounding[event.voice] = event.time
                self.notes[event.voice] += 1
                self.hours.add(int(event.time % DAY // HOUR))
            case events.ReleaseEvent():
                self.longest = max(self.longest, event.time - self.sounding.pop(event.voice))
            case events.TurnEvent():
                self.turns += 1
            case events.ErrorEvent():
                self.errors.add(event.message)


@pytest.mark.slow
async def test_a_week_of_visitors_leaves_no_note_stuck_and_memory_level():
    show = show_of({"config": FOLDER / "show.toml"})
    setup, clock, chance, tally, blocks = setup_of(show), VirtualClock(), random.Random(0), Tally(), []
    async with Engine(clock=clock, planner=FakePlanner(), seed=0, lang="en", **setup.controls) as engine:
        engine.attach(tally)
        turns = engine.listener("mic").turns
        for voice, controls in setup.voices.items():
            engine.set(voice, **controls)
        engine.say((FOLDER / "poem.txt").read_text(encoding="utf-8"), "poet")
        engine.say(show.voices["door"].text, "door")
        mappings = Mappings(engine, show.mappings)
        mappings.start()
        Cues(engine, setup.cues, lambda: MIDNIGHT + timedelta(seconds=clock.now())).start()
        for day in range(7):
            # Visitors come before it opens, and some are in mid-sentence when it closes.
            for arrival in range(9 * HOUR + 597, 19 * HOUR, 600):
                clock.advance(day * DAY + arrival - clock.now())
                engine.send("door", "again")
                for _, sensor in mappings.of("mqtt"):
                    sensor.take(300 * (arrival // 600 % 2))
                for wait in (chance.uniform(0, 4), 20, 20, 20):
                    clock.advance(wait)
                    known = turns.kept[-1] if turns.kept else None
                    take_turn(engine, [chance.uniform(48, 62) for _ in range(6)], wait=1.0)
                    if turns.kept and turns.kept[-1] is not known:
                        turns.give_words(turns.kept[-1], chance.choice(["Is anyone there?", "I am."]), "en")
            clock.advance((day + 1) * DAY - clock.now())
            assert not tally.sounding
            gc.collect()
            blocks.append(sys.getallocatedblocks())
    print(f"{tally.turns} turns, notes {dict(tally.notes)}, objects at each midnight {blocks}")
    assert tally.errors == set()
    assert tally.turns > 5 * MOST_TURNS
    assert min(tally.notes[voice] for voice in ("main", "poet", "ghost", "door")) > 1000
    assert tally.hours == set(range(10, 18))
    assert tally.longest < 5
    # The turns are full on the second day. One object left by each later turn would make 600.
    assert blocks[-1] - blocks[2] < 300
