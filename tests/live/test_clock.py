import asyncio

import pytest

from melos_live.live.clock import RealClock, VirtualClock


def test_virtual_calls_come_in_order_of_time_then_of_arrival(clock):
    calls = []
    for name, when in [("late", 2), ("first", 1), ("second", 1), ("never", 9)]:
        clock.call_at(when, lambda name=name: calls.append((clock.now(), name)))
    clock.call_at(1.5, lambda: calls.append("cancelled")).cancel()
    clock.advance(3)
    assert (calls, clock.now()) == ([(1, "first"), (1, "second"), (2, "late")], 3)


async def test_real_calls_are_never_early_and_outlive_one_that_raises():
    clock, lateness = RealClock(), asyncio.Queue()
    asyncio.get_running_loop().set_exception_handler(lambda *_: None)
    start = clock.now()
    clock.call_at(start, lambda: 1 / 0)
    for step in range(20, 0, -1):
        when = start + step / 500
        clock.call_at(when, lambda when=when: lateness.put_nowait(clock.now() - when), precise=step % 2 == 0)
    async with asyncio.timeout(30):
        assert min([await lateness.get() for _ in range(20)]) >= 0


@pytest.mark.parametrize("kind", [VirtualClock, RealClock])
async def test_only_an_imminent_call_that_overtakes_comes_before_work_that_was_put_off(kind):
    clock, calls, over = kind(), [], asyncio.Event()

    def onset(name):
        calls.append(name)
        clock.put_off(lambda: calls.append(f"after {name}"))

    when = clock.now()
    clock.call_at(when, lambda: onset("a"), precise=True)
    clock.call_at(when, lambda: onset("b"), precise=True, overtakes=True)
    clock.call_at(when, lambda: onset("c"), precise=True)
    clock.call_at(when + 0.5, lambda: onset("d"), precise=True, overtakes=True)
    clock.call_at(when + 0.5, over.set, precise=True)
    if kind is VirtualClock:
        clock.advance(1)
    await over.wait()
    assert calls == ["a", "b", "after a", "after b", "c", "after c", "d", "after d"]


async def test_work_that_was_put_off_is_done_although_calls_raise():
    clock, done = RealClock(), asyncio.Event()
    asyncio.get_running_loop().set_exception_handler(lambda *_: None)
    work = (lambda: 1 / 0, lambda: 1 / 0, lambda: clock.call_at(clock.now(), done.set))
    clock.call_at(clock.now(), lambda: [*map(clock.put_off, work), 1 / 0])
    async with asyncio.timeout(30):
        assert await done.wait()
