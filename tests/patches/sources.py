"""Pure Data and Max files as boxes and cords."""

import re
from dataclasses import dataclass, field

from melos_live.resources import PATCHES
from tests.patches.max_model import patcher_in

PD = sorted((PATCHES / "pd").glob("*.pd"))
PACKAGE = PATCHES / "max" / "melos-live"
HELP = sorted(PACKAGE.glob("help/*.maxhelp"))
DEVICE = PATCHES / "live" / "Melos Live.amxd"
MAX = [*sorted(PACKAGE.glob("patchers/*.maxpat")), *HELP, DEVICE]
SUPERCOLLIDER = sorted((PATCHES / "supercollider").glob("*.scd"))


@dataclass
class Canvas:
    """Each box is a dict with Max's keys, and each cord a pair of boxes."""

    boxes: list = field(default_factory=list)
    cords: list = field(default_factory=list)

    def feeding(self, box):
        return [source for source, target in self.cords if target is box]


def max_canvases(path):
    waiting = [patcher_in(path)]
    for patcher in waiting:
        boxes = {entry["box"]["id"]: entry["box"] for entry in patcher["boxes"]}
        lines = [entry["patchline"] for entry in patcher["lines"]]
        waiting += [box["patcher"] for box in boxes.values() if "patcher" in box]
        cords = [(boxes[line["source"][0]], boxes[line["destination"][0]]) for line in lines]
        yield Canvas(list(boxes.values()), cords)


def pd_canvases(path):
    open_ones = []
    for record in re.split(r"(?<!\\);\s*", path.read_text(encoding="utf-8"))[:-1]:
        record, _, width = record.partition(", f ")
        _, kind, *words = re.split(r"(?<!\\)\s+", record)
        if kind == "canvas":
            open_ones.append(Canvas())
        elif kind == "connect":
            boxes = open_ones[-1].boxes
            open_ones[-1].cords.append((boxes[int(words[0])], boxes[int(words[2])]))
        elif kind not in ("f", "coords", "set"):
            if kind == "restore":
                yield open_ones.pop()
            text = " ".join(words[2:]).replace(" \\,", ",").replace("\\", "")
            place = [int(words[0]), int(words[1]), *_pd_size(kind, words[2:], text, int(width or 0))]
            open_ones[-1].boxes.append({"maxclass": kind, "text": text, "patching_rect": place})
    yield open_ones.pop()


def _pd_size(kind, words, text, columns):
    """In Pd's 12-point font a character takes 7 by 16 pixels."""
    match kind, *words:
        case ("obj", "cnv", _, width, height, *_) | ("obj", "hsl", width, height, *_):
            return int(width), int(height)
        case ("obj", "bng" | "tgl", size, *_):
            return int(size), int(size)
        case ("obj", "vradio", size, _, _, count, *_):
            return int(size), int(size) * int(count)
        case ("obj", "hradio", size, _, _, count, *_):
            return int(size) * int(count), int(size)
        case ("obj", "nbx", digits, height, *_):
            return int(digits) * 10 + 16, int(height)
        case ("floatatom" | "symbolatom" | "listbox", width, *_):
            return int(width) * 7 + 4, 21
    columns = columns or min(max(len(text), 3), 60)
    rows = sum(-(-len(line.strip()) // columns) for line in re.split(r"(?<=;)", text))
    return columns * 7 + 4, rows * 16 + 5
