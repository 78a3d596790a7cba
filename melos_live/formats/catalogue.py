"""The one table of file formats: what is read, what is written, and by which code.

Every list of extensions in a message, in `--help` and in the manual comes from here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import PurePath
from typing import Any, Literal

Content = Literal["text", "document", "plan", "take", "recording", "picture", "export", "setting"]

_MOST_SYLLABLES = 200_000  # For a format that is built in memory.


@dataclass(frozen=True, slots=True)
class FileFormat:
    """One kind of file. The first of its `suffixes` is the one that is written.

    `reader` and `writer` name functions as "module:function" under `formats`, and are imported on first use.
    A document's reader takes what the file holds, and any other a path. A writer takes an `Export` and a
    path. `refusal` follows the name of such a file when it is given in place of a text.
    """

    suffixes: tuple[str, ...]
    content: Content
    holds: str
    reader: str = ""
    writer: str = ""
    many_voices: bool = False
    most_syllables: int | None = None
    most_hours: int | None = None
    refusal: str = ""

    @property
    def read(self) -> Callable[..., Any]:
        return _function(self.reader)

    @property
    def write(self) -> Callable[..., None]:
        return _function(self.writer)


_OUTPUT = "is a file that Melos writes but does not read. Give the text or the plan (.json) that it came from"
_RECORDING = "recording:read_recording"
_SCORE = "musicxml.reader:read_score"
_PRAAT = "praat.performance:read_praat_plan"

# fmt: off
FILE_FORMATS = (
    FileFormat((".mid", ".midi"), "take", "[Notes, lyrics](#midi-files); a take or a melody",
               "performance:read_take", "export:as_midi", many_voices=True),
    FileFormat((".wav",), "recording", "[Sound](#sound-files)",
               _RECORDING, "export:as_sound", many_voices=True, most_hours=12),
    FileFormat((".musicxml",), "plan", "[A score](#scores). It is read as a melody",
               _SCORE, "export:as_score", many_voices=True, most_syllables=_MOST_SYLLABLES),
    FileFormat((".mxl",), "plan", "A compressed score, as a melody", _SCORE),
    FileFormat((".json",), "plan", "[The whole plan](#plan-json)",
               "plan_json:read_plan", "export:as_json", most_syllables=_MOST_SYLLABLES),
    FileFormat((".csv",), "export", "[A row a syllable](#csv)",
               writer="export:as_csv", most_syllables=_MOST_SYLLABLES),
    FileFormat((".TextGrid",), "plan", "[Rhythm for Praat](#praat)",
               _PRAAT, "export:as_textgrid", most_syllables=_MOST_SYLLABLES),
    FileFormat((".PitchTier",), "plan", "[Melody for Praat](#praat)",
               _PRAAT, "export:as_pitchtier", most_syllables=_MOST_SYLLABLES),
    FileFormat((".prozed",), "plan", "[Notation](#notation) to edit as text",
               "notation.writer:read_notation", "export:as_notation", most_syllables=_MOST_SYLLABLES),
    FileFormat((".pho",), "export", "[Phones for MBROLA](#mbrola)",
               writer="export:as_pho", most_syllables=_MOST_SYLLABLES, refusal=_OUTPUT),
    FileFormat((".png",), "picture", "[A picture](#pictures)",
               writer="export:as_picture", many_voices=True, refusal=_OUTPUT),
    FileFormat((".svg",), "picture", "[A picture](#pictures) that scales",
               writer="export:as_picture", many_voices=True, refusal=_OUTPUT),
    FileFormat((".txt", ".lab"), "text", "[Plain text](text.md#encodings)", "..text.decoding:read_text"),
    FileFormat((".md", ".markdown"), "document", "[Markdown](text.md#documents)",
               "documents.markdown:markdown_text"),
    FileFormat((".html", ".htm", ".xhtml"), "document", "[A web page](text.md#documents)",
               "documents.web_page:page_text"),
    FileFormat((".ssml",), "document", "[SSML](text.md#documents)", "documents.ssml:ssml_text"),
    FileFormat((".srt", ".vtt", ".sbv", ".ass", ".ssa"), "document", "[Subtitles](text.md#documents)",
               "documents.timed_text:subtitle_text"),
    FileFormat((".lrc",), "document", "[Timed lyrics](text.md#documents)",
               "documents.timed_text:lyrics_text"),
    FileFormat((".rtf",), "document", "[Rich text](text.md#documents)", "documents.rich_text:rtf_text"),
    FileFormat((".docx", ".odt"), "document", "[A word processor's text](text.md#documents)",
               "documents.office:office_text"),
    FileFormat((".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".aifc", ".w64", ".wma"),
               "recording", "[A recording](recordings.md)", _RECORDING),
    FileFormat((".m4a", ".m4b", ".aac", ".caf", ".amr", ".3gp", ".3g2", ".3ga", ".weba", ".mka", ".qta"),
               "recording", "[A phone's memo](recordings.md)", _RECORDING),
    FileFormat((".mp4", ".m4v", ".mov", ".webm", ".mkv", ".avi", ".ogv", ".wmv", ".mpg", ".mpeg", ".mts"),
               "recording", "[The sound of a video](recordings.md)", _RECORDING),
    FileFormat((".scl",), "setting", "[A Scala tuning](#scala-tunings), for `--scale`", "scala:read_scala",
               refusal="looks like a tuning. Give it as --scale FILE"),
    FileFormat((".kbm",), "setting", "[A Scala keyboard map](#scala-tunings), for `--scale`",
               "scala:read_scala", refusal="looks like a Scala keyboard map. Give it as --scale FILE"),
    FileFormat((".melos",), "setting", "[A style](styles.md#a-style-of-your-own), for `--style`",
               "models.style_file:load_style", refusal="looks like a style. Give it as --style FILE"),
    FileFormat((".toml",), "setting", "[A show](installations.md), for `--config`", "show.file:read_show",
               refusal="looks like a show file. Give it as --config FILE"),
    FileFormat((".pdf", ".doc", ".pages", ".epub"), "document", "[Not read](text.md#documents)",
               refusal="is a kind of document that cannot be read. Save it as .docx or as plain text (.txt)"),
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


def is_score(path: PurePath) -> bool:
    return path.suffix.lower() in (".musicxml", ".mxl")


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
