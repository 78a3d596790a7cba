"""This module says where the page is served, who may open it, and which link leads there."""

import ipaddress
import os
import re
import secrets
from dataclasses import dataclass
from typing import Any

from melos_live.errors import InputError

_TOKEN_VARIABLE = "MELOS_WEB_TOKEN"


@dataclass(slots=True)
class ServerSetup:
    """The engine's process hands this set-up to the server's process when it starts it.

    `token` is None on loopback. `catalogue` is the first message that every page gets.
    """

    host: str
    port: int
    token: str | None
    catalogue: dict[str, Any]


def ip_of(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    ip = ip_of(host)
    return ip.is_loopback if ip else host.lower() == "localhost"


def token_for(host: str) -> str | None:
    """An installation fixes its token, so that its screens find their way back after a restart."""
    if is_loopback(host):
        return None
    token = os.environ.get(_TOKEN_VARIABLE) or secrets.token_urlsafe(12)
    if not re.fullmatch(r"[A-Za-z0-9_-]{12,}", token):
        raise InputError(f"{_TOKEN_VARIABLE} cannot be used. Give it 12 or more letters, digits, _ or -.")
    return token


def link_to(host: str, port: int, token: str | None) -> str:
    ip = ip_of(host)
    name = _own_address(ip.version) if ip and ip.is_unspecified else host
    return f"http://{f'[{name}]' if ':' in name else name}:{port}/" + (f"?token={token}" if token else "")


def _own_address(version: int) -> str:
    """Gives the address that a tablet is likeliest to reach. A venue may have no route out to ask."""
    import ifaddr

    found = [
        ipaddress.ip_address(entry.ip if isinstance(entry.ip, str) else entry.ip[0])
        for adapter in ifaddr.get_adapters()
        for entry in adapter.ips
    ]
    # Containers and virtual machines mostly take 172.x, and home routers 192.168.x.
    best = min(
        (ip for ip in found if ip.version == version),
        key=lambda ip: (ip.is_loopback, ip.is_link_local, str(ip)[:4] == "172.", str(ip)[:8] != "192.168."),
        default="localhost",
    )
    return str(best)
