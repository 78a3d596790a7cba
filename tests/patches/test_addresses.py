"""Every address in every patch, held against the engine's own tables."""

import re

from melos_live.formats.models.shipped import shipped_styles
from melos_live.live.controls.parsing import parse
from melos_live.live.controls.table import CONTROLS, INPUTS
from melos_live.ports import addresses
from tests.patches.sources import MAX, PD, SUPERCOLLIDER, max_canvases, pd_canvases
from tools.patches.menus import (
    MENUS,
    MOOD_MENU,
    MORE_MENUS,
    ROOTLESS,
    ROOTS,
    SCALE_MENU,
    STYLES,
    VISITOR,
    VOICES,
)

OUTPUTS = {output.name for output in addresses.OUTPUTS.values()}
OF_A_NOTE = {"syllable", "onset", "pitch", "cut"}
MAIN_CONTROLS = {"say", "morph", "tempo", "key", "range", "variation", "phrasing", "stop", "panic", "ping"}


def texts(paths, canvases):
    return [box.get("text", "") for path in paths for canvas in canvases(path) for box in canvas.boxes]


def test_the_engine_sends_every_address_that_max_waits_for():
    routes = [text for text in texts(MAX, max_canvases) if text.startswith(("route ", "routepass "))]
    awaited = {address for text in routes for address in text.split()[1:] if address[0] in "/#"}
    sent = {f"/melos/{name}" if name in addresses.OF_THE_ENGINE else f"#1/{name}" for name in OUTPUTS}
    sent |= {f"/melos/{voice}/state/{name}" for voice in VOICES for name in CONTROLS}
    sent |= {"/melos/harmony", *(f"/melos/{VISITOR}/{name}" for name in OUTPUTS)}
    assert {f"#1/{name}" for name in OF_A_NOTE} <= awaited <= sent


def test_the_engine_takes_every_name_that_pure_data_sends():
    names = set()
    for canvas in (canvas for path in PD for canvas in pd_canvases(path)):
        ways_out = [box for box in canvas.boxes if re.match(r"melos\.send \w|s \$0-engine", box["text"])]
        for box in ways_out:
            for source in canvas.feeding(box):
                if source["text"].startswith("spigot"):
                    ways_out.append(source)
                elif not source["text"].startswith(("r $0-", "symbol")):
                    messages = source["text"].removeprefix("list prepend ").split(",")
                    names |= {message.split()[0] for message in messages}
    names |= set(re.findall(r"oscformat melos (\w+)", "\n".join(texts(PD, pd_canvases))))
    assert MAIN_CONTROLS <= names <= set(INPUTS)


def test_the_engine_sends_every_name_that_pure_data_waits_for():
    routes = [text.split()[1:] for text in texts(PD, pd_canvases) if text.startswith("route ")]
    awaited = {word for words in routes for word in words} - {
        "melos",
        "float",
        "set",
        *ROOTLESS,
        VISITOR,
        "0",
        "1",
        *VOICES,
    }
    assert OF_A_NOTE <= awaited <= {*OUTPUTS, "state", "harmony", *CONTROLS}


def test_supercollider_uses_only_the_engines_names():
    code = "\n".join(path.read_text(encoding="utf-8") for path in SUPERCOLLIDER)
    ways_to_send = r"tell\.\(\\|tell\([^,()]+, \\|sendMsg\('/melos/|button\.\(\\(?=\w+\))"
    sent = {*re.findall(rf"(?:{ways_to_send})(\w+)", code), *re.findall(r"(\w+): ControlSpec", code)}
    assert MAIN_CONTROLS <= sent <= set(INPUTS)
    awaited = set(re.findall(r"(?:\bon\.?\([^,()]+, \\|listen\.\('/melos/)(\w+)", code))
    assert OF_A_NOTE <= awaited <= {*OUTPUTS, "scenes", "harmony"}


def test_every_item_of_a_menu_is_a_value():
    menus = (
        MENUS
        | MORE_MENUS
        | {
            "style": STYLES,
            "mood": MOOD_MENU,
            "scale": [f"{root} {scale}" for root in ROOTS for scale in SCALE_MENU if scale not in ROOTLESS],
        }
    )
    for control, items in [*menus.items(), ("scale", SCALE_MENU)]:
        for item in items:
            parse(INPUTS[control], [item], shipped_styles())
    assert sorted(STYLES) == sorted(shipped_styles())
