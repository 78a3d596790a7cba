"""This module gets a command's text from its argument, a file, or standard input."""

import asyncio
import os
import threading
from collections.abc import AsyncIterator, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from melos_live.cli.terminal import complain
from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.catalogue import format_of, holds
from melos_live.formats.documents.kinds import marked_kind
from melos_live.formats.documents.reading import (
    check_readable,
    document_text,
    file_blocks,
    is_document,
    plain_pieces,
    streamed_text,
)
from melos_live.formats.documents.watched import WatchedFile, document_text_apart
from melos_live.formats.show.values import Part
from melos_live.score import Plan
from melos_live.text.decoding import LARGEST_FILE, TELLING, first_bytes, read_bytes

STANDARD_INPUT = Path("-")

# A looped file is read again and again.
_notify = cache(complain)


def part_of(text: str | None, file: Path | None, required: bool = True) -> Part:
    """The text or the file that was given. Standard input is the file `STANDARD_INPUT`."""
    if text is not None and file is not None:
        raise InputError("There is both a text and a file. Give one or the other.")
    if text is None and file is None and required:
        raise InputError("There is no text. Give it in quotes, as -f FILE, or as - for standard input.")
    if text is not None and not text.strip():
        raise InputError(NOTHING_TO_SAY)
    if text and (text == "-" or names_a_file(text)):
        file, text = Path(text), None
    if file and (kind := format_of(file)) and kind.refusal:
        raise InputError(f"{file} {kind.refusal.replace('FILE', str(file))}.")
    if text and marked_kind(data := text.encode(errors="replace")) in (".html", ".rtf"):
        text = document_text(data, "The text")
    return Part(text, file)


def names_a_file(text: str) -> bool:
    """Any file that exists does. So does a lone `tpyo.txt`, so that it is not read aloud."""
    if "\0" in text or "\n" in text or "://" in text:
        return False
    # os.path, because a text that is too long for a file's name is no error here.
    if os.path.isfile(text):  # noqa: PTH113
        return True
    # A folder or a device must be given as a path: "music" is a word, and so is "nul" on Windows.
    is_path = any(map(str.isalnum, text)) and ("/" in text or "\\" in text) and os.path.exists(text)  # noqa: PTH110
    return is_path or (len(text.split()) == 1 and format_of(text) is not None)


def ready_made(part: Part) -> Path | None:
    """The part's file, if it holds prosody and no text: a plan, a take or a recording."""
    return part.file if part.file and holds(part.file, "plan", "take", "recording") else None


def open_parts(parts: Mapping[str, Part]) -> tuple[dict[str, Plan], dict[str, Part]]:
    """The plans and the texts of a live show, by voice. All that is slow or can be refused is done now."""
    from melos_live.formats.performance import voice_reader

    plans: dict[str, Plan] = {}
    texts: dict[str, Part] = {}
    read_voices = voice_reader()
    for voice, part in parts.items():
        if path := ready_made(part):
            plans |= read_voices(path, voice)
        elif part.text or part.file:
            texts[voice] = part
            if part.file:
                check_file(part.file)
    return plans, texts


def check_file(path: Path) -> None:
    """Refuses a file that holds no text. It is read now, so that it cannot delay a note later."""
    if not _is_stream(path):
        _watched(path.absolute()).load(str(path))


def opening_of(part: Part) -> str | None:
    """Gives a part's first words, which a plan or a recording lacks; or None if they are yet to come."""
    if not part.file or ready_made(part):
        return part.text or ""
    if _is_stream(part.file):
        return None
    check_file(part.file)
    return _watched(part.file.absolute()).opening


def text_of(part: Part) -> str:
    """All the words of a part that is not `ready_made`."""
    if not part.file:
        return part.text or ""
    if part.file != STANDARD_INPUT:
        return document_text(read_bytes(part.file), str(part.file), complain)
    data = bytearray()
    for block in _blocks(STANDARD_INPUT):
        data += block
        if len(data) > LARGEST_FILE:
            raise InputError(f"The input is larger than {LARGEST_FILE // 2**20} MB. Split it up.")
    return document_text(bytes(data), _name(STANDARD_INPUT), complain)


def chunks(path: Path) -> Iterator[str]:
    """Gives a voice the latest words of a file, piece by piece. After `check_file` it waits for no disk.

    Raises InputError for as long as the file is missing, empty or damaged.
    """
    yield from _watched(path.absolute()).pieces()


def line_chunks(path: Path) -> Iterator[str]:
    """Gives the words to a reader of lines, to whom a first line that looks like markup is still a line."""
    if is_document(str(path)) and _is_stream(path):
        return streamed_text(_blocks(path), _name(path), _notify)
    if is_document(str(path)):
        return iter([text_of(Part(file=path))])
    if not _is_stream(path):
        check_readable(first_bytes(path, TELLING), str(path))
    return plain_pieces(_blocks(path), _name(path), _notify)


def _is_stream(path: Path) -> bool:
    return path == STANDARD_INPUT or path.is_fifo() or path.is_char_device()


def _name(path: Path) -> str:
    return "The input" if path == STANDARD_INPUT else str(path)


@cache
def _watched(path: Path) -> WatchedFile:
    return WatchedFile(path, _notify)


def _blocks(path: Path) -> Iterator[bytes]:
    return file_blocks(path, 0 if path == STANDARD_INPUT else None)


async def arriving(path: Path) -> AsyncIterator[str]:
    """Gives the words of a pipe or a keyboard as they come, so that the event loop does not wait."""
    loop = asyncio.get_running_loop()
    pieces: asyncio.Queue[str | InputError | None] = asyncio.Queue(1)
    room = threading.Semaphore(1)

    def hand_over(piece: str | InputError | None) -> None:
        room.acquire()
        loop.call_soon_threadsafe(pieces.put_nowait, piece)

    def read() -> None:
        with suppress(RuntimeError):  # The loop has closed.
            try:
                for piece in filter(
                    None, streamed_text(_blocks(path), _name(path), _notify, document_text_apart)
                ):
                    hand_over(piece)
                hand_over(None)
            except InputError as error:
                hand_over(error)

    threading.Thread(target=read, daemon=True).start()
    while (piece := await pieces.get()) is not None:
        if isinstance(piece, InputError):
            raise piece
        yield piece
        room.release()
