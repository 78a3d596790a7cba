"""From the bytes of a text or a document to its words."""

import codecs
import os
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from melos_live.errors import InputError
from melos_live.formats.catalogue import format_of
from melos_live.formats.documents.kinds import marked_kind, may_be_marked, refusal, unix_lines
from melos_live.formats.documents.markdown import FRONT_MATTER
from melos_live.formats.documents.timed_text import unheard
from melos_live.text.code_pages import USUAL, is_garbled
from melos_live.text.decoding import LARGEST_FILE, TELLING, StreamDecoder

Notify = Callable[[str], object]

BLOCK = 8192
_DECLARED = re.compile(rb"""(?:<meta[^<>]*charset|<\?xml[^<>]*encoding)\s*=\s*["']?([\w-]{1,30})""", re.I)
_CLOSING = re.compile(rb"</(?:speak|html)>\s*\Z", re.IGNORECASE)


def document_text(data: bytes, name: str, notify: Notify = lambda _: None) -> str:
    """The words of the file called `name`. What it holds counts for more than its extension.

    `notify` is told when an encoding had to be guessed, and of names and labels that are left out.
    """
    check_readable(data, name)
    marked = marked_kind(data, fragments=not is_document(name))
    is_markdown = marked == ".html" and format_of(name) == format_of("a.md")  # It may begin with a <style>.
    kind = format_of(f"a{marked}" if marked and not is_markdown else name)
    if kind is None or kind.content != "document" or not kind.reader:
        return _decoded(data, name, notify)
    try:
        if ".docx" in kind.suffixes:
            return str(kind.read(data))
        markup = unix_lines(_decoded(data, name, notify, marked_up=True))
        if {".srt", ".lrc"} & {*kind.suffixes} and (line := unheard(markup)):
            notify(line)
        return str(kind.read(markup))
    except (InputError, ValueError, LookupError, AssertionError, OverflowError) as error:
        cause = (
            error if ".docx" in kind.suffixes or isinstance(error, InputError) else "its markup is damaged"
        )
        raise InputError(f"Cannot read {name}: {cause}. Save it as plain text (.txt).") from error


def is_document(name: str) -> bool:
    """Whether the extension promises markup."""
    kind = format_of(name)
    return kind is not None and kind.content == "document"


def check_readable(start: bytes, name: str) -> None:
    """Refuses, by its kind, what is neither a text nor a document."""
    if why := refusal(start[:TELLING]):
        raise InputError(f"{name} {why}.")


def file_blocks(path: Path, descriptor: int | None = None) -> Iterator[bytes]:
    """Gives the bytes of the file, or of an open `descriptor` in its place, as soon as they can be read."""
    try:
        # Unbuffered: a thread that waits inside sys.stdin would keep Python from exiting.
        # A Windows console, opened this way, gives UTF-8.
        with path.open("rb", 0) if descriptor is None else os.fdopen(os.dup(descriptor), "rb", 0) as file:
            while data := file.read(BLOCK):
                yield data
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Give the name of a text file.") from error


def streamed_text(
    blocks: Iterable[bytes],
    name: str,
    notify: Notify = lambda _: None,
    parse: Callable[[bytes, str, Notify], str] = document_text,
) -> Iterator[str]:
    """Plain text and Markdown are passed on as they come. Any other document is parsed once it is whole."""
    blocks, start = iter(blocks), b""
    for block in blocks:
        if not may_be_marked(start := start + block):
            break
    check_readable(start, name)
    kind = marked_kind(start)
    if kind in (None, ".md"):
        pieces = plain_pieces(chain([start], blocks), name, notify)
        yield FRONT_MATTER.sub("", unix_lines(next(pieces))) if kind else next(pieces)
        yield from pieces
        return
    held = bytearray()
    for block in chain([start], blocks):
        held += block
        if len(held) > LARGEST_FILE:
            raise InputError(f"{name} is a document of over {LARGEST_FILE // 2**20} MB. Split it up.")
        if kind in (".ssml", ".html") and _CLOSING.search(held[-100:]):  # Another may follow.
            yield parse(bytes(held), name, notify) + "\n\n"
            held.clear()
    if held:
        yield parse(bytes(held), name, notify)


def plain_pieces(blocks: Iterable[bytes], name: str, notify: Notify = lambda _: None) -> Iterator[str]:
    """Each block as text, whatever markup it holds."""
    decoder, told = StreamDecoder(), False
    for block in chain(blocks, [b""]):
        text = decoder.feed(block, final=not block)
        if not told and (doubt := _doubt(decoder, text)):
            notify(f"{name} {doubt}")
            told = True
        yield text


def _decoded(data: bytes, name: str, notify: Notify, marked_up: bool = False) -> str:
    decoder = StreamDecoder()
    text = decoder.feed(data, final=True)
    # A page that was saved again keeps its old declaration, so that is trusted only where UTF-8 fails.
    if marked_up and decoder.code_page and (declared := _declared_codec(data)):
        return data.decode(declared, "replace")
    if doubt := _doubt(decoder, text):
        notify(f"{name} {doubt}")
    return text


def _declared_codec(data: bytes) -> str | None:
    declared = _DECLARED.search(data[:TELLING])
    try:
        codec = codecs.lookup(declared[1].decode()).name if declared else "ascii"
        b"a".decode(codec, "replace")
    except (LookupError, UnicodeError):
        return None
    return USUAL.codec if codec == "iso8859-1" else None if codec.startswith(("utf", "ascii")) else codec


def _doubt(decoder: StreamDecoder, text: str) -> str | None:
    page = decoder.code_page
    if page and is_garbled(text[:TELLING]):
        return f"is in an encoding that is not known, and is misread as {page.name}. Save it as UTF-8."
    if page and page != USUAL:
        return f"is not UTF-8, and is read as {page.name}. If letters are wrong, save it as UTF-8."
    return None
