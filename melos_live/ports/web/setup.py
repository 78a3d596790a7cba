"""What the engine's process tells the server's process when it starts it."""

from dataclasses import dataclass
from typing import Any


@dataclass(slots=True)
class ServerSetup:
    """`token` is None on loopback. `catalogue` is the first message that every page gets."""

    host: str
    port: int
    token: str | None
    catalogue: dict[str, Any]
