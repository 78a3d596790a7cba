"""A language's description, read from TOML. Each table is a class of `language`, and each key a field."""

import tomllib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, get_args, get_origin

from melos_live.errors import InputError
from melos_live.text.language import Language, Pairs, Words

_WRITTEN_AS = {bool: "true or false", int: "a whole number"}


def read_description(path: Path, defaults: dict[str, str]) -> Language:
    """The file's name gives the code. `defaults` stand for the keys that it leaves out."""
    try:
        given = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        given = defaults | given | {"code": path.stem}
        if not {"name", "voice"} <= given.keys():
            raise ValueError('it needs a name and an eSpeak voice, such as voice = "roa/pt"')
        if given.get("rules", "") not in ("", "french", "english"):
            raise ValueError('rules must be "french" or "english", or be left out')
        language: Language = _filled(Language, given, "")
        if not all(map(str.isdecimal, language.verse.lengths)):
            raise ValueError('verse.lengths must be numbers, such as "11 7"')
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read the language {path}: {error}. See docs/languages.md.") from error
    return language


def _filled(kind: Any, table: dict[str, Any], prefix: str) -> Any:
    types = {field.name: field.type for field in fields(kind)}
    for key in table:
        if key not in types:
            raise ValueError(f"there is no {prefix + key[:40]!r}; the keys are {', '.join(types)}")
    return kind(**{key: _value(types[key], value, prefix + key) for key, value in table.items()})


def _value(kind: Any, given: Any, key: str) -> Any:
    if is_dataclass(kind):
        if not isinstance(given, dict):
            raise ValueError(f"{key} must be a table, [{key}]")
        return _filled(kind, given, f"{key}.")
    if get_origin(kind) is tuple and is_dataclass(row := get_args(kind)[0]):
        if not isinstance(given, list):
            raise ValueError(f"{key} must be a list of tables")
        return tuple(_value(row, each, key) for each in given)
    if kind == Mapping[str, Words]:
        if not isinstance(given, dict):
            raise ValueError(f"{key} must be a table, [{key}]")
        return {name: _value(Words, each, f"{key}.{name}") for name, each in given.items()}
    if type(given) is not (kind if kind in _WRITTEN_AS else str):
        raise ValueError(f"{key} must be {_WRITTEN_AS.get(kind, 'text in quotes')}")
    if kind == Pairs:
        if not all("=" in pair for pair in given.split()):
            raise ValueError(f"{key} must be pairs such as a=b, with spaces between them")
        return dict(pair.split("=", 1) for pair in given.split())
    if kind == Words:
        return frozenset(given.split())
    return tuple(given.split()) if kind == tuple[str, ...] else given
