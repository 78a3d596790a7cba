"""Melos Live is a real-time engine that turns language into music."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from melos_live.api import Engine, blend, load, load_style, plan
    from melos_live.errors import InputError, MelosError
    from melos_live.live import events
    from melos_live.prosody.styles.style import Style
    from melos_live.score import Phrase, Plan, Syllable

__all__ = [
    "Engine", "InputError", "MelosError", "Phrase", "Plan", "Style", "Syllable", "blend", "events",
    "load", "load_style", "plan",
]  # fmt: skip

_HOMES = {
    "api": ("Engine", "blend", "load", "load_style", "plan"),
    "errors": ("InputError", "MelosError"),
    "prosody.styles.style": ("Style",),
    "score": ("Phrase", "Plan", "Syllable"),
}


def __getattr__(name: str) -> Any:
    """Imports on first use: every process of the engine imports this package, and most need little of it."""
    if name == "events":
        return import_module("melos_live.live.events")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"melos_live.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
