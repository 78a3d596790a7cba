"""Writes Pure Data's file format."""

import re
from collections.abc import Sequence

DARK, LIGHT, ACCENT, ALARM = "#24323f", "#dfe8ee", "#c8501e", "#f0b8a0"
_WRAP = 36  # Characters.


def escaped(text: str) -> str:
    return re.sub(r" ?([,;])", r" \\\1", text).replace("$", "\\$")


def symbol(text: str) -> str:
    return re.sub(r"([ ,;])", r"\\\1", text) or "empty"


class PdCanvas:
    """Boxes are known by their numbers. A text that starts with ">" is a message box."""

    def __init__(self, width: int = 1160, title: str = "", height: int = 50) -> None:
        self._records: list[str] = []
        self._cords: list[str] = []
        self._width, self._x, self._top, self._bottom = width, 20, 50, height
        if title:
            self.add(20, 10, "text", f"{escaped(title)}, f {(width - 40) // 7}")

    def add(self, x: int, y: int, kind: str, text: str) -> int:
        self._records.append(f"#X {kind} {x} {y} {text};")
        return len(self._records) - 1

    def box(self, x: int, y: int, text: str) -> int:
        width = f", f {_WRAP}" if len(text) > _WRAP else ""
        return self.add(x, y, "msg" if text[0] == ">" else "obj", escaped(text.removeprefix(">")) + width)

    def wire(self, source: int, target: int, outlet: int = 0, inlet: int = 0) -> None:
        self._cords.append(f"#X connect {source} {outlet} {target} {inlet};")

    def chain(self, *texts: str) -> list[int]:
        """Boxes one under another and wired in turn, in the next free place."""
        width = min(max(map(len, texts)), _WRAP) * 7 + 40
        if self._x + width > self._width:
            self._x, self._top = 20, self._bottom + 20
        boxes, y = [], self._top
        for text in texts:
            boxes.append(self.box(self._x, y, text))
            y += 14 + 16 * sum(1 + len(line) // (_WRAP - 8) for line in text.split(";"))
        for source, target in zip(boxes, boxes[1:], strict=False):  # noqa: RUF007
            self.wire(source, target)
        self._x, self._bottom = self._x + width, max(self._bottom, y)
        return boxes

    def table(self, name: str, lines: Sequence[str]) -> None:
        [box] = self.chain(f"text define -k $0-{name}")
        self._records[box] += "\n#A set " + "".join(f"{line} \\; " for line in lines).strip() + ";"

    def subpatch(self, x: int, y: int, name: str, inside: "PdCanvas") -> int:
        head = f"#N canvas 80 80 {inside._width} {min(inside._bottom + 20, 800)} {name} 0;"
        self._records.append(
            "\n".join([head, *inside._records, *inside._cords, f"#X restore {x} {y} pd {name};"])
        )
        return len(self._records) - 1

    def label(self, x: int, y: int, text: str) -> None:
        self.add(x, y, "text", f"{escaped(text)}, f {len(text) + 1}")

    def banner(self, x: int, y: int, size: tuple[int, int], text: str, font: int = 14) -> None:
        width, height = size
        look = f"8 {height // 2} 0 {font} {DARK} #ffffff 0"
        self.add(x, y, "obj", f"cnv 15 {width} {height} empty empty {symbol(text)} {look}")

    def display(self, x: int, y: int, size: tuple[int, int], name: str, font: int = 12) -> None:
        width, height = size
        look = f"0 {height // 2} 0 {font} {LIGHT} #000000 0"
        self.add(x, y, "obj", f"cnv 15 {width} {height} empty melos-{name} empty {look}")

    def button(self, x: int, y: int, name: str, text: str, colour: str = LIGHT) -> None:
        look = f"{symbol(text)} 27 11 0 12 {colour} #000000 #000000"
        self.add(x, y, "obj", f"bng 22 250 50 0 melos-{name} melos-{name} {look}")

    def toggle(self, x: int, y: int, name: str, text: str, colour: str = LIGHT) -> None:
        look = f"{symbol(text)} 27 11 0 12 {colour} #000000 #000000 0 1"
        self.add(x, y, "obj", f"tgl 22 0 melos-{name} melos-{name} {look}")

    def slider(
        self, x: int, y: int, width: int, name: str, span: tuple[float, float], log: bool = False
    ) -> None:
        look = f"empty 0 0 0 12 {LIGHT} {ACCENT} #000000 0 1"
        self.add(
            x, y, "obj", f"hsl {width} 20 {span[0]} {span[1]} {int(log)} 0 melos-{name} melos-{name} {look}"
        )

    def number(self, x: int, y: int, name: str, span: tuple[float, float]) -> None:
        look = "empty 0 0 0 12 #fcfcfc #000000 #000000 0 256"
        self.add(x, y, "obj", f"nbx 4 20 {span[0]} {span[1]} 0 0 melos-{name} melos-{name} {look}")

    def radio(
        self, x: int, y: int, name: str, items: Sequence[str], *, size: int = 21, across: bool = False
    ) -> None:
        """An item that is empty has no label."""
        look = f"empty 0 0 0 12 {LIGHT} {ACCENT} #000000 0"
        kind = "hradio" if across else "vradio"
        self.add(x, y, "obj", f"{kind} {size} 1 0 {len(items)} melos-{name} melos-{name} {look}")
        for place, item in enumerate(items):
            at = (x + place * size + 2, y + size + 1) if across else (x + size + 4, y + place * size)
            if item:
                self.add(*at, "text", f"{item}, f {len(item)}")

    def text(self, height: int) -> str:
        return "\n".join([f"#N canvas 30 30 {self._width} {height} 12;", *self._records, *self._cords, ""])
