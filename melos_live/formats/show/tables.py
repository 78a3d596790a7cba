"""Builds the values of `show` from TOML tables, checked against their own type annotations."""

import math
from collections.abc import Collection, Mapping
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_origin, get_type_hints

from melos_live.errors import InputError, nearest
from melos_live.formats.show.values import CueRow, Destination, Knob, MappingRow

T = TypeVar("T")

_WANTED = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}
_SWITCHES = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


def check_keys(table: object, valid: Collection[str], where: str) -> dict[str, Any]:
    """`where` is the dotted key of the table, with its final dot."""
    if not isinstance(table, dict):
        raise InputError(f"{where[:-1]} has to be a table: write [{where[:-1]}] on a line of its own")
    for key in table:
        if key not in valid:
            near = f"{where}{nearest(key, valid)}"
            raise InputError(f"there is no key {where + key[:40]!r}; the nearest valid one is {near!r}")
    return table


def build(kind: type[T], table: object, where: str, folder: Path) -> T:
    """A `Destination` or a `Knob` may also be written as on the command line. Paths start from `folder`."""
    hints = get_type_hints(kind, include_extras=True)
    if isinstance(table, str) and kind in (Destination, Knob):
        table = _from_words(kind, table)
    # `from` cannot name a field in Python.
    keys = {"from" if (kind, name) == (MappingRow, "source") else name: name for name in hints}
    given = check_keys(table, keys, where)
    for key, field in zip(keys, fields(kind), strict=True):  # type: ignore[arg-type]
        if field.default is MISSING and key not in given:
            raise InputError(f"{where}{key} is missing; add it")
    return kind(
        **{keys[key]: convert(hints[keys[key]], it, where + key, folder) for key, it in given.items()}
    )


def convert(hint: Any, value: object, key: str, folder: Path) -> Any:
    """Never repeats the value, which may be a password."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint is object:
        return value
    if type(None) in arguments:
        return convert(arguments[0], value, key, folder)
    if origin is tuple:
        items = value if isinstance(value, list) else [value]
        is_row = arguments[0] in (CueRow, MappingRow)
        return tuple(
            convert(arguments[0], item, key + f"[{count}]" * is_row, folder)
            for count, item in enumerate(items, 1)
        )
    if origin is Annotated and arguments[0] is str:
        if (value := str(value).strip().lower()) not in arguments[1]:
            raise InputError(f"{key} has to be {' or '.join(map(repr, arguments[1]))}")
        return value
    if origin is Annotated:
        number = convert(arguments[0], value, key, folder)
        if not arguments[1] <= number <= arguments[2]:
            raise InputError(f"{key} is out of range; give {arguments[1]} to {arguments[2]}")
        return number
    if isinstance(hint, type) and is_dataclass(hint):
        return build(hint, value, key + ".", folder)
    if hint is Path:
        return local_path(convert(str, value, key, folder), folder)
    if hint is str and type(value) is int:  # A port, a device or a password may be all digits.
        return str(value)
    if isinstance(value, str) and hint is not str:
        value = _SWITCHES.get(value.strip().lower(), value) if hint is bool else _number(value)
    if hint is float and type(value) is int and abs(value) < 2**53:
        return float(value)
    if type(value) is not hint or (isinstance(value, float) and not math.isfinite(value)):
        raise InputError(f"{key} has to be {_WANTED[hint]}")
    return value


def local_path(name: str, folder: Path) -> Path:
    return Path.home() / name[2:] if name.startswith("~/") else folder / name


def _from_words(kind: type, text: str) -> Mapping[str, object]:
    """From "127.0.0.1:57120,ahead=0.1,ascii" or "74=tempo,low=0.5"."""
    first, *rest = (word.strip() for word in text.split(","))
    table: dict[str, object] = {"address": first}
    if kind is Knob:
        controller, _, control = first.partition("=")
        table = {"cc": controller} | ({"control": control.strip().replace("-", "_")} if control else {})
    for word in filter(None, rest):
        name, _, value = (part.strip() for part in word.partition("="))
        table[name] = value or "on"
    return table


def _number(word: str) -> object:
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            continue
    return word
