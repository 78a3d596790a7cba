"""Passes messages through a Max patcher as Max's reference says its objects do. It is a reading of that
reference and no proof that Max agrees: it finds wrong cords, wrong orders and wrong addresses.

A message is a list of atoms, and a bang is ["bang"]. Signals are left out.
"""

import json
import math
import re
import shlex
from collections import defaultdict
from itertools import count

from py2max.m4l import unpack_amxd

from tests.patches import max_objects

BANG = ["bang"]


def patcher_in(path):
    data = path.read_bytes()
    return json.loads(unpack_amxd(data)[0] if path.suffix == ".amxd" else data)["patcher"]


def atoms_of(text):
    def atom(word):
        if re.fullmatch(r"-?\d+", word):
            return int(word)
        return float(word) if re.fullmatch(r"-?\d+\.\d*", word) else word

    return [atom(word) for word in shlex.split(text.replace("'", r"\'"))]


class Max:
    """The application: what its patchers share. `sent` is given each message of a udpsend.

    Max promises no order among the receivers of a name, or the boxes that load. An `order` of -1 turns it.
    """

    def __init__(self, clock, sent, order=1):
        self.clock, self.sent, self.order = clock, sent, order
        self.boxes, self.values, self._numbers = [], {}, count(1)
        self.playing = 0

    def open(self, path):
        document = Document(self, path, f"{next(self._numbers):03}")
        for box in document.boxes:
            if box.name == "v" and box.arguments[1:]:
                box.take(0, box.arguments[1:])
        for kinds in (("parameter",), ("loadbang", "loadmess"), ("live.thisdevice",)):
            for box in document.boxes[:: self.order]:
                if box.name in kinds or (kinds == ("parameter",) and box.parameter):
                    box.take(0, ["outputvalue"] if box.parameter else BANG)
        return document

    def named(self, *words):
        return [box for box in self.boxes if [box.name, *box.arguments][: len(words)] == list(words)]

    def receive(self, message):
        """Only the first udpreceive to ask for a port gets it."""
        for box in [box for box in self.named("udpreceive") if box.memory.get("port", box.arguments)][:1]:
            box.out(0, message)

    def set_playing(self, playing):
        self.playing = playing
        for box in self.named("live.observer", "is_playing"):
            box.out(0, [playing])


class Document:
    """An open patcher or device. `midi` has the bytes that reached its midiout, each with its time."""

    def __init__(self, app, path, number):
        self.app, self.boxes, self.midi, self._folder = app, [], [], path.parent
        self._number = number
        self._load(patcher_in(path), {"#0": number})
        app.boxes += self.boxes

    def shown(self, name):
        [box] = [box for box in self.boxes if box.parameter.get("longname") == name]
        return box

    def close(self):
        for box in self.boxes:
            if box.name == "freebang":
                box.out(0, BANG)
        for box in self.boxes:
            box.cords.clear()
            self.app.boxes.remove(box)

    def _load(self, patcher, names):
        """Returns its inlets and its outlets, each from left to right as Max orders them."""
        boxes, ports = {}, {}
        for data in (entry["box"] for entry in patcher["boxes"]):
            if "patcher" in data:
                ports[data["id"]] = self._load(data["patcher"], names)
            elif data["maxclass"] == "bpatcher" and "synth~" not in data["name"]:
                [path] = self._folder.parent.glob(f"*/{data['name']}")
                given = [names.get(argument, argument) for argument in data.get("args", [])]
                own = {"#0": f"{self._number}{len(self.boxes)}", "#1": given[0] if given else "0"}
                ports[data["id"]] = self._load(patcher_in(path), own)
            else:
                text = re.sub(r"#[01]", lambda name: names[name[0]], data.get("text", ""))
                boxes[data["id"]] = Box(self, data, re.sub(r"(?<!\S)---", self._number, text))
                self.boxes.append(boxes[data["id"]])
        lefts = {entry["box"]["id"]: entry["box"]["patching_rect"][0] for entry in patcher["boxes"]}
        lines = (entry["patchline"] for entry in patcher["lines"])
        for line in sorted(lines, key=lambda line: -lefts[line["destination"][0]]):
            (source, outlet), (target, inlet) = line["source"], line["destination"]
            source, outlet = (ports[source][1][outlet], 0) if source in ports else (boxes[source], outlet)
            source.cords[outlet].append(
                (ports[target][0][inlet], 0) if target in ports else (boxes[target], inlet)
            )
        by_place = [boxes[name] for name in sorted(boxes, key=lefts.get)]
        return [[box for box in by_place if box.name == kind] for kind in ("inlet", "outlet")]


class Box:
    def __init__(self, document, data, text):
        self.document, self.app, self.data, self.text = document, document.app, data, text
        self.is_widget = "presentation_rect" in data
        self.name, *self.arguments = atoms_of(text) if data["maxclass"] == "newobj" else [data["maxclass"]]
        saved = data.get("saved_attribute_attributes", {}).get("valueof", {})
        self.parameter = {key.removeprefix("parameter_"): value for key, value in saved.items()}
        self.cords, self.memory = defaultdict(list), {}
        self.items = self.parameter.get("enum") or data.get("items", [])[::2]

    def out(self, outlet, message):
        for target, inlet in list(self.cords[outlet]):
            target.take(inlet, list(message) or BANG)

    def take(self, inlet, message):
        if not self.name.endswith(("~", "bpatcher")):
            max_objects.BY_NAME[self.name](self, inlet, message)

    def move(self, value):
        """As a hand or Live's automation does: to a number, an item's name, or a text and Enter."""
        if self.name == "textedit":
            self.text = value
            return self.take(0, BANG)
        return self.take(
            0, [self.items.index(value) if value in self.items and isinstance(value, str) else value]
        )

    @property
    def value(self):
        return self.memory.get("value", self.parameter.get("initial", [0])[0])

    def atoms(self, text):
        return atoms_of(text)

    def evaluate(self, formula, inputs):
        def given(name):
            return repr((int if name[1] == "i" else float)(inputs.get(int(name[2]) - 1, 0)))

        code = re.sub(r"\$([if])(\d)", given, formula)
        result = eval(code, {"cos": math.cos, "sin": math.sin})
        # As in C, whole numbers give a whole number.
        return int(result) if isinstance(result, bool) or not re.search(r"\.|cos|sin", code) else result
