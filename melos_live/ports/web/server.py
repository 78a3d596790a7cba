"""This module serves the page's files and its sockets, and refuses other sites and strangers."""

import errno
import re
import secrets
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from aiohttp import web

from melos_live.errors import InputError, MelosError
from melos_live.live.controls.arguments import quoted
from melos_live.ports.web.address import ServerSetup, ip_of, is_loopback
from melos_live.ports.web.browsers import Browsers
from melos_live.ports.web.listeners import Listeners

_PAGE = Path(__file__).with_name("page")
# Not left to `mimetypes`: on Windows the registry may call a script plain text, which browsers refuse.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-cache",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


@asynccontextmanager
async def serving(setup: ServerSetup, browsers: Browsers, listeners: Listeners) -> AsyncIterator[int]:
    """Gives the port that it listens on."""
    files = {
        f"/{path.relative_to(_PAGE).as_posix()}": (path.read_bytes(), _TYPES[path.suffix])
        for path in _PAGE.rglob("*")
        if path.suffix in _TYPES
    }
    files["/"] = files.pop("/index.html")

    async def answer(request: web.Request) -> web.StreamResponse:
        _check_source(request, setup)
        # Scripts and style sheets are the same for everyone, and browsers ask for them without the query.
        if request.path in ("/", "/socket", "/sound"):
            _check_token(request, setup)
        if request.path == "/socket":
            return await browsers.welcome(request)
        if request.path == "/sound":
            return await listeners.welcome(request)
        if request.path not in files:
            raise web.HTTPNotFound(text="There is no such page. Open the link that melos printed.")
        body, kind = files[request.path]
        headers = _HEADERS | {"Content-Security-Policy": _content_policy(request.host)}
        return web.Response(body=body, content_type=kind, charset="utf-8", headers=headers)

    application = web.Application()
    application.router.add_get("/{path:.*}", answer)
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=0.2)
    await runner.setup()
    try:
        listener = _listen(setup)
        await web.SockSite(runner, listener).start()
        yield listener.getsockname()[1]
    finally:
        browsers.hang_up()
        listeners.hang_up()
        await runner.cleanup()


def _check_source(request: web.Request, setup: ServerSetup) -> None:
    """Refuses a request that another web site has caused.

    A foreign Host means that a site has pointed its own name at this machine.
    """
    host = request.headers.get("Host", "").lower()
    parts = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::[0-9]+)?", host)
    if not (parts and _is_ours(parts[1] or parts[2], setup)):
        raise web.HTTPForbidden(
            text="This is not the stage page's address. Open the link that melos printed."
        )
    if request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}":
        raise web.HTTPForbidden(
            text="Other sites may not use the stage page. Open the link that melos printed."
        )


def _check_token(request: web.Request, setup: ServerSetup) -> None:
    given = request.query.get("token", "").encode(errors="replace")
    if setup.token and not secrets.compare_digest(given, setup.token.encode()):
        raise web.HTTPForbidden(text="The token is missing or old. Open the whole link that melos printed.")


def _is_ours(name: str, setup: ServerSetup) -> bool:
    if is_loopback(name):
        return True
    machine = socket.gethostname().lower()
    names = setup.host.lower(), machine, f"{machine.partition('.')[0]}.local"
    return not is_loopback(setup.host) and (name in names or ip_of(name) is not None)


def _content_policy(host: str) -> str:
    # Older Safari does not count a WebSocket as 'self'.
    return f"default-src 'self'; connect-src 'self' ws://{host}; base-uri 'none'; frame-ancestors 'none'"


def _listen(setup: ServerSetup) -> socket.socket:
    try:
        found = socket.getaddrinfo(setup.host, setup.port, type=socket.SOCK_STREAM)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot find the host {quoted(setup.host)}. Give --web a port alone, or 0.0.0.0:PORT."
        ) from error
    family, _, _, _, place = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    try:
        return socket.create_server(place, family=family)
    except OSError as error:
        causes = {
            errno.EADDRINUSE: "the port is in use. Close the program that holds it, or choose another",
            errno.EACCES: "the port is reserved. Choose one above 1023",
            errno.EADDRNOTAVAIL: "this machine does not have that address. Give 0.0.0.0:PORT",
        }
        cause = causes.get(error.errno or 0, f"{error.strerror}. Choose another address")
        raise MelosError(
            f"Cannot serve the stage page on {setup.host}:{setup.port}: {cause} with --web."
        ) from error
