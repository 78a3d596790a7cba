"""Tells what a file or a stream holds from its first bytes, whatever it is called."""

import re

from melos_live.text.decoding import TELLING, decode, is_binary

_RECORDING = "is a recording, and no text. Give it as a file with its own extension, such as .wav or .m4a"
# What each kind begins with, what it is, and what to do.
_REFUSED = (
    (rb"\s*%PDF-", "is a PDF file, which cannot be read. Copy its words into a text file"),
    (rb"\xd0\xcf\x11\xe0", "is an old or locked Word file. Save it as .docx or as plain text"),
    (rb"MThd\0", "is a MIDI file, which holds no plan. Give the text, or the plan (.json) that it came from"),
    (rb"RIFF....WAVE|FORM....AIF|OggS\0|fLaC[\0\x80]|ID3[\2-\4]|\0...ftyp|\x1aE\xdf\xa3|caff\0", _RECORDING),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "is a picture. Give a text"),
)
_PROLOGUE = r"(?:\s|<\?xml[^>]*>|<!--.*?-->)*+"
_STAMP = r"\d{1,2}:\d\d:\d\d[,.]\d{1,3}"
# Only what no prose begins with. Each is named by the extension that such a file should have.
_OPENINGS = {
    ".rtf": r"\s*\{\\rtf",
    ".ssml": rf"{_PROLOGUE}(?:<!doctype speak|<speak[\s>])",
    ".html": rf"{_PROLOGUE}<(?:!doctype html|(?:html|head|body|meta|title|style|script|link)[\s>])",
    ".srt": rf"\s*(?:WEBVTT(?:[ \t].*)?\n|\[Script Info\]|(?:\d+[ \t]*\n)?{_STAMP}(?: *--> *|,){_STAMP})",
    ".lrc": r"\s*(?:\[(?:ti|ar|al|au|by|id|re|ve|length|offset|tool):[^\n]*\]\s*)*\[\d+:\d\d[.:]\d\d\d?\]",
    ".md": r"\s{0,8}(?:---|\+\+\+)[ \t]*\n\s*[\w-]+ ?[:=].*?\n(?:---|\+\+\+|\.\.\.)[ \t]*\n",
}
_FRAGMENT = rf"{_PROLOGUE}<(p|div|h[1-6]|ul|ol|table|article|section|main|blockquote)[\s>].*?</\1>"
# A stream that may yet turn out to begin with one of these is not passed on.
_SIGNATURES = (
    "<!doctype html",
    "<html ",
    "<html>",
    "<speak ",
    "<speak>",
    "{\\rtf",
    "<?xml",
    "webvtt",
    "%pdf-",
    "pk\3\4",
)
_UNFINISHED = r"<\?xml.*|webvtt[ \t][^\n]*|\d{1,6}(?:\n[\d:,. >-]+)?|---\n(?:[\w-]*|[\w-]+ ?:.*)|-{1,3}"


def marked_kind(start: bytes, *, fragments: bool = False) -> str | None:
    """The extension of the kind of document that begins so, or None for plain text.

    `fragments` takes a piece of a web page for Markdown, which may hold any HTML.

    >>> marked_kind(b"<!DOCTYPE html><p>Rain"), marked_kind(b"<3 you, #1 at 12:30")
    ('.html', None)
    """
    if start.startswith(b"PK\3\4"):
        return ".docx"
    text = unix_lines(decode(start[:TELLING]))
    openings = [*_OPENINGS.items(), *([(".md", _FRAGMENT)] if fragments else [])]
    kind = next((kind for kind, opening in openings if re.match(opening, text, re.I | re.S)), None)
    # A diary or a log may begin each line with a time of day.
    return None if kind == ".lrc" and re.match(r"\s*\[\d+:\d\d:", text) else kind


def refusal(start: bytes) -> str | None:
    """Why what begins so is not read as a text, and the cure, to follow its name."""
    known = next((why for opening, why in _REFUSED if re.match(opening, start, re.DOTALL)), None)
    if known or start.startswith((b"PK\3\4", b"{\\rtf")) or not is_binary(start):
        return known
    return "is not a text file. Save it as plain text (.txt)"


def may_be_marked(start: bytes) -> bool:
    """Whether a stream has yet to show if it is a document. A line that a person types is never held up."""
    text = unix_lines(decode(start)).lstrip().lower()
    if len(start) >= TELLING or marked_kind(start):
        return False
    unfinished = re.fullmatch(_UNFINISHED, text, re.DOTALL)
    return bool(unfinished) or any(signature.startswith(text) for signature in _SIGNATURES)


def unix_lines(text: str) -> str:
    return re.sub(r"\r\r?\n|\r", "\n", text)
