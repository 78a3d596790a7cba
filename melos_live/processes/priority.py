"""This module asks for real-time scheduling, which keeps notes on time while every core is busy."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress


@contextmanager
def real_time() -> Iterator[None]:
    """For the calling thread alone, where Linux allows it, at the lowest level: below any sound server."""
    with ExitStack() as stack:
        if sys.platform == "linux" and os.environ.get("MELOS_REALTIME") != "0":
            with suppress(OSError):
                if os.sched_getparam(0).sched_priority == 0:
                    before = os.sched_getscheduler(0)
                    _schedule(os.SCHED_RR, 1)
                    stack.callback(_schedule, before, 0)
        yield


def give_way() -> None:
    """Keeps this process from taking the core from the one that keeps time, just by waking up."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


if sys.platform == "linux":

    def _schedule(policy: int, level: int) -> None:
        # The flag keeps a restarted planner from inheriting it. Only root may clear the flag again.
        os.sched_setscheduler(0, policy | os.SCHED_RESET_ON_FORK, os.sched_param(level))
