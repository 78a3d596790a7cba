"""Every address in every patch, held against the engine's own tables."""

import re
from itertools import product

import pytest

from melos_live.formats.models.shipped import shipped_styles
from melos_live.live.controls.parsing import parse
from melos_live.live.controls.table import INPUTS
from melos_live.ports import addresses
from melos_live.resources import PATCHES
from tests.patches.sources import MAX, PD, SUPERCOLLIDER, max_canvases, pd_canvases

OUTPUTS = {output.name for output in addresses.OUTPUTS.values()}
OF_A_NOTE = {"syllable", "onset", "pitch", "cut"}
MAIN_CONTROLS = {"say", "morph", "tempo", "key", "range", "variation", "phrasing", "stop", "panic", "ping"}


def texts(paths, canvases):
    return [box.get("text", "") for path in paths for canvas in canvases(path) for box in canvas.boxes]


def max_values(canvas, box):
    """What a box can put out: each item of a menu, each end of a dial."""
    if "items" in box:
        return [item.split() for item in " ".join(map(str, box["items"])).split(" , ")]
    if "saved_attribute_attributes" in box:
        limits = box["saved_attribute_attributes"]["valueof"]
        return [[limits["parameter_mmin"]], [limits["parameter_mmax"]]]
    if box["maxclass"] == "toggle":
        return [[0], [1]]
    if box["maxclass"] == "message":
        return [box["text"].split()]
    assert box["text"].startswith("pak ")
    inlets = [max_values(canvas, source) for source in canvas.feeding(box)]
    return [[atom for value in values for atom in value] for values in product(*inlets)]


def max_messages(canvas, box):
    kind, *rest = box["text"].split()
    if kind == "prepend":
        return [[*rest, *value] for source in canvas.feeding(box) for value in max_values(canvas, source)]
    if kind == "substitute":
        return [[rest[1], "Bonjour"]]
    return [message.split() for message in box["text"].split(",")]


def test_the_engine_takes_every_message_that_max_can_send():
    names = set()
    for canvas in (canvas for path in MAX for canvas in max_canvases(path)):
        for source in (source for source, target in canvas.cords if target.get("text") == "s melos.out"):
            for address, *arguments in max_messages(canvas, source):
                _, root, *path = address.split("/")
                voice, name = addresses.input_of(path)
                assert (root, voice) == ("melos", "main")
                parse(INPUTS[name], arguments, shipped_styles())
                names.add(name)
    assert names >= MAIN_CONTROLS


def test_the_engine_sends_every_address_that_max_waits_for():
    routes = [text for text in texts(MAX, max_canvases) if text.startswith(("route ", "routepass "))]
    awaited = {address for text in routes for address in text.split()[1:]}
    sent = {f"/melos/{name}" if name in addresses.OF_THE_ENGINE else f"#1/{name}" for name in OUTPUTS}
    assert {f"#1/{name}" for name in OF_A_NOTE} <= awaited <= sent


def test_the_engine_takes_every_name_that_pure_data_sends():
    names = set()
    for canvas in (canvas for path in PD for canvas in pd_canvases(path)):
        ways_out = [box for box in canvas.boxes if re.match(r"melos\.send \w|s \$0-engine", box["text"])]
        for box in ways_out:
            for source in canvas.feeding(box):
                if source["text"].startswith("spigot"):
                    ways_out.append(source)
                elif not source["text"].startswith("r $0-"):
                    messages = source["text"].removeprefix("list prepend ").split(",")
                    names |= {message.split()[0] for message in messages}
    names |= set(re.findall(r"oscformat melos (\w+)", "\n".join(texts(PD, pd_canvases))))
    assert MAIN_CONTROLS <= names <= set(INPUTS)


def test_the_engine_sends_every_name_that_pure_data_waits_for():
    routes = [text.split()[1:] for text in texts(PD, pd_canvases) if text.startswith("route ")]
    awaited = {word for words in routes for word in words} - {"melos", "main", "float", "0", "1"}
    assert OF_A_NOTE <= awaited <= OUTPUTS


def test_supercollider_uses_only_the_engines_names():
    code = "\n".join(path.read_text(encoding="utf-8") for path in SUPERCOLLIDER)
    ways_to_send = r"tell\.\(\\|tell\([^,()]+, \\|sendMsg\('/melos/|button\.\(\\(?=\w+\))"
    sent = {*re.findall(rf"(?:{ways_to_send})(\w+)", code), *re.findall(r"(\w+): ControlSpec", code)}
    assert MAIN_CONTROLS <= sent <= set(INPUTS)
    awaited = set(re.findall(r"(?:\bon\.?\([^,()]+, \\|listen\.\('/melos/)(\w+)", code))
    assert OF_A_NOTE <= awaited <= OUTPUTS


@pytest.mark.parametrize(
    "name", ["pd/performance.pd", "max/performance.maxpat", "supercollider/performance.scd"]
)
def test_a_panel_offers_the_shipped_styles(name):
    menus = re.findall(r"neutral\W+advert.*?slt\b", (PATCHES / name).read_text(encoding="utf-8"))
    assert menus
    for menu in menus:
        assert sorted(re.findall(r"\w+", menu)) == sorted(shipped_styles())


@pytest.mark.parametrize("menu", [text for text in texts(PD, pd_canvases) if text.startswith("list store ")])
def test_every_item_of_a_pure_data_menu_is_a_value(menu):
    items = menu.split()[2:]
    control = {"neutral": "style", "major": "scale", "off": "grid", "auto": "mode"}[items[0]]
    for item in items:
        parse(INPUTS[control], [item], shipped_styles())
