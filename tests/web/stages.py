"""What the stage page's tests share."""

import asyncio
import re
import socket
from contextlib import asynccontextmanager

import aiohttp
import pytest

from melos_live.ports.web import WebPort
from tests.support.engines import virtual_engine
from tests.support.waiting import PATIENCE, wait_for
from tests.web.firefox import expect

# A name of this machine that a browser does not trust as it does the loopback, to which the tests map it.
AS_A_TABLET = f"{socket.gethostname().lower().partition('.')[0]}.local"
TABLET = {"viewport": {"width": 1024, "height": 768}, "has_touch": True, "is_mobile": True}
PHONE = TABLET | {"viewport": {"width": 360, "height": 660}}
in_both_browsers = pytest.mark.parametrize("open_page", ["chromium", "firefox"], indirect=True)


def link_of(server):
    return re.search(r"http://\S+", server.ready)[0]


def say(page, text):
    page.locator("#text").fill(text)
    page.keyboard.press("Enter")


def words(server, voice="main"):
    return [message.args[0] for message in server.osc.at(f"/melos/{voice}/word")]


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def label(page, name):
    return page.get_by_label(name, exact=True)


def pressed(locator, value=True):
    expect(locator).to_have_attribute("aria-pressed", str(value).lower())


def enter(page, field, text):
    label(page, field).fill(text)
    page.keyboard.press("Enter")


def asked(server, control, voice="main"):
    """A control's atoms, as the engine tells them over OSC."""
    address = f"/melos/{voice}/state/{control}"
    count = len(server.osc.at(address))
    server.send("/melos/state")
    return server.osc.wait(address, count + 1)[-1].args


def wait_until_set(server, control, atoms, voice="main"):
    wait_for(lambda: asked(server, control, voice) == atoms, f"{control} to be {atoms}")


class Peer:
    """A page without a browser."""

    def __init__(self, socket):
        self.socket, self.messages = socket, []

    async def next(self, kind):
        async with asyncio.timeout(PATIENCE):
            while True:
                while self.messages:
                    if (message := self.messages.pop(0))["type"] == kind:
                        return message
                self.messages = await self.socket.receive_json()

    async def send(self, *command):
        await self.socket.send_json({"send": command})


class Stage:
    def __init__(self, engine, heard, port, session):
        self.engine, self.heard, self.port, self.session = engine, heard, port, session
        self.number, self.query = re.search(r":(\d+)/(.*)", port.link).groups()
        self.site = f"http://127.0.0.1:{self.number}"

    async def status(self, path, **headers):
        async with self.session.get(self.site + path, headers=headers) as response:
            return response.status

    async def open(self, **options):
        return Peer(await self.session.ws_connect(f"{self.site}/socket{self.query}", **options))


@asynccontextmanager
async def virtual_stage(host="127.0.0.1"):
    async with (
        virtual_engine() as (engine, heard),
        WebPort(engine, host, 0) as port,
        aiohttp.ClientSession() as session,
    ):
        yield Stage(engine, heard, port, session)
