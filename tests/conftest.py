import asyncio
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from melos_live.errors import MelosError
from tests.peers import missing
from tests.support.jack import Jack
from tests.support.melos import Melos, Server
from tests.support.mosquitto import Mosquitto
from tests.support.osc import OscReceiver

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

if sys.platform == "win32":
    # The commands run on this loop too, since Windows's default one cannot watch a socket.
    asyncio.set_event_loop_policy(asyncio.WindowsSelectorEventLoopPolicy())

# A test is slow without saying so if it uses one of these, or lies among the examples' tests.
SLOW_FIXTURES = {"melos", "serve", "mosquitto", "jack", "browser", "natural", "kal", "whisper"}
EXAMPLES = Path(__file__).with_name("examples")


def runs_only_the_quick_tests(config):
    chosen = config.args_source is config.ArgsSource.ARGS or config.option.markexpr or config.option.keyword
    return not chosen


def pytest_report_header(config):
    return "the quick tests; `pytest -m slow` runs the rest" if runs_only_the_quick_tests(config) else []


# First, so that `-m` sees these marks.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if SLOW_FIXTURES.intersection(getattr(item, "fixturenames", ())) or EXAMPLES in item.path.parents:
            item.add_marker(pytest.mark.slow)
    if runs_only_the_quick_tests(config):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(autouse=True, scope="session")
def no_languages_of_the_user(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MELOS_LANGUAGES", str(tmp_path_factory.mktemp("languages")))
        yield


@pytest.fixture
def closing():
    """Passes a thing through, and closes it after the test."""
    with ExitStack() as stack:

        def keep(thing):
            stack.callback(thing.close)
            return thing

        yield keep


@pytest.fixture
def osc(closing):
    return closing(OscReceiver())


@pytest.fixture
def melos(closing):
    """Starts `melos ARGUMENTS`."""
    return lambda *arguments, **options: closing(Melos(*arguments, **options))


@pytest.fixture
def serve(closing):
    """Starts `melos serve ARGUMENTS` with a receiver of its own, and waits until it is ready."""
    return lambda *arguments, **options: closing(Server(closing(OscReceiver()), *arguments, **options))


@pytest.fixture
def mosquitto(closing, tmp_path_factory):
    """Starts a broker."""
    return lambda **options: closing(Mosquitto(tmp_path_factory.mktemp("mosquitto"), **options))


@pytest.fixture(scope="session")
def whisper():
    """Gives the folder of the recogniser's default model, which is downloaded if need be."""
    from melos_live.recognition.files import DEFAULT_SIZE, fetch

    try:
        return fetch(DEFAULT_SIZE)
    except MelosError as error:
        return missing(str(error))


@pytest.fixture
def jack(closing):
    return closing(Jack())
