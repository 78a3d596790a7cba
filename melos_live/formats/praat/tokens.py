"""The layer under every Praat file: a run of numbers and strings, as long text, short text or binary."""

import math
import re
import struct
from collections.abc import Callable, Iterable
from operator import length_hint
from pathlib import Path
from typing import TypeVar

from melos_live.errors import InputError
from melos_live.formats.atomic import replacing
from melos_live.text.decoding import decode

T = TypeVar("T")

_LARGEST = 200_000_000
_CHRONOLOGICAL = '"Praat chronological TextGrid text file"'
_BINARY = b"ooBinaryFile"
# The long form only adds labels to the short one. This skips them, as Praat does. `!` starts a comment.
_TOKEN = re.compile(r'"[^"]*+(?:""[^"]*+)*+"|(?<=[\s=])[-+.\d]\S*|<\w+>|![^\n]*')


class TextValues:
    def __init__(self, text: str) -> None:
        tokens = _TOKEN.findall(text.replace("\r\n", "\n").replace("\r", "\n"))
        self._tokens = iter([token for token in tokens if token[0] != "!"] if "!" in text else tokens)
        self.is_chronological = tokens[:1] == [_CHRONOLOGICAL]

    @property
    def finished(self) -> bool:
        return not length_hint(self._tokens)

    def number(self) -> float:
        return _finite(float(next(self._tokens, "")))

    def count(self) -> int:
        return int(next(self._tokens, ""))

    def exists(self) -> bool:
        return next(self._tokens, "") != "<absent>"

    def string(self) -> str:
        token = next(self._tokens, "")
        if token[:1] != '"':
            raise ValueError("not a string")
        return token[1:-1].replace('""', '"')

    class_name = string


class BinaryValues:
    def __init__(self, data: bytes) -> None:
        self._data, self._position = data, len(_BINARY)

    def number(self) -> float:
        return _finite(struct.unpack(">d", self._take(8))[0])

    def count(self) -> int:
        return int.from_bytes(self._take(4))

    def exists(self) -> bool:
        return self._take(1) != b"\0"

    def class_name(self) -> str:
        return self._take(self._take(1)[0]).decode("latin-1")

    def string(self) -> str:
        length = int.from_bytes(self._take(2))
        if length != 0xFFFF:
            return self._take(length).decode("latin-1")
        units = bytearray()
        for _ in range(int.from_bytes(self._take(2))):
            units += self._take(2)
            if 0xD8 <= units[-2] <= 0xDB:  # the length counts a surrogate pair as one
                units += self._take(2)
        return units.decode("utf-16-be", "replace")

    def _take(self, size: int) -> bytes:
        self._position += size
        if self._position > len(self._data):
            raise ValueError("cut short")
        return self._data[self._position - size : self._position]


Values = TextValues | BinaryValues


def parse_object(data: bytes, kind: str, body: Callable[[Values], T], name: str) -> T:
    """Checks the header of the file called `name` in messages, and lets `body` read what follows it."""
    cure = f"Save it again from Praat, as a {kind} text file."
    try:
        values = BinaryValues(data) if data.startswith(_BINARY) else TextValues(decode(data))
        if isinstance(values, TextValues) and values.is_chronological:
            known = kind in values.string()
        else:
            known = isinstance(values, BinaryValues) or values.string().startswith("ooTextFile")
            known = known and values.class_name().partition(" ")[0] == kind
    except ValueError:
        known = False
    if not known:
        raise InputError(f"{name} is not a Praat {kind}. {cure}")
    try:
        return body(values)
    except ValueError as error:
        raise InputError(f"{name} is damaged or cut short. {cure}") from error


def read_object(path: Path, kind: str, body: Callable[[Values], T]) -> T:
    try:
        if Path(path).stat().st_size > _LARGEST:
            raise InputError(f"{path} is larger than {_LARGEST // 10**6} MB. Cut it into parts in Praat.")
        data = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the name.") from error
    return parse_object(data, kind, body, str(path))


def write_object(path: Path, kind: str, lines: Iterable[str]) -> None:
    """The long text form, in UTF-8, which every reader of Praat files takes."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.write(f'File type = "ooTextFile"\nObject class = "{kind}"\n\n')
        file.writelines(f"{line}\n" for line in lines)


def _finite(number: float) -> float:
    if not math.isfinite(number):
        raise ValueError("not a finite number")
    return number
