from tests.live.conftest import clock, engine, heard  # noqa: F401
