"""This module reads and edits the text of a scene file, which is TOML with a format number.

tomlkit edits it and keeps the user's comments. It is several times slower than tomllib, so it is given only
the passage of the scene that changes, and tomllib does all the reading.
"""

import hashlib
import json
import tomllib
from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import tomlkit
from tomlkit.items import Item, Key, SingleKey, String, StringType, Trivia

from melos_live.errors import InputError

Table = dict[str, Any]

FORMAT = 1
_HEADING = f"""\
# Scenes for Melos Live, numbered from 1 in this order. You can edit this while it runs.
format = {FORMAT}
"""


@dataclass(slots=True)
class SceneBook:
    """A book holds a file's text as a `heading` and the passage of each scene, with the comments above it.

    `tables` has the values of the scenes that were parsed. TOML also allows scenes with no header of their
    own. Such a text has `is_cut` false: the heading holds all of it, and every passage is empty.

    >>> book = SceneBook()
    >>> book.put("first light", {"voices": {"main": {"key": 62}}})
    >>> SceneBook.read(book.text).tables
    {'first light': {'voices': {'main': {'key': 62}}}}
    """

    heading: str = _HEADING
    passages: dict[str, str] = field(default_factory=dict)
    tables: dict[str, Any] = field(default_factory=dict)
    is_cut: bool = True

    @classmethod
    def read(cls, text: str, known: Mapping[str, bytes] | None = None) -> "SceneBook":
        """Raises InputError. A scene that still has its `known` digest is not parsed again."""
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        book = cls(*_cut(text))
        if not book._parse_passages(known or {}):
            tables = _scenes_in(text)
            book = cls(text, dict.fromkeys(tables, ""), tables, is_cut=False)
        elif "format" not in tomllib.loads(book.heading):
            book.heading = (
                f"{book.heading.rstrip()}\nformat = {FORMAT}\n" if book.heading.strip() else _HEADING
            )
        return book

    @property
    def text(self) -> str:
        return (
            "\n\n".join(part.strip("\n") for part in (self.heading, *self.passages.values()) if part) + "\n"
        )

    @property
    def size(self) -> int:
        """The text has at most this many bytes."""
        return sum(len(part.encode()) + 2 for part in (self.heading, *self.passages.values()))

    def digest(self, name: str) -> bytes:
        """This changes whenever the scene may have."""
        return hashlib.sha256((self.passages[name].strip("\n") or self.heading).encode()).digest()

    def copy(self) -> "SceneBook":
        return SceneBook(self.heading, dict(self.passages), dict(self.tables), self.is_cut)

    def put(self, name: str, table: Table | None) -> None:
        """Adds or replaces a scene, or with None deletes it. `tables` gets what the new text reads as."""
        old = self.passages.get(name, "")
        if table is None:
            self.passages.pop(name, None)
            self.tables.pop(name, None)
        else:
            self.passages[name] = _passage(name, table)
            (self.tables[name],) = _scenes_in(self.passages[name]).values()
        if self.is_cut:
            if table is not None and _has_comments(old):
                edited = _edited(old, name, {name: self.tables[name]})
                self.passages[name] = edited or old[: _header_place(old)] + self.passages[name]
        elif edited := _edited(self.heading, name, self.tables):
            self.heading, self.passages = edited, dict.fromkeys(self.tables, "")
        else:
            self.heading, self.is_cut = _HEADING, True
            self.passages = {each: _passage(each, values) for each, values in self.tables.items()}

    def _parse_passages(self, known: Mapping[str, bytes]) -> bool:
        """Says whether the cuts were right, so that each passage holds its scene and nothing else."""
        if (
            _parsed(self.heading) is None
            or _scenes_in(self.heading)
            or "scenes" in tomllib.loads(self.heading)
        ):
            return False
        for name, passage in self.passages.items():
            if known.get(name) != self.digest(name):
                values = _parsed(passage) or {}
                if list(values) != ["scenes"] or list(values["scenes"]) != [name]:
                    return False
                self.tables[name] = values["scenes"][name]
        return True


def _scenes_in(text: str) -> dict[str, Any]:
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
    return tables


def _parsed(text: str) -> Table | None:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError):
        return None


def _cut(text: str) -> tuple[str, dict[str, str]]:
    """Cuts above each line that reads as a scene's header, and above the comments that lead up to it."""
    heading: list[str] = []
    passages: dict[str, list[str]] = {}
    lines, comments = heading, list[str]()
    for line in text.split("\n"):
        if line.lstrip().startswith("#"):
            comments.append(line)
            continue
        scenes = (_parsed(line) or {}).get("scenes") if line.lstrip().startswith("[") else None
        if scenes and isinstance(scenes, dict):
            lines = passages.setdefault(next(iter(scenes)), [])
        lines += [*comments, line]
        comments = []
    lines += comments
    return "\n".join(heading) + "\n", {name: "\n".join(lines) + "\n" for name, lines in passages.items()}


def _has_comments(passage: str) -> bool:
    """Another sign in place of each # is harmless inside a text, and an error where a comment began."""
    return "#" in passage and _parsed(passage.replace("#", "!")) is None


def _header_place(passage: str) -> int:
    lines = passage.split("\n")
    return sum(len(line) + 1 for line in lines[: [line.lstrip()[:1] for line in lines].index("[")])


def _edited(text: str, name: str, wanted: dict[str, Any]) -> str | None:
    """Gives the text with one scene as in `wanted`, or None if tomlkit cannot do that in this layout."""
    with suppress(Exception):
        document = tomlkit.parse(text)
        scenes: Any = document["scenes"]
        if name in wanted:
            _update(scenes, {name: wanted[name]})
        else:
            del scenes[name]
        edited = document.as_string()
        if list(_scenes_in(edited).items()) == list(wanted.items()):
            return edited
    return None


def _update(written: MutableMapping[Any, Any], values: Table) -> None:
    for key, value in values.items():
        old = written.get(key)
        if isinstance(value, dict) and isinstance(old, MutableMapping):
            for gone in [it for it in old if it not in value]:
                del old[gone]
            _update(old, value)
        elif old != value or isinstance(old, bool) != isinstance(value, bool):
            written[key if key in written else _key(key)] = _item(value)


def _passage(name: str, table: Table) -> str:
    document = tomlkit.document()
    document["scenes"] = _item({name: table})
    return document.as_string()


def _item(value: Any, inline: bool = False) -> Item:
    """A list of flat tables, such as a phrase's syllables, gets one line for each."""
    if isinstance(value, str):
        return String(StringType.SLB, value, _escaped(value), Trivia())
    if isinstance(value, dict):
        only_tables = bool(value) and all(isinstance(it, dict) for it in value.values())
        table = tomlkit.inline_table() if inline else tomlkit.table(is_super_table=only_tables)
        for key, inner in value.items():
            table.append(_key(key), _item(inner, inline))
        return table
    if not isinstance(value, list | tuple):
        return tomlkit.item(value)
    if _holds_tables(value) and any(map(_holds_tables, value[0].values())) and not inline:
        tables = tomlkit.aot()
        tables.extend(map(_item, value))
        return tables
    array = tomlkit.array()
    array.extend(_item(it, inline=True) for it in value)
    return array.multiline(_holds_tables(value) and not inline)


def _holds_tables(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _key(name: str) -> Key:
    key = SingleKey(name)
    return key if key.is_bare() else SingleKey(name, original=f'"{_escaped(name)}"')


def _escaped(text: str) -> str:
    """tomlkit's own escaping is slow, and writes an escape of TOML 1.1 that tomllib refuses."""
    # JSON's escapes are TOML's, but for the one control character that JSON leaves bare.
    return json.dumps(text.encode(errors="replace").decode(), ensure_ascii=False)[1:-1].replace(
        "\x7f", "\\u007f"
    )
