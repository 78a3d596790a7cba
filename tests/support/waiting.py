import asyncio
import itertools
import os
import random
import socket
import time
from contextlib import suppress

PATIENCE = float(os.environ.get("MELOS_TEST_PATIENCE", 60))
# Below the ports that a system hands out by itself, so that no passing socket takes one before it is used.
# Shuffled, so that test runs side by side do not ask for the same.
_PORTS = itertools.cycle(random.Random().sample(range(12000, 32000), 5000))


def wait_for(condition, what="the condition", timeout=PATIENCE):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)
    return value


async def until(condition, what="the condition", timeout=PATIENCE):
    """`wait_for`, for a test whose event loop has to keep running."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        await asyncio.sleep(0.005)
    return value


def free_port(kind=socket.SOCK_STREAM):
    for port in itertools.islice(_PORTS, 100):
        with socket.socket(socket.AF_INET, kind) as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise OSError("no port of 127.0.0.1 is free")
