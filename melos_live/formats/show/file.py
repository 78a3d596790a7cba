"""Show files: TOML with a format number."""

import os
import re
import tomllib
import unicodedata
from collections.abc import Collection
from pathlib import Path
from typing import Any, get_type_hints

from melos_live.errors import InputError
from melos_live.formats.catalogue import format_of
from melos_live.formats.scala import SCALA_SUFFIX
from melos_live.formats.show.tables import check_keys, convert, local_path
from melos_live.formats.show.values import ClipFile, Part, Show
from melos_live.music.scale import note_number
from melos_live.recognition.sizes import SIZES
from melos_live.text.decoding import read_text

FORMAT = 1
_LONGEST = 1_000_000
_SECTIONS = (
    "styles",
    "link",
    "link_follow",
    "scenes",
    "takes",
    "record",
    "scene",
    "resume",
    "pronunciations",
    "recognise",
    "recogniser",
    "cues",
    "mappings",
    "osc",
    "midi",
    "mqtt",
    "audio",
    "web",
    "microphone",
)
# What a word processor makes of the quotes around a value.
_CURLY = re.compile(r'(?m)^(\s*[\w.-]+\s*=\s*)[“”]([^"\n]*)[“”](\s*(?:#.*)?)$')
# What comes along when a show is copied from a page of Markdown.
_FENCE = re.compile(r"(?m)^```\w*$")


def read_show(path: Path, controls: Collection[str]) -> Show:
    """`controls` are the names that a voice may set; their values are left for the engine to check."""
    text = read_text(path)
    try:
        return _show(_parse(text), controls, path)
    except InputError as error:
        raise InputError(f"{path}: {error}.") from error


def _parse(text: str) -> dict[str, Any]:
    if len(text) > _LONGEST:
        raise InputError('too long for a show file; put long texts in files, as in file = "novel.txt"')
    text = re.sub("\r\n?", "\n", text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        try:
            return tomllib.loads(_CURLY.sub(r'\1"\2"\3', _FENCE.sub("", text).replace("\xa0", " ")))
        except (ValueError, RecursionError):
            cure = 'write name = "text" or name = 1.5, and paths with / and not \\'
            raise InputError(f"not valid TOML: {error}; {cure}") from error


def _show(table: dict[str, Any], controls: Collection[str], path: Path) -> Show:
    folder = path.parent
    if (found := convert(int, table.get("format", FORMAT), "format", folder)) != FORMAT:
        cure = "is from a newer Melos Live; upgrade to open it" if found > FORMAT else f"has to be {FORMAT}"
        raise InputError(f"format {found} {cure}")
    if stray := next((key for key in table if key in controls), None):
        raise InputError(f"{stray} is a control; put it under [controls] or [voices.NAME]")
    check_keys(table, ("format", "controls", "voices", "clips", *_SECTIONS), "")
    hints = get_type_hints(Show, include_extras=True)
    voices = table.get("voices", {})
    check_keys(voices, voices, "voices.")
    clips = table.get("clips", {})
    check_keys(clips, clips, "clips.")
    if isinstance(model := table.get("recogniser"), str) and model not in SIZES:
        table["recogniser"] = str(local_path(model, folder))
    return Show(
        controls=_controls(check_keys(table.get("controls", {}), controls, "controls."), folder),
        voices={
            unicodedata.normalize("NFC", name): _part(part, controls, f"voices.{name}.", folder)
            for name, part in voices.items()
        },
        source=path,
        clips={name: _clip(entry, f"clips.{name}.", folder) for name, entry in clips.items()},
        **{name: convert(hints[name], table[name], name, folder) for name in _SECTIONS if name in table},
    )


def _part(table: object, controls: Collection[str], where: str, folder: Path) -> Part:
    given = dict(check_keys(table, (*controls, "text", "file"), where))
    if "text" in given and "file" in given:
        raise InputError(f"{where}text and {where}file are both given; keep one")
    texts = convert(tuple[str, ...], given.pop("text", []), where + "text", folder)
    file = convert(Path, given.pop("file"), where + "file", folder) if "file" in given else None
    return Part("\n\n".join(texts) or None, file, _controls(given, folder))


def _clip(entry: object, where: str, folder: Path) -> ClipFile:
    hints = {"file": Path, "text": str, "from": float, "to": float}
    table = check_keys({"file": entry} if isinstance(entry, str) else entry, hints, where)
    if "file" not in table:
        raise InputError(f"{where}file is missing; add it")
    given = {key: convert(hints[key], value, where + key, folder) for key, value in table.items()}
    text = given.get("text")
    # os.path, because words that are too long for a file's name are no error here.
    if text and (os.path.isfile(folder / text) or re.fullmatch(r"\S+\.txt", text)):  # noqa: PTH113
        text = folder / text
    return ClipFile(given["file"], text, given.get("from"), given.get("to"))


def _controls(table: dict[str, Any], folder: Path) -> dict[str, Any]:
    if isinstance(melody := table.get("melody"), str) and format_of(melody):
        table = table | {"melody": str(local_path(melody, folder))}
    scale = table.get("scale")
    if not (isinstance(scale, str) and scale.lower().endswith(SCALA_SUFFIX)):
        return table
    root, _, name = re.sub(r"\s", " ", scale.strip(), count=1).partition(" ")
    if note_number(root) is None or (folder / scale).exists():
        return table | {"scale": str(local_path(scale, folder))}
    return table | {"scale": f"{root} {local_path(name.strip(), folder)}"}
