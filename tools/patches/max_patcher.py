"""Writes Max's file format."""

import json
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

Box = dict[str, Any]
Rect = tuple[float, float, float, float]

# For a textedit. What is typed leaves on Enter as one symbol, so that commas and numbers stay as typed.
ONE_LINE = {"keymode": 1, "outputmode": 1, "lines": 1, "wordwrap": 0, "tabmode": 0, "nosymquotes": 1}
# Inlets and outlets. py2max checks them against Max's reference.
_PORTS = {
    **dict.fromkeys(
        ["prepend", "loadbang", "loadmess", "freebang", "midiin", "v", "udpreceive", "tosymbol"], (1, 1)
    ),
    **dict.fromkeys(["gate", "delay", "metro", "qmetro", "speedlim", "+", "*", "==", "i", "*~"], (2, 1)),
    **dict.fromkeys(["substitute", "zl.slice", "zl.reg", "flush", "live.observer", "line~"], (2, 2)),
    **dict.fromkeys(["s", "udpsend", "midiout"], (1, 0)),
    **{"r": (0, 1), "live.thisdevice": (1, 3), "live.path": (1, 3), "change": (1, 3), "xbendout": (2, 1)},
    **{"midiformat": (7, 2), "midiparse": (1, 8), "notein": (1, 3), "ctlin": (1, 2), "clip": (3, 1)},
    **{"onepole~": (2, 1), "comb~": (5, 1)},
}
_WIDGET_PORTS = {
    **dict.fromkeys(["live.dial", "live.slider", "live.numbox", "live.text"], (1, 2)),
    **dict.fromkeys(["live.menu", "live.tab", "umenu", "textbutton"], (1, 3)),
    **dict.fromkeys(["comment", "live.comment", "outlet"], (1, 0)),
    **{"toggle": (1, 1), "button": (1, 1), "textedit": (1, 4), "message": (2, 1), "inlet": (0, 1)},
    **{"ezdac~": (2, 0), "live.gain~": (2, 5), "flonum": (1, 2)},
}
_PART_PORTS = {"melos.receive": (1, 7), "melos.synth~": (2, 1), "melos.send": (2, 1), "melos.voice~": (1, 2)}


def _ports(text: str) -> tuple[int, int]:
    name, *arguments = text.split()
    count = len(arguments)
    match name:
        case "t" | "unpack":
            return 1, count
        case "route" | "routepass" | "sel":
            return count + 1, count + 1
        case "pack" | "pak":
            return count, 1
        case "sprintf":
            return text.count("%"), 1
        case "expr":
            return max(int(part[1]) for part in text.split("$")[1:]), 1
        case "gate" if arguments:
            return 2, int(arguments[0])
    return _PORTS[name]


class MaxPatcher:
    """A text that starts with ">" is a message box."""

    def __init__(self, title: str, width: int = 1200, **properties: object) -> None:
        self._boxes: list[Box] = []
        self._lines: list[dict[str, Any]] = []
        self._properties, self._width = properties, width
        self._x, self._top, self._bottom = 20, 60, 60
        self._add(self.widget("comment", text=title, linecount=2), (20, 10, width - 40, 34))

    @staticmethod
    def widget(kind: str, shown: Rect | None = None, **properties: object) -> Box:
        """A box that is still to be put in a chain. `shown` is its place in the presentation."""
        box = _with_ports({"maxclass": kind}, _WIDGET_PORTS[kind]) | properties
        return box | ({"presentation": 1, "presentation_rect": list(map(float, shown))} if shown else {})

    @staticmethod
    def part(name: str, *arguments: str) -> Box:
        """One of the package's patchers, as a bpatcher, whose ports a linter can check."""
        box = {"maxclass": "bpatcher", "name": f"{name}.maxpat", "args": list(arguments), "border": 1}
        return _with_ports(box, _PART_PORTS[name])

    def subpatcher(self, name: str) -> Box:
        inlets, outlets = (
            sum(box["maxclass"] == kind for box in self._boxes) for kind in ("inlet", "outlet")
        )
        box = {"maxclass": "newobj", "text": f"p {name}", "patcher": self.as_data()["patcher"]}
        return _with_ports(box, (inlets, outlets))

    def chain(self, *items: str | Box) -> list[Box]:
        """Boxes one under another and wired in turn, in the next free place."""
        boxes = [self._object(item) if isinstance(item, str) else item for item in items]
        sizes = [_size(box) for box in boxes]
        width = max(width for width, _ in sizes) + 25
        if self._x + width > self._width:
            self._x, self._top = 20, self._bottom + 20
        y = self._top
        for box, size in zip(boxes, sizes, strict=True):
            self._add(box, (self._x, y, *size))
            y += size[1] + 10
        for source, target in pairwise(boxes):
            self.wire(source, target)
        self._x, self._bottom = self._x + width, max(self._bottom, y)
        return boxes

    def one(self, item: str | Box) -> Box:
        return self.chain(item)[0]

    def label(self, text: str, shown: Rect, kind: str = "comment", **properties: object) -> Box:
        return self.one(self.widget(kind, shown, text=text, **properties))

    def new_row(self) -> None:
        self._x, self._top = 20, self._bottom + 20

    def wire(self, source: Box, target: Box, outlet: int = 0, inlet: int = 0) -> None:
        line = {"source": [source["id"], outlet], "destination": [target["id"], inlet]}
        self._lines.append({"patchline": line})

    def as_data(self) -> dict[str, Any]:
        patcher = {
            "fileversion": 1,
            "appversion": {"major": 8, "minor": 5, "revision": 0, "architecture": "x64", "modernui": 1},
            "classnamespace": "box",
            "rect": [60.0, 80.0, float(self._width), self._bottom + 20.0],
            "default_fontname": "Arial",
            "default_fontsize": 12.0,
        }
        parts = {"boxes": [{"box": box} for box in self._boxes], "lines": self._lines}
        return {"patcher": patcher | self._properties | parts}

    def _object(self, text: str) -> Box:
        if text[0] == ">":
            return self.widget("message", text=text[1:])
        return _with_ports({"maxclass": "newobj", "text": text}, _ports(text))

    def _add(self, box: Box, place: Sequence[float]) -> None:
        if box["maxclass"] in ("inlet", "outlet"):
            box["index"] = 1 + sum(other["maxclass"] == box["maxclass"] for other in self._boxes)
        self._boxes.append(box)
        box |= {"id": f"obj-{len(self._boxes)}", "patching_rect": list(map(float, place))}


def parameter(name: str, start: float | None, about: str = "", **attributes: object) -> dict[str, object]:
    """The properties that make a live.* box a parameter. `attributes` are named without "parameter_"."""
    initial = {} if start is None else {"initial_enable": 1, "initial": [start]}
    values = {"longname": name, "shortname": name, "type": 0} | initial | attributes
    return {
        "parameter_enable": 1,
        "varname": name.replace(" ", "_"),
        **({"annotation_name": name, "annotation": about} if about else {}),
        "saved_attribute_attributes": {
            "valueof": {f"parameter_{key}": value for key, value in values.items()}
        },
    }


def as_text(data: dict[str, Any]) -> str:
    """JSON with a line for each box and each cord, which keeps changes easy to read."""
    text = json.dumps(data, ensure_ascii=False)
    return (
        text.replace('{"box": ', '\n{"box": ')
        .replace('{"patchline": ', '\n{"patchline": ')
        .replace(" \n", "\n")
        + "\n"
    )


def _with_ports(box: Box, ports: tuple[int, int]) -> Box:
    outlets = {"outlettype": [""] * ports[1]} if ports[1] else {}
    return box | {"numinlets": ports[0], "numoutlets": ports[1]} | outlets


def _size(box: Box) -> tuple[int, int]:
    if box["maxclass"] in ("inlet", "outlet"):
        return 30, 30
    if "presentation_rect" in box:
        _, _, width, height = box["presentation_rect"]
        return int(min(width, 300)), int(height)
    if box["maxclass"] == "bpatcher":
        return 170, 26
    width = max(7 * len(box.get("text", "")) + 16, 14 * box["numoutlets"], 40)
    return min(width, 420), 22 + 14 * (width // 420)
