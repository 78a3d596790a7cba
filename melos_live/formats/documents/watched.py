"""This module keeps the words of a file ready for a voice, while the file may be replaced or go missing."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from melos_live.errors import InputError, MelosError
from melos_live.formats.atomic import Version, version_of
from melos_live.formats.documents.kinds import marked_kind
from melos_live.formats.documents.reading import (
    BLOCK,
    Notify,
    check_readable,
    document_text,
    file_blocks,
    is_document,
    plain_pieces,
)
from melos_live.processes.one_call import call_in_child
from melos_live.text.decoding import TELLING, first_bytes, read_bytes

WATCH_SECONDS = 0.1
_PARSE_SECONDS = 120.0
_SETTLING_LOOKS = 10  # A file that is still changing after this many looks is read as it is.
_RETRY_PAUSE = 20  # After a failure, it rests for a second and this many times as long as the attempt took.
_HELD = 32  # This many blocks of a plain file are held at a time, which is hours of speech.


@dataclass(frozen=True, slots=True)
class _Words:
    """This holds a file's words in pieces. Of a long plain file it holds the start, and is not `whole`."""

    pieces: list[str]
    whole: bool
    notices: list[str]


class WatchedFile:
    """A watched file gives its words at once, from memory, so the thread that keeps time may ask for them.

    A thread looks at the file, and has a child process read it when it has changed. Until that is done, the
    last words stand. While the file is missing, empty or damaged, `pieces` raises InputError.
    """

    def __init__(self, path: Path, notify: Notify) -> None:
        self._path, self._notify = path, notify
        self._words: _Words | str | None = None  # A string says why there are none.
        self._version: Version | None = None
        self._retry_at = math.inf
        self._watcher = threading.Thread(target=self._watch, name="text file", daemon=True)

    def load(self, name: str) -> None:
        """Reads the file now, in this process. Raises InputError, unless it is only an empty plain file."""
        if self._words is None or version_of(self._path) != self._version:
            self._version = version_of(self._path)
            self._keep(_read(Path(name)), name)
        if isinstance(self._words, str) and _holds_markup(self._path):
            raise InputError(self._words)

    @property
    def opening(self) -> str:
        """Gives the first piece of what has been read, if anything has."""
        return self._words.pieces[0] if isinstance(self._words, _Words) else ""

    def pieces(self) -> Iterator[str]:
        if self._words is None:
            self._refresh(_read)
        if not self._watcher.ident:
            self._watcher.start()
        words = self._words
        if not isinstance(words, _Words):
            raise InputError(words)
        return iter(words.pieces) if words.whole else self._read_ahead(words.pieces)

    def _read_ahead(self, batch: list[str]) -> Iterator[str]:
        rest = islice(plain_pieces(file_blocks(self._path), str(self._path), self._notify), len(batch), None)
        while batch:
            coming = _on_a_thread(lambda: list(islice(rest, _HELD)))
            yield from batch
            batch = coming.result()

    def _watch(self) -> None:
        last, looks = self._version, 0
        while True:
            time.sleep(WATCH_SECONDS)
            before, last = last, version_of(self._path)
            looks = 0 if last == self._version else looks + 1
            # A file that is being written is left until it has stood still from one look to the next.
            if (looks and last == before) or looks > _SETTLING_LOOKS or time.monotonic() >= self._retry_at:
                self._refresh(_read_apart)
                looks = 0

    def _refresh(self, read: Callable[[Path], _Words]) -> None:
        started, self._version, self._retry_at = time.monotonic(), version_of(self._path), math.inf
        try:
            self._keep(read(self._path), str(self._path))
        except InputError as error:
            self._words, now = str(error), time.monotonic()
            self._retry_at = now + 1 + _RETRY_PAUSE * (now - started)

    def _keep(self, words: _Words, name: str) -> None:
        for notice in words.notices:
            self._notify(notice)
        is_empty = words.whole and not any(piece.strip() for piece in words.pieces)
        self._words = f"There are no words in {name}. Check that it is the right file." if is_empty else words


def document_text_apart(data: bytes, name: str, notify: Notify) -> str:
    """Does what `document_text` does, in a child process unless the markup is short. It blocks."""
    if len(data) <= TELLING and marked_kind(data) != ".docx":
        return document_text(data, name, notify)
    words = _in_child(partial(_parse, data, name), name)
    for notice in words.notices:
        notify(notice)
    return "".join(words.pieces)


def _read_apart(path: Path) -> _Words:
    """A short file in plain UTF-8 needs no parsing, and no guess at its encoding, so it needs no child."""
    start = first_bytes(path, 4 * BLOCK)
    is_simple = len(start) < 4 * BLOCK and "\ufffd" not in start.decode(errors="replace")
    return (
        _read(path) if is_simple and not _holds_markup(path) else _in_child(partial(_read, path), str(path))
    )


def _in_child(read: Callable[[], _Words], name: str) -> _Words:
    try:
        return call_in_child(read, _PARSE_SECONDS)
    except InputError:
        raise
    except MelosError as error:
        raise InputError(f"Cannot read {name}: {error}. Save it as plain text (.txt).") from error


def _read(path: Path) -> _Words:
    if _holds_markup(path):
        return _parse(read_bytes(path), str(path))
    notices: list[str] = []
    pieces = list(islice(plain_pieces(file_blocks(path), str(path), notices.append), _HELD))
    return _Words(pieces, len(pieces) < _HELD, notices)


def _parse(data: bytes, name: str) -> _Words:
    notices: list[str] = []
    text = document_text(data, name, notices.append)
    return _Words([text[start : start + BLOCK] for start in range(0, len(text), BLOCK)], True, notices)


def _holds_markup(path: Path) -> bool:
    start = first_bytes(path, TELLING)
    check_readable(start, str(path))
    return is_document(str(path)) or marked_kind(start, fragments=True) is not None


def _on_a_thread(read: Callable[[], list[str]]) -> Future[list[str]]:
    """An executor's thread would keep Python from exiting while a disk hangs."""
    future: Future[list[str]] = Future()

    def work() -> None:
        try:
            future.set_result(read())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=work, name="text file", daemon=True).start()
    return future
