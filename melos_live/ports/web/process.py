"""This process serves the stage page, so that no browser shares the clock's interpreter."""

import asyncio

from melos_live.ports.web.address import ServerSetup
from melos_live.ports.web.browsers import Browsers
from melos_live.ports.web.listeners import Listeners
from melos_live.ports.web.messages import language_names
from melos_live.ports.web.server import serving
from melos_live.processes.child import Parent, run_child


async def _serve(parent: Parent, setup: ServerSetup) -> None:
    browsers = Browsers(setup.catalogue | {"languages": language_names()}, parent.send)
    async with serving(setup, browsers, Listeners(parent.send)) as port:
        parent.send(port)
        while True:
            browsers.publish(await asyncio.to_thread(parent.receive))


if __name__ == "__main__":
    run_child(lambda parent, setup: asyncio.run(_serve(parent, setup)))
