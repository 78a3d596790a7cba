"""On the real clock, with a real planning process."""

import asyncio
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from melos_live.errors import MelosError
from melos_live.live import events
from melos_live.live.engine import Engine
from melos_live.live.planning import process as planning_process
from tests.live.fakes import FakePlanner, Recorder

SCRIPT = """
import asyncio, os, sys
sys.path.insert(0, {root!r})
from melos_live.live.planning.launch import head_start
from melos_live.processes import starting
head_start()
assert "numpy" not in sys.modules
from melos_live.live.engine import Engine

async def main():
    async with Engine(tempo=8) as engine:
        engine.say("Bonjour")
        await engine.finished()
        assert not starting._early
        print(list({{"ufal.udpipe", "melos_live.prosody.planner"}} & set(sys.modules)), flush=True)
        os._exit(0)

asyncio.run(main())
"""


class DamagedPlanner(FakePlanner):
    def warm_up(self):
        raise MelosError("The model is damaged.")


def words(heard):
    return " ".join(event.text for event in heard.of(events.WordEvent))


@pytest.mark.slow
async def test_the_text_goes_on_when_the_planner_is_killed_and_the_date_jumps(monkeypatch):
    async with Engine(planner=FakePlanner(), tempo=10, lang="en") as engine, asyncio.timeout(90):
        heard = Recorder(engine)
        engine.say("One, two, three, four. Five, six.")
        async for event in engine:
            if isinstance(event, events.SyllableEvent):
                break
        engine._planning._child._process.kill()
        monkeypatch.setattr(time, "time", lambda: 0.0)
        await engine.finished()
        process = engine._planning._child._process
    assert words(heard) == "One two three four Five six"
    assert len(heard.of(events.ReleaseEvent)) == 6 and "tried again" in heard.errors[0]
    assert process.poll() is not None


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
@pytest.mark.slow
async def test_a_planner_that_hangs_is_replaced(monkeypatch):
    monkeypatch.setattr(planning_process, "HANG_SECONDS", 1.0)
    async with Engine(planner=FakePlanner(), tempo=10, lang="en") as engine, asyncio.timeout(90):
        heard = Recorder(engine)
        engine._planning._child._process.send_signal(signal.SIGSTOP)
        engine.say("One")
        await engine.finished()
    assert words(heard) == "One"


@pytest.mark.parametrize("turns", [2, 3, 4])
@pytest.mark.slow
async def test_the_engine_closes_although_the_planner_dies_just_then(turns):
    """As when a service manager ends every process at once."""
    async with asyncio.timeout(90), Engine(planner=FakePlanner()) as engine:
        await asyncio.sleep(0.01)
        process = engine._planning._child._process
        process.kill()
        process.wait()
        for _ in range(turns):
            await asyncio.sleep(0)
    assert engine._planning._child._process.poll() is not None


@pytest.mark.slow
async def test_a_sentence_that_stops_the_planner_twice_is_skipped():
    async with Engine(planner=FakePlanner(), tempo=10, lang="en") as engine, asyncio.timeout(90):
        heard = Recorder(engine)
        engine.say("One. We crash here. Two.")
        await engine.finished()
    assert words(heard) == "One Two"
    assert "skipped 'We crash here.'" in heard.errors[-1]


def test_a_sentence_that_raises_is_skipped(engine, clock, heard):
    engine.say("One. We oops here. Two.")
    clock.advance(5)
    assert heard.said == [(0, "One"), (0.75, "Two")]
    assert len(heard.errors) == 1


@pytest.mark.slow
async def test_a_planner_that_cannot_load_is_one_clear_error():
    with pytest.raises(MelosError, match=r"^The model is damaged\.$"):
        async with Engine(planner=DamagedPlanner()):
            pass


@pytest.mark.slow
def test_a_plain_script_runs_once_loads_no_model_and_leaves_no_process(tmp_path):
    script = tmp_path / "show.py"
    script.write_text(SCRIPT.format(root=str(Path(__file__).parents[2])))
    # The planning process shares this standard error, so the call only returns when that has ended too.
    options = {"env": os.environ | {"MELOS_DEBUG": "1"}, "capture_output": True, "text": True}
    result = subprocess.run([sys.executable, script], timeout=90, check=True, **options)
    assert (result.stdout, result.stderr) == ("[]\n", "")


@pytest.mark.slow
def test_a_head_start_that_is_not_used_ends_quietly():
    command = [
        sys.executable,
        "-X",
        "dev",
        "-c",
        "from melos_live.live.planning.launch import *; head_start()",
    ]
    assert subprocess.run(command, capture_output=True, timeout=90, check=True).stderr == b""
