from contextlib import AsyncExitStack, asynccontextmanager

from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine
from tests.live.fakes import FakePlanner, Recorder


@asynccontextmanager
async def virtual_engine(*ports, **controls):
    """An engine on the virtual clock, and its recorder. Each of `ports` makes a port from the engine."""
    async with AsyncExitStack() as stack:
        engine = Engine(clock=VirtualClock(), planner=FakePlanner(), **{"seed": 0, "lang": "fr", **controls})
        await stack.enter_async_context(engine)
        recorder = Recorder(engine)
        for port in ports:
            await stack.enter_async_context(port(engine))
        yield engine, recorder
