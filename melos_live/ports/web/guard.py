"""Keeps other web sites, and strangers on the network, from playing the engine."""

import re
import secrets
import socket

from aiohttp import web

from melos_live.ports.web.address import ip_of, is_loopback
from melos_live.ports.web.setup import ServerSetup


def check_source(request: web.Request, setup: ServerSetup) -> None:
    """A foreign Host is a site that has pointed its own name at this machine; a foreign Origin, any site."""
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


def check_token(request: web.Request, setup: ServerSetup) -> None:
    given = request.query.get("token", "").encode(errors="replace")
    if setup.token and not secrets.compare_digest(given, setup.token.encode()):
        raise web.HTTPForbidden(text="The token is missing or old. Open the whole link that melos printed.")


def _is_ours(name: str, setup: ServerSetup) -> bool:
    if is_loopback(name):
        return True
    machine = socket.gethostname().lower()
    names = setup.host.lower(), machine, f"{machine.partition('.')[0]}.local"
    return not is_loopback(setup.host) and (name in names or ip_of(name) is not None)
