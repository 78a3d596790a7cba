"""Finds all the sound in a WAV, AIFF or Ogg file, where its header tells of less.

A recorder that crashed or wrote to a pipe leaves a stale length. Files that were joined, and Ogg streams that
were captured, hold one whole file after another.
"""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any, Literal

_CHUNK_NAME = re.compile(rb"[A-Za-z_][ -~]{3}")
_TRAILERS = (b"RIFF", b"FORM", b"ID3", b"TAG", b"APETAGEX")
_PADDING = 64  # Bytes after the sound that are not worth taking for more of it.
_LARGEST_SIZE = 0xFFFF_FFFF
_FIRST_PAGE = 2


@dataclass(frozen=True, slots=True)
class Stretch:
    """Bytes of a file that are a sound file by themselves, once each of `patches` is laid at its place."""

    start: int
    stop: int
    patches: tuple[tuple[int, bytes], ...] = ()


class StretchFile(io.RawIOBase):
    """A stretch, read as if it were a whole file. The file on disk is never changed."""

    def __init__(self, file: IO[bytes], stretch: Stretch) -> None:
        self._file, self._stretch, self._at = file, stretch, stretch.start

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._at - self._stretch.start

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = max(
            (self._stretch.start, self._at, self._stretch.stop)[whence] + offset, self._stretch.start
        )
        return self.tell()

    def readinto(self, buffer: Any) -> int:
        data = bytearray(_read(self._file, self._at, max(min(len(buffer), self._stretch.stop - self._at), 0)))
        for place, patch in self._stretch.patches:
            for at, byte in enumerate(patch, place - self._at):
                if 0 <= at < len(data):
                    data[at] = byte
        buffer[: len(data)] = bytes(data)
        self._at += len(data)
        return len(data)


def stretches(file: IO[bytes]) -> list[Stretch]:
    """In order. Empty for a file of any other kind."""
    size, found, start = file.seek(0, io.SEEK_END), list[Stretch](), 0
    if _read(file, 0, 4) == b"OggS":
        starts = list(_ogg_starts(file, size)) or [0]
        return [Stretch(first, stop) for first, stop in zip(starts, [*starts[1:], size], strict=True)]
    while re.match(rb"RIFF....WAVE|FORM....AIF", _read(file, start, 12), re.DOTALL):
        found.append(_chunked(file, start, size))
        start = found[-1].stop
    return found


def _chunked(file: IO[bytes], start: int, size: int) -> Stretch:
    order: Literal["little", "big"] = "little" if _read(file, start, 4) == b"RIFF" else "big"
    at = start + 12
    while len(head := _read(file, at, 8)) == 8 and head[:4] not in (b"data", b"SSND"):
        at += 8 + (length := int.from_bytes(head[4:], order)) + length % 2
    end = at + 8 + int.from_bytes(head[4:], order)
    if end >= size - _PADDING:
        return Stretch(start, size)
    for after in (end, end + 1):  # A chunk of odd length should be followed by a spare byte.
        following = _read(file, after, 8)
        is_chunk = _CHUNK_NAME.match(following) and after + int.from_bytes(following[4:], order) <= size
        if is_chunk or following.startswith(_TRAILERS):
            stop = start + 8 + int.from_bytes(_read(file, start + 4, 4), order)
            return Stretch(start, stop if end <= stop <= size else size)
    lengths = ((start + 4, size - start - 8), (at + 4, size - at - 8))
    return Stretch(
        start, size, tuple((place, min(it, _LARGEST_SIZE).to_bytes(4, order)) for place, it in lengths)
    )


def _ogg_starts(file: IO[bytes], size: int) -> Iterator[int]:
    """Where each chained stream begins. The first pages of streams that play together stand side by side."""
    at, opening = 0, False
    while at < size and len(head := _read(file, at, 27 + 255)) >= 27 and head.startswith(b"OggS"):
        if head[5] & _FIRST_PAGE and not opening:
            yield at
        opening = bool(head[5] & _FIRST_PAGE)
        at += 27 + head[26] + sum(head[27 : 27 + head[26]])


def _read(file: IO[bytes], at: int, count: int) -> bytes:
    file.seek(at)
    return file.read(count)
