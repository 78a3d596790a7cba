"""Every generated file, by its place under patches/. The others there are kept by hand."""

import json
import re
from importlib.metadata import version

from melos_live.resources import PATCHES
from tools.patches import live_device, max_panel, max_parts, pd_panel
from tools.patches.max_patcher import as_text
from tools.patches.menus import MENUS, MOOD_MENU, MORE_MENUS, SCALE_MENU, STYLES

_PACKAGE = "max/melos-live"


def generated() -> dict[str, bytes]:
    patchers = {
        "patchers/performance.maxpat": max_panel.panel(),
        "patchers/melos.send.maxpat": max_parts.sender("#1"),
        "patchers/melos.voice~.maxpat": max_parts.voice(),
        **{f"help/{name}.maxhelp": patcher for name, patcher in max_parts.help_files().items()},
    }
    texts = {
        "pd/performance.pd": pd_panel.panel(),
        "pd/melos.voice~.pd": pd_panel.voice(),
        "supercollider/performance.scd": _with_menus("supercollider/performance.scd"),
        f"{_PACKAGE}/package-info.json": _package_info(),
        **{f"{_PACKAGE}/{name}": as_text(patcher.as_data()) for name, patcher in patchers.items()},
    }
    return {name: text.encode() for name, text in texts.items()} | {
        "live/Melos Live.amxd": live_device.device()
    }


def _with_menus(name: str) -> str:
    """A SuperCollider file that is kept by hand, but for the lines that hold its menus."""
    text = (PATCHES / name).read_text(encoding="utf-8")
    menus = {"styles": STYLES, "moods": MOOD_MENU, "scales": SCALE_MENU, "languages": MENUS["lang"]}
    menus |= {f"{name}Menu": items for name, items in MORE_MENUS.items()}
    for variable, items in menus.items():
        text = re.sub(rf'(?m)^var {variable} = ".*"', f'var {variable} = "{" ".join(items)}"', text)
    return text


def _package_info() -> str:
    info = {
        "name": "melos-live",
        "displayname": "Melos Live",
        "version": version("melos-live"),
        "author": "Melos Live",
        "description": "Play Melos Live, which turns language into music, and receive what it sings.",
        "tags": ["speech", "prosody", "OSC"],
        "homepatcher": "performance.maxpat",
        "max_version_min": "8.0",
        "max_version_max": "none",
        "os": {system: {"min_version": "none"} for system in ("macintosh", "windows")},
    }
    return json.dumps(info, indent="\t") + "\n"
