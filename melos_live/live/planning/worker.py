"""The planning process loads the planner, then answers one job after another."""

import gc
import signal
import sys
from collections.abc import Callable
from typing import Any

from melos_live.live.planning.launch import Openings
from melos_live.processes.child import Parent, run_child
from melos_live.processes.priority import give_way

_ORPHAN_SECONDS = 60
_LULL = 0.1


def _work(parent: Parent, load: Openings | Callable[[], Any]) -> None:
    texts = None
    if isinstance(load, Openings):
        load_languages_of(texts := load.texts)
        load = parent.receive()
    planner = load()
    if texts is None:
        planner.warm_up()
    runner = JobRunner(planner)
    gc.freeze()
    gc.enable()
    parent.send("ready")
    # Only after a first lull, so that a show's opening texts have the core to themselves.
    _answer_until_idle(parent, runner, _LULL)
    for _ in idle_steps() if texts is None else ():
        _answer_until_idle(parent, runner, 0)
    gc.freeze()
    _answer_until_idle(parent, runner, None)


def _answer_until_idle(parent: Parent, runner: "JobRunner", seconds: float | None) -> None:
    while (job := parent.receive(seconds)) is not None:
        _die_in(_ORPHAN_SECONDS)
        parent.send(runner.answer(job))
        _die_in(0)


def _die_in(seconds: int) -> None:
    """The engine ends a job that hangs. This ends it if the engine is gone too."""
    if sys.platform != "win32":
        signal.alarm(seconds)


if __name__ == "__main__":
    give_way()
    gc.disable()  # Loading makes no garbage, only long searches for it.
    from melos_live.live.planning.runner import JobRunner, idle_steps, load_languages_of

    run_child(_work)
