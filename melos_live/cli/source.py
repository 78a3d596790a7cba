"""Where a command's text comes from: its argument, a file, or standard input."""

import asyncio
import os
import threading
from collections.abc import AsyncIterator, Iterator
from contextlib import suppress
from pathlib import Path

from melos_live.errors import NOTHING_TO_SAY, InputError
from melos_live.formats.show.values import Part
from melos_live.text.decoding import LARGEST_FILE, StreamDecoder, read_text

STANDARD_INPUT = Path("-")
_CHUNK = 8192


def part_of(text: str | None, file: Path | None, required: bool = True) -> Part:
    """The text or the file that was given. Standard input is the file `STANDARD_INPUT`."""
    if text is not None and file is not None:
        raise InputError("There is both a text and a file. Give one or the other.")
    if text is None and file is None and required:
        raise InputError("There is no text. Give it in quotes, as -f FILE, or as - for standard input.")
    if text is not None and not text.strip():
        raise InputError(NOTHING_TO_SAY)
    if text and _names_a_file(text, ".toml"):
        raise InputError(f"{text} looks like a show file. Give it as --config {text}.")
    if text and (text == "-" or _names_a_file(text, ".txt")):
        return Part(file=Path(text))
    return Part(text, file)


def _names_a_file(text: str, suffix: str) -> bool:
    """A lone `tpyo.txt` does, so that it is not read aloud."""
    # os.path, because a text that is too long for a file's name is no error here.
    return text.lower().endswith(suffix) and (len(text.split()) == 1 or os.path.isfile(text))  # noqa: PTH113


def whole_text(text: str | None, file: Path | None) -> str:
    part = part_of(text, file)
    if part.file != STANDARD_INPUT:
        return read_text(part.file) if part.file else part.text or ""
    pieces, size = [], 0
    for piece in chunks(STANDARD_INPUT):
        pieces.append(piece)
        if (size := size + len(piece)) > LARGEST_FILE:
            raise InputError(f"The input is larger than {LARGEST_FILE // 2**20} MB. Split it up.")
    return "".join(pieces)


def chunks(path: Path) -> Iterator[str]:
    """The text piece by piece, each as soon as it can be read, in constant memory."""
    decoder = StreamDecoder()
    try:
        # Unbuffered: a thread that waits inside sys.stdin would keep Python from exiting.
        # A Windows console, opened this way, gives UTF-8.
        with os.fdopen(os.dup(0), "rb", 0) if path == STANDARD_INPUT else path.open("rb", 0) as file:
            while data := file.read(_CHUNK):
                yield decoder.feed(data)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Give the name of a text file.") from error
    yield decoder.feed(b"", final=True)


async def arriving(path: Path) -> AsyncIterator[str]:
    """`chunks`, for a pipe or a keyboard, on which the event loop must not wait."""
    loop = asyncio.get_running_loop()
    pieces: asyncio.Queue[str | InputError | None] = asyncio.Queue(1)
    room = threading.Semaphore(1)

    def hand_over(piece: str | InputError | None) -> None:
        room.acquire()
        loop.call_soon_threadsafe(pieces.put_nowait, piece)

    def read() -> None:
        with suppress(RuntimeError):  # The loop has closed.
            try:
                for piece in filter(None, chunks(path)):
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
