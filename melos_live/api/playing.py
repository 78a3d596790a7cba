"""This module plays a plan to its end, for a caller that may have an event loop of its own or none."""

import asyncio
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any

from melos_live.api.engine import Engine
from melos_live.live.events import ErrorEvent, Event
from melos_live.processes.priority import real_time
from melos_live.score import Plan


def play_to_the_end(engine: Engine, plan: Plan, warn: Callable[[str], object]) -> None:
    """Opens the engine, performs the plan, and closes the engine. Problems go to `warn` afterwards."""
    problems = _Problems()

    async def perform() -> None:
        engine.attach(problems)
        engine.clips.note_tape(plan)
        async with engine:
            with real_time():
                engine.perform(plan)
                await engine.finished()

    _run_in_a_thread(perform())
    for message in problems.messages:
        warn(message)


class _Problems:
    """This port keeps each error message once."""

    ahead = 0.0

    def __init__(self) -> None:
        self.messages: dict[str, None] = {}

    def handle(self, event: Event) -> None:
        if isinstance(event, ErrorEvent):
            self.messages[event.message] = None


def _run_in_a_thread(work: Coroutine[Any, Any, None]) -> None:
    """A notebook's thread already runs a loop. In another one, Ctrl-C also cannot strike in mid-note.

    An interruption cancels the work, and is raised again once the ports have ended their notes.
    """
    loop = asyncio.SelectorEventLoop()
    task = loop.create_task(work)
    over: Future[None] = Future()

    def run() -> None:
        try:
            with asyncio.Runner(loop_factory=lambda: loop) as runner:
                runner.run(asyncio.wait([task]))
        finally:
            over.set_result(None)

    threading.Thread(target=run, name="melos play").start()
    try:
        # On Windows, a wait with no timeout cannot be interrupted.
        while not over.done():
            wait([over], timeout=0.2)
    except BaseException:
        with suppress(RuntimeError):  # The loop has just closed.
            loop.call_soon_threadsafe(task.cancel)
        over.result()
        raise
    task.result()
