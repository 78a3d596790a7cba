"""Every wait on a child ends, here with real processes that are stopped or stuck."""

import asyncio
import signal
import sys
import threading
import time
from contextlib import asynccontextmanager

import pytest

from melos_live.processes import supervised
from melos_live.processes.supervised import Supervised
from tests.support.waiting import until

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")]

MODULE = "tests.processes.obedient_child"


@asynccontextmanager
async def running(answer_limit=1.0):
    reports, answers = [], []
    child = Supervised(
        "the echo", MODULE, "", reports.append, on_message=answers.append, retry=0, answer_limit=answer_limit
    )
    assert await child.start() is None
    try:
        yield child, reports, answers
    finally:
        await child.close()


async def is_replaced(child, reports, answers, why):
    first = child._process
    await until(lambda: len(reports) == 2)
    assert why in reports[0] and reports[1] == "the echo is back"
    assert first.poll() is not None
    child.send("hello")
    await until(lambda: answers == ["hello"])


async def test_a_stopped_child_is_replaced_although_nothing_was_asked_of_it():
    async with running() as (child, reports, answers):
        child._process.send_signal(signal.SIGSTOP)
        await is_replaced(child, reports, answers, "did not answer for 1 s")


@pytest.mark.parametrize("how", ["hang", "hang in a thread"])
async def test_a_child_that_runs_but_is_stuck_is_replaced(how):
    async with running() as (child, reports, answers):
        child.send(how)
        await is_replaced(child, reports, answers, "did not answer")


async def test_a_full_pipe_never_blocks_and_ends_the_child():
    async with running(answer_limit=600) as (child, reports, answers):
        child._process.send_signal(signal.SIGSTOP)
        sent = [child.send(bytes(1 << 20)) for _ in range(20)]
        assert sent[0] and not sent[-1]
        await is_replaced(child, reports, answers, "no longer takes")


async def test_a_child_that_works_through_a_long_backlog_is_left_alone():
    async with running() as (child, reports, answers):
        for message in ["work"] * 120 + ["done"]:
            child.send(message)
        await until(lambda: answers or reports)
        assert (answers, reports) == (["done"], [])


async def test_a_suspended_computer_is_no_hang():
    async with running() as (child, reports, answers):
        child._process.send_signal(signal.SIGSTOP)
        await asyncio.sleep(0.25)  # A ping is on its way.
        time.sleep(2.5)
        await asyncio.sleep(0.01)  # The parent wakes first.
        child._process.send_signal(signal.SIGCONT)
        child.send("hello")
        await until(lambda: answers or reports)
        assert (answers, reports) == (["hello"], [])


async def test_a_child_that_never_gets_ready_is_given_up():
    child = Supervised("the echo", MODULE, "never ready", pytest.fail, start_limit=0.5)
    assert "did not start within 0.5 s" in str(await child.start())
    await child.close(grace=0)
    assert child._process.poll() is not None


async def test_a_process_that_cannot_even_be_made_in_time_is_given_up(monkeypatch):
    start_child, go_on, made = supervised.start_child, threading.Event(), []

    def stuck(*arguments):
        go_on.wait()
        made.append(start_child(*arguments))
        return made[-1]

    monkeypatch.setattr(supervised, "start_child", stuck)
    child = Supervised("the echo", MODULE, "", pytest.fail, start_limit=0.2)
    failure = await child.start()
    await child.close()
    go_on.set()
    assert "did not start" in str(failure)
    await until(lambda: made and made[0][0].poll() is not None)


async def test_closing_a_stopped_child_ends_it_and_says_so():
    async with running(answer_limit=600) as (child, reports, _):
        child._process.send_signal(signal.SIGSTOP)
        await child.close(grace=0.2)
        assert child._process.poll() is not None
    assert len(reports) == 1 and "did not end within 0.2 s" in reports[0]
