"""Pairs the recordings in a user's folder with their transcripts, in the layouts that speech is shared in."""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.catalogue import holds, read_suffixes
from melos_live.text.decoding import read_text

_LISTS = (".csv", ".tsv", ".txt", ".data", ".jsonl", ".list", "")
_TEXT_COLUMNS = ("normalized_text", "text", "sentence", "transcription", "transcript")
_FESTIVAL_ROW = re.compile(r'\(\s*(\S+)\s+"(.*)"\s*\)')
# What corpora add to the name that a recording and its transcript share.
_ADDITIONS = (".normalized", ".original", "_mic1", "_mic2", *read_suffixes("recording"))


@dataclass(slots=True)
class Sources:
    """What there is for one recording: a `transcript` of its own, a `textgrid`, or a text `listed` for it."""

    audio: Path
    transcript: Path | None = None
    textgrid: Path | None = None
    listed: str = ""


@dataclass(slots=True)
class FolderContents:
    recordings: list[Sources]
    left_out: list[Path] = field(default_factory=list)


def folder_contents(folder: Path) -> FolderContents:
    """A transcript belongs to the recording of the same name that lies nearest to it."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the recordings.")
    # macOS leaves a hidden "._name" beside each file that it copies.
    files = [path for path in sorted(folder.rglob("*")) if not path.name.startswith(".") and path.is_file()]
    contents = FolderContents([Sources(path) for path in files if holds(path, "recording")])
    if not contents.recordings:
        kinds = " ".join(read_suffixes("recording"))
        raise InputError(f"There is no recording in {folder}. Put files in it that end in one of {kinds}")
    named: dict[str, list[Sources]] = defaultdict(list)
    for sources in contents.recordings:
        named[_name(sources.audio.stem)].append(sources)
    # Plain text first, so that it wins over subtitles of the same name.
    for path in sorted(files, key=lambda path: not holds(path, "text")):
        if not (holds(path, "recording") or _paired(path, named) or _listed(path, named)):
            contents.left_out.append(path)
    return contents


def _name(stem: str) -> str:
    name = stem.lower()
    return next((name.removesuffix(it) for it in _ADDITIONS if name.endswith(it)), name)


def _nearest(path: Path, candidates: Sequence[Sources]) -> list[Sources]:
    """Those with the most folder names in common: txt/ann/1.txt goes with wav/ann/1.wav."""
    folders = set(path.parent.parts)
    distances = [len(folders ^ set(sources.audio.parent.parts)) for sources in candidates]
    return [
        sources for sources, distance in zip(candidates, distances, strict=True) if distance == min(distances)
    ]


def _paired(path: Path, named: dict[str, list[Sources]]) -> bool:
    is_grid = path.suffix.lower() == ".textgrid"
    if not (is_grid or holds(path, "text", "document")):
        return False
    nearest = _nearest(path, named.get(_name(path.stem), []))
    # One text for several speakers' recordings of the same name is a prompt that they all read.
    free = [sources for sources in nearest if not (sources.textgrid if is_grid else sources.transcript)]
    for sources in free:
        if is_grid:
            sources.textgrid = path
        else:
            sources.transcript = path
    return bool(free)


def _listed(path: Path, named: dict[str, list[Sources]]) -> bool:
    """Whether the file is a list that gives some recordings their texts."""
    if path.suffix.lower() not in _LISTS:
        return False
    used = False
    try:
        for cells, text in _rows(read_text(path)):
            for cell in cells:
                file = Path(cell.strip().replace("\\", "/"))
                candidates = named.get(_name(file.name)) or named.get(_name(file.stem)) or []
                for sources in _nearest(path.parent / file, candidates):
                    sources.listed, used = sources.listed or text, True
                if candidates:
                    break
    except (InputError, csv.Error):
        return used
    return used


def _rows(listing: str) -> Iterator[tuple[list[str], str]]:
    """Of each row, the cells that may name a recording, and its text."""
    lines = [line.strip() for line in re.split(r"[\r\n]+", listing) if line.strip()]
    if not lines:
        return
    rows = list(_cells(lines))
    header = [cell.strip().lower() for cell in rows[0]]
    column = next((header.index(name) for name in _TEXT_COLUMNS if name in header), None)
    for cells in rows:
        # With no header, the last of the wordiest cells: LJ Speech gives the spelled-out form last.
        wordiest = max(reversed(range(len(cells))), key=lambda at: (len(cells[at].split()), at > 0))
        at = column if column is not None and column < len(cells) else wordiest
        yield cells[:at] + cells[at + 1 :], cells[at].strip()


def _cells(lines: list[str]) -> Iterator[list[str]]:
    last = lines[-1]
    if _FESTIVAL_ROW.fullmatch(last):
        yield from (list(row.groups()) for row in map(_FESTIVAL_ROW.fullmatch, lines) if row)
    elif last.startswith("{"):
        yield from _json_cells(lines)
    elif bar := next((bar for bar in "|\t" if bar in last), None):
        yield from (line.split(bar) for line in lines)
    elif comma := re.match(r'(?:"[^"]*"|[^\s,;]+( \S+)??\.\w{3,4}|[^\s,;]+)([,;])', last):
        rows = list(csv.reader(lines, delimiter=comma[2]))
        # A list typed by hand leaves the commas in its texts unquoted.
        has_header = any(cell.strip().lower() in _TEXT_COLUMNS for cell in rows[0])
        width = len(rows[0]) if has_header else min(max(len(row), 2) for row in rows)
        width = width if has_header or any('"' in line for line in lines) else 2
        yield from ([*row[: width - 1], comma[2].join(row[width - 1 :])] for row in rows)
    else:
        yield from ([cell.rstrip(":") for cell in line.split(maxsplit=1)] for line in lines)


def _json_cells(lines: list[str]) -> Iterator[list[str]]:
    yield ["text", ""]
    for line in lines:
        try:
            entry = dict(json.loads(line))
        except (ValueError, TypeError, RecursionError):
            continue
        text = next((entry.pop(name) for name in _TEXT_COLUMNS if name in entry), "")
        yield [str(text), *(value for value in entry.values() if isinstance(value, str))]
