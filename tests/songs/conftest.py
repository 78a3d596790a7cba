import pytest

from melos_live.formats.models.shipped import load_planner
from melos_live.live.clock import VirtualClock
from melos_live.live.engine import Engine


@pytest.fixture(scope="session")
def planner():
    return load_planner(())


@pytest.fixture
def clock():
    return VirtualClock()


@pytest.fixture
async def engine(clock, planner):
    async with Engine(clock=clock, planner=planner, seed=1, lang="en") as engine:
        yield engine
