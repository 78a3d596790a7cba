"""Scene files: TOML with a format number, rewritten one scene at a time so that comments stay."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from melos_live.errors import InputError

FORMAT = 1
_HEADING = f"""\
# Scenes for Melos Live, numbered from 1 in this order. You can edit this while it runs.
format = {FORMAT}
"""
_KEY = r"""[\w-]+|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""
# A table's header, with the comments just above it.
_HEADER = re.compile(rf"(?m)^(?:[ \t]*#.*\n)*[ \t]*\[\[?[ \t]*scenes[ \t]*\.[ \t]*({_KEY})")
_COMMENTS = re.compile(r"(?:[ \t]*#.*\n)*")


@dataclass(slots=True)
class SceneBook:
    """`tables` are the scenes as read, and `passages` the text of each, which follows `heading`.

    >>> book = SceneBook()
    >>> book.put("first light", {"voices": {"main": {"key": 62}}})
    >>> SceneBook.read(book.text).tables
    {'first light': {'voices': {'main': {'key': 62}}}}
    """

    heading: str = _HEADING
    tables: dict[str, Any] = field(default_factory=dict)
    passages: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, text: str) -> "SceneBook":
        """Raises InputError. The scenes' own values are left for the engine to check."""
        text = re.sub("\r\n?", "\n", text)
        try:
            whole = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid TOML: {error}") from None
        found, tables = whole.get("format", FORMAT), whole.get("scenes", {})
        if type(found) is not int or found != FORMAT:
            newer = type(found) is int and found > FORMAT
            raise InputError(
                f"format {found} is from a newer Melos Live" if newer else f"format has to be {FORMAT}"
            )
        if whole.keys() - {"format", "scenes"} or not isinstance(tables, dict):
            raise InputError("not a scene file, which holds only format and [scenes.NAME] tables")
        heading, passages = _cut(text)
        if not _belong(heading, passages, tables):
            # Laid out in some other way that TOML allows: its values are kept, and its comments are not.
            heading, passages = _HEADING, {}
        elif "format" not in whole:
            heading = f"{heading.rstrip()}\nformat = {FORMAT}\n" if heading.strip() else _HEADING
        return cls(heading, tables, passages)

    @property
    def text(self) -> str:
        passages = (self.passages.get(name) or _passage(name, table) for name, table in self.tables.items())
        return "\n\n".join(part.strip("\n") for part in (self.heading, *passages)) + "\n"

    def put(self, name: str, table: Mapping[str, Any] | None) -> None:
        """Add a scene, replace one under the comments above it, or with None, delete one."""
        old = _COMMENTS.match(self.passages.pop(name, ""))
        if table is None:
            self.tables.pop(name, None)
        else:
            self.tables[name], self.passages[name] = table, (old[0] if old else "") + _passage(name, table)


def _cut(text: str) -> tuple[str, dict[str, str]]:
    headers = list(_HEADER.finditer(text))
    ends = [*(header.start() for header in headers), len(text)]
    passages: dict[str, str] = {}
    for header, end in zip(headers, ends[1:], strict=True):
        name = next(iter(_parsed(f"{header[1]} = 0") or [""]))
        passages[name] = (
            passages.get(name, "") + text[header.start() : end].rstrip(" \t") + "\n" * (end == len(text))
        )
    return text[: ends[0]], passages


def _belong(heading: str, passages: dict[str, str], tables: dict[str, Any]) -> bool:
    """Whether each passage holds its scene and nothing else."""
    return (
        _parsed(heading) in ({}, {"format": FORMAT})
        and list(passages) == list(tables)
        and all(_parsed(passages[name]) == {"scenes": {name: tables[name]}} for name in tables)
    )


def _parsed(text: str) -> dict[str, Any] | None:
    try:
        return tomllib.loads(text)
    except ValueError:
        return None


def _passage(name: str, table: Mapping[str, Any]) -> str:
    path = f"scenes.{_key(name)}"
    return "\n".join([f"[{path}]", *_lines(path, table)]) + "\n"


def _lines(path: str, table: Mapping[str, Any]) -> Iterator[str]:
    """A table's values, then its tables. A list of flat tables has one a line."""
    below: list[tuple[str, Mapping[str, Any], bool]] = []
    for key, value in table.items():
        if isinstance(value, dict):
            below.append((f"{path}.{_key(key)}", value, False))
        elif _holds_tables(value) and any(map(_holds_tables, value[0].values())):
            below += [(f"{path}.{_key(key)}", item, True) for item in value]
        elif _holds_tables(value):
            yield from (f"{_key(key)} = [", *(f"  {_value(item)}," for item in value), "]")
        else:
            yield f"{_key(key)} = {_value(value)}"
    for inner_path, inner, listed in below:
        if listed or not inner or not all(isinstance(value, dict) for value in inner.values()):
            yield f"\n[[{inner_path}]]" if listed else f"\n[{inner_path}]"
        yield from _lines(inner_path, inner)


def _holds_tables(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    if isinstance(value, str):
        # JSON's escapes are TOML's, but for the one control character that JSON leaves bare.
        return json.dumps(value.encode(errors="replace").decode(), ensure_ascii=False).replace(
            "\x7f", "\\u007f"
        )
    return str(value).lower()
