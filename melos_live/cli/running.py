"""This module runs a live command's event loop, and ends it in good order on a signal."""

import asyncio
import signal
import sys
import threading
from collections.abc import Callable, Coroutine
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any


class _UnawaitedThreads(ThreadPoolExecutor):
    """This runs work in threads that Python does not wait for: aiomqtt's hangs if the broker is silent."""

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        outcome: Future[Any] = Future()
        outcome.set_running_or_notify_cancel()

        def run() -> None:
            try:
                outcome.set_result(work(*arguments, **keywords))
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        return outcome


def run_until_stopped(work: Callable[[], Coroutine[Any, Any, None]]) -> None:
    """Ctrl-C, SIGTERM and SIGHUP cancel `work`, once, so that its ports can end their notes."""
    # aiomqtt and the OSC listener watch sockets, which Windows's default loop cannot do.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        runner.get_loop().set_default_executor(_UnawaitedThreads())
        runner.run(_stoppable(work))


async def _stoppable(work: Callable[[], Coroutine[Any, Any, None]]) -> None:
    loop, task = asyncio.get_running_loop(), asyncio.create_task(work())

    def stop() -> None:
        if not task.cancelling():
            task.cancel()

    if sys.platform == "win32":
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGBREAK):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop))
        # There, a handler runs only when the loop wakes.
        while not task.done():
            await asyncio.wait([task], timeout=0.2)
    else:
        loop.add_signal_handler(signal.SIGINT, stop)
        loop.add_signal_handler(signal.SIGTERM, stop)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
            loop.add_signal_handler(signal.SIGHUP, stop)
    with suppress(asyncio.CancelledError):
        await task
