"""This module turns HOST:PORT into a socket's address."""

import re
import socket
from typing import Any

from melos_live.errors import InputError
from melos_live.live.controls.arguments import quoted


def resolve(address: str) -> tuple[socket.AddressFamily, Any]:
    """PORT alone is on this machine. IPv4 is preferred: few OSC programs listen on IPv6's `localhost`."""
    parts = re.fullmatch(r"(?:(?:\[(.+)\]|([^:\s]*)):)?([0-9]{1,5})", address.strip())
    if not parts or int(parts[3]) > 65535:
        raise InputError(f"{quoted(address)} is not an address. Give HOST:PORT, such as 127.0.0.1:9001.")
    host = parts[1] or parts[2] or "127.0.0.1"
    try:
        found = socket.getaddrinfo(host, int(parts[3]), type=socket.SOCK_DGRAM)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot find the host {quoted(host)}. Check its name, or give its IP address."
        ) from error
    family, _, _, _, place = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    return family, place
