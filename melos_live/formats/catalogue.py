"""The one table of file formats: what is read, what is written, and by which code.

Every list of extensions in a message, in `--help` and in the manual comes from here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import PurePath
from typing import Any, Literal

Content = Literal["text", "plan", "recording", "picture", "export"]


@dataclass(frozen=True, slots=True)
class FileFormat:
    """One kind of file. The first of its `suffixes` is the one that is written.

    `reader` and `writer` name functions as "module:function" under `formats`, and are imported on first use.
    A reader takes a path and gives a text or a plan. A writer takes an `Export` and a path.
    """

    suffixes: tuple[str, ...]
    content: Content
    holds: str
    reader: str = ""
    writer: str = ""

    @property
    def read(self) -> Callable[..., Any]:
        return _function(self.reader)

    @property
    def write(self) -> Callable[..., None]:
        return _function(self.writer)


# fmt: off
FILE_FORMATS = (
    FileFormat((".mid",), "export", "[Notes, pitch bend and lyrics](#midi-files)", writer="export:as_midi"),
    FileFormat((".wav",), "recording", "[Sound](#sound-files)",
               "recording:read_recording", "export:as_sound"),
    FileFormat((".json",), "plan", "[The whole plan](#plan-json)", "plan_json:read_plan", "export:as_json"),
    FileFormat((".csv",), "export", "[A row a syllable](#csv)", writer="export:as_csv"),
    FileFormat((".TextGrid",), "plan", "[Rhythm for Praat](#praat)",
               "praat.performance:read_praat_plan", "export:as_textgrid"),
    FileFormat((".PitchTier",), "plan", "[Melody for Praat](#praat)",
               "praat.performance:read_praat_plan", "export:as_pitchtier"),
    FileFormat((".pho",), "export", "[Phones for MBROLA](#mbrola)", writer="export:as_pho"),
    FileFormat((".png",), "picture", "[A picture](#pictures)", writer="export:as_picture"),
    FileFormat((".svg",), "picture", "[A picture](#pictures) that scales", writer="export:as_picture"),
    FileFormat((".prozed",), "plan", "[Notation](listening.md#notation) to edit as text",
               "notation.writer:read_notation", "export:as_notation"),
    FileFormat((".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".aifc"), "recording",
               "A recording", "recording:read_recording"),
    FileFormat((".txt",), "text", "Plain text", "..text.decoding:read_text"),
)
# fmt: on

_BY_SUFFIX = {suffix.lower(): kind for kind in FILE_FORMATS for suffix in kind.suffixes}


def format_of(path: PurePath | str) -> FileFormat | None:
    """The format that a file's extension names, in any case.

    >>> format_of("Take 1.WAV").content
    'recording'
    """
    return _BY_SUFFIX.get(PurePath(path).suffix.lower())


def holds(path: PurePath | str, *contents: Content) -> bool:
    """Whether a file's extension names a format with one of these contents."""
    kind = format_of(path)
    return kind is not None and kind.content in contents


def read_suffixes(*contents: Content) -> tuple[str, ...]:
    """The extensions that are read, for these contents."""
    return tuple(
        it for kind in FILE_FORMATS if kind.reader and kind.content in contents for it in kind.suffixes
    )


def written_suffixes(*contents: Content) -> tuple[str, ...]:
    """The extensions that are written, for these contents or for all.

    >>> written_suffixes("picture")
    ('.png', '.svg')
    """
    kinds = (kind for kind in FILE_FORMATS if kind.writer)
    return tuple(kind.suffixes[0] for kind in kinds if kind.content in contents or not contents)


def _function(name: str) -> Callable[..., Any]:
    module, function = name.split(":")
    return getattr(import_module(module if module[0] == "." else f".{module}", __package__), function)
